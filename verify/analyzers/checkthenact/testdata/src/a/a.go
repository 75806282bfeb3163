package a

import (
	"strings"
	"sync"

	"lib"
)

type Session struct {
	mu sync.Mutex
	id string
}

type Registry struct {
	sessions sync.Map
	mu       sync.Mutex
}

func (r *Registry) Get(id string) *Session {
	if s, ok := r.sessions.Load(id); ok {
		return s.(*Session)
	}
	s := &Session{id: id}
	r.sessions.Store(id, s) // want `this Store depends on an earlier Load of the same key \(a.go:21\).* use LoadOrStore`
	return s
}

func (r *Registry) Register(id string, owner int) {
	if _, ok := r.sessions.Load(id); !ok {
		r.sessions.Store(id, owner) // want `use LoadOrStore`
	}
}

func (r *Registry) Once(id string, work func()) {
	if _, seen := r.sessions.Load(id); !seen {
		r.sessions.Store(id, true) // want `use LoadOrStore`
		work()
	}
}

func (r *Registry) Take(id string) any {
	s, ok := r.sessions.Load(id)
	if !ok {
		return nil
	}
	r.sessions.Delete(id) // want `use LoadAndDelete`
	return s
}

func Count(m *lib.Map[string, int], word string) {
	n, _ := m.Load(word)
	m.Store(word, n+1) // want `its update is lost`
}

func Visit(s *lib.Set, n int, visit func()) {
	if !s.Contains(n) {
		s.Add(n) // want `go by the result of Add`
		visit()
	}
}

// The rest is right.

func (r *Registry) Memo(key string) any {
	if v, ok := r.sessions.Load(key); ok {
		return v
	}
	v := strings.ToUpper(key)
	r.sessions.Store(key, v)
	return v
}

func (r *Registry) UnderLock(id string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, ok := r.sessions.Load(id); !ok {
		r.sessions.Store(id, &Session{})
	}
}

func (r *Registry) FastPath(id string) any {
	if s, ok := r.sessions.Load(id); ok {
		return s
	}
	s, _ := r.sessions.LoadOrStore(id, &Session{})
	return s
}

func (r *Registry) OtherKey(a, b string) {
	if _, ok := r.sessions.Load(a); !ok {
		r.sessions.Store(b, &Session{})
	}
}

func (r *Registry) Idempotent(id string) {
	if _, ok := r.sessions.Load(id); ok {
		r.sessions.Delete(id)
	}
	if _, ok := r.sessions.Load(id); !ok {
		r.sessions.Store(id, struct{}{})
	}
}

func Private(words []string) {
	var m lib.Map[string, int]
	for _, word := range words {
		n, _ := m.Load(word)
		m.Store(word, n+1)
	}
}

func Checked(s *lib.Set, n int, visit func()) {
	if !s.Contains(n) && s.Add(n) {
		visit()
	}
}
