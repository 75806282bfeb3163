package a

import "sync"

type config struct{ name string }

var (
	instanceMu sync.Mutex
	instance   *config
)

func Instance() *config {
	if instance == nil { // want `instance is tested plainly before the call \(wrong.go:\d+\) that guards setting it.*take the lock first`
		instanceMu.Lock()
		defer instanceMu.Unlock()
		if instance == nil {
			instance = new(config)
		}
	}
	return instance
}

type Service struct {
	mu      sync.Mutex
	once    sync.Once
	index   *config
	started bool
	byName  map[string]*config
}

func (s *Service) Index() *config {
	if s.index == nil { // want `Service.index is tested plainly.*drop this test`
		s.once.Do(func() { s.index = new(config) })
	}
	return s.index
}

func (s *Service) Start() {
	if s.started { // want `Service.started is tested plainly`
		return
	}
	s.startSlowly()
}

func (s *Service) startSlowly() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.started {
		return
	}
	s.started = true
}

func (s *Service) Named(name string) *config {
	if c, ok := s.byName[name]; ok { // want `Service.byName is tested plainly`
		return c
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if c, ok := s.byName[name]; ok {
		return c
	}
	s.byName[name] = &config{name}
	return s.byName[name]
}

type Dialer struct {
	mu     sync.Mutex
	client *config
}

func (d *Dialer) Client() *config {
	if d.client == nil { // want `Dialer.client is tested plainly`
		d.mu.Lock()
		d.client = new(config)
		d.mu.Unlock()
	}
	return d.client
}
