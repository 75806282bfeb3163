package a

import "sync"

func (w *Watcher) NotifyAfterUnlock(e int) {
	w.mu.Lock()
	events := w.events
	w.mu.Unlock()
	events <- e
}

func (w *Watcher) TryNotify(e int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	select {
	case w.events <- e:
	default:
	}
}

func (l *Log) PrintIfRoom(line string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.lines) < cap(l.lines) {
		l.lines <- line
	}
}

// Pipe's receiver needs no lock, or only a read lock beside the sender's.
type Pipe struct {
	mu           sync.RWMutex
	plain, reads chan int
	total        int
}

func NewPipe(use func(int)) *Pipe {
	p := &Pipe{plain: make(chan int), reads: make(chan int)}
	go func() {
		for v := range p.plain {
			use(v)
		}
	}()
	go func() {
		for range p.reads {
			p.mu.RLock()
			use(p.total)
			p.mu.RUnlock()
		}
	}()
	return p
}

func (p *Pipe) Send(v int) { p.mu.Lock(); defer p.mu.Unlock(); p.plain <- v }
func (p *Pipe) Read()      { p.mu.RLock(); defer p.mu.RUnlock(); p.reads <- 0 }

// The goroutine signals before it locks.
func (p *Pipe) Start() {
	p.mu.Lock()
	defer p.mu.Unlock()
	started := make(chan struct{})
	go func() {
		close(started)
		p.mu.Lock()
		defer p.mu.Unlock()
		p.total++
	}()
	<-started
}

func (p *Pipe) Gather(n int) {
	results := make(chan int, n)
	for i := range n {
		go func() { p.mu.Lock(); defer p.mu.Unlock(); results <- i }()
	}
	for range n {
		v := <-results
		p.mu.Lock()
		p.total += v
		p.mu.Unlock()
	}
}

// Each round has a channel of its own.
func (p *Pipe) Rounds(n int) {
	for range n {
		locked := make(chan bool)
		go func() { p.mu.Lock(); defer p.mu.Unlock(); locked <- true }()
		<-locked
		p.mu.Lock()
		p.total++
		p.mu.Unlock()
	}
}
