package a

import (
	"sync"
	"sync/atomic"
)

type Registry struct {
	mu      sync.RWMutex
	once    sync.Once
	byName  map[string]*config
	current atomic.Pointer[config]
	index   *config
	limit   int
	uses    int
}

func (r *Registry) Named(name string) *config {
	r.mu.RLock()
	c, ok := r.byName[name]
	r.mu.RUnlock()
	if ok {
		return c
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if c, ok := r.byName[name]; ok {
		return c
	}
	r.byName[name] = &config{name}
	return r.byName[name]
}

func (r *Registry) Current() *config {
	if r.current.Load() == nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.current.Load() == nil {
			r.current.Store(new(config))
		}
	}
	return r.current.Load()
}

func (r *Registry) Index() *config {
	r.once.Do(func() { r.index = new(config) })
	if r.index == nil {
		panic("no index")
	}
	return r.index
}

// Use tests a field that never changes.
func (r *Registry) Use() {
	if r.limit > 0 {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.limit > 1 {
			r.uses++
		}
	}
}

var (
	fallback     config
	fallbackOnce sync.Once
)

func fallbackName() string {
	fallbackOnce.Do(func() { rename(&fallback) })
	return fallback.name
}

func rename(c *config) { c.name = "default" }

// The Once sets the same field of another object.
func NameOf(c *config) string {
	if c.name == "" {
		return fallbackName()
	}
	return c.name
}
