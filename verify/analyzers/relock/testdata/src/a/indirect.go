package a

import (
	"fmt"
	"sync"
)

type Hub struct {
	mu          sync.Mutex
	subscribers []func()
	observer    observer
	name        string
}

func (h *Hub) Subscribe(f func()) { h.subscribers = append(h.subscribers, f) }
func (h *Hub) Name() string       { h.mu.Lock(); defer h.mu.Unlock(); return h.name }
func (h *Hub) String() string     { return h.Name() }

func NewHub() *Hub {
	h := new(Hub)
	h.Subscribe(func() { h.Name() })
	h.observer = h
	return h
}

func (h *Hub) Publish() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, f := range h.subscribers {
		f() // want `h.mu is held .* locked again by a function literal → Hub.Name`
	}
}

func (h *Hub) PublishAfterUnlock() {
	h.mu.Lock()
	subscribers := h.subscribers
	h.mu.Unlock()
	for _, f := range subscribers {
		f()
	}
}

type observer interface{ Name() string }

func (h *Hub) Observe() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.observer.Name() // want `h.mu is held .* locked again by Hub.Name`
}

func (h *Hub) Describe() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return fmt.Sprintf("hub %v", h) // want `h.mu is held .* locked again by Hub.String`
}

func (h *Hub) DescribeAddress() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return fmt.Sprintf("%T at %p", h, h)
}

func (h *Hub) each(visit func()) { h.mu.Lock(); defer h.mu.Unlock(); visit() }

func (h *Hub) Visit() {
	h.each(func() {
		h.Name() // want `locked again by Hub.Name`
	})
}

type Signalled struct {
	mu      sync.Mutex
	changed *sync.Cond
}

func NewSignalled() *Signalled {
	s := new(Signalled)
	s.changed = sync.NewCond(&s.mu)
	return s
}

func (s *Signalled) Both() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.changed.L.Lock() // want `is held .* locked again`
	defer s.changed.L.Unlock()
}

// Hooked wraps the hook that was there before, which is not the wrapper itself.
type Hooked struct {
	mu   sync.Mutex
	hook func()
}

func (h *Hooked) Wrap() {
	old := h.hook
	h.hook = func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		old()
	}
}

// Tree locks its children, which are other objects.
type Tree struct {
	mu       sync.Mutex
	children map[pruner]bool
}

type pruner interface{ prune() }

func (t *Tree) Join(parent *Tree) { parent.children[t] = true }

func (t *Tree) prune() {
	t.mu.Lock()
	defer t.mu.Unlock()
	for child := range t.children {
		child.prune()
	}
}

// One hand-off says nothing of the other uses of the lock.
func (h *Hub) Open() {
	h.mu.Lock()
	go func() { defer h.mu.Unlock(); h.name = "open" }()
}

func (h *Hub) rename(name string) {
	set := func(name string, lock bool) {
		if lock {
			h.mu.Lock()
		}
		h.name = name
		if lock {
			h.mu.Unlock()
		}
	}
	set(name, false)
	go func() { set(name, true) }()
}

func (h *Hub) Rename(name string) { h.mu.Lock(); defer h.mu.Unlock(); h.rename(name) }

// flush gives up its caller's lock for a while, which is no reason to think that write always locks.
func (h *Hub) flush() { h.mu.Unlock(); h.mu.Lock() }

func (h *Hub) write(lock bool) {
	if lock {
		h.mu.Lock()
	}
	h.flush()
	if lock {
		h.mu.Unlock()
	}
}

func (h *Hub) Write() { h.mu.Lock(); defer h.mu.Unlock(); h.write(false) }

func (h *Hub) nameIfOpen() string {
	if h.observer == nil {
		return ""
	}
	if len(h.subscribers) > 0 {
		h.Name()
	}
	return h.name
}

// Wait releases the lock of any Cond, however that was made.
type Embedding struct {
	sync.Cond
	byValue sync.Cond
	given   *sync.Cond
	mu      sync.RWMutex
	n       int
}

func NewEmbedding() *Embedding {
	e := new(Embedding)
	e.L = new(sync.Mutex)
	e.byValue = sync.Cond{L: &sync.Mutex{}}
	e.given = sync.NewCond(e.mu.RLocker())
	return e
}

func (e *Embedding) AwaitAll() {
	e.L.Lock()
	for e.n == 0 {
		e.Wait()
	}
	e.L.Unlock()
	e.byValue.L.Lock()
	for e.n == 0 {
		e.byValue.Wait()
	}
	e.byValue.L.Unlock()
	e.mu.RLock()
	for e.n == 0 {
		e.given.Wait()
	}
	e.mu.RUnlock()
}

// The goroutine is given the lock, and lets others have it now and then.
func TakeTurns() {
	var turn sync.Mutex
	turn.Lock()
	go func() {
		for range 3 {
			turn.Unlock()
			turn.Lock()
		}
	}()
	turn.Lock()
	turn.Unlock()
}

type Model struct {
	mu        sync.Mutex
	listeners []interface{ Changed() }
}

type View struct{ model *Model }

func (m *Model) Listen(l interface{ Changed() }) { m.listeners = append(m.listeners, l) }
func (m *Model) Read()                           { m.mu.Lock(); defer m.mu.Unlock() }
func (v *View) Changed()                         { v.model.Read() }
func Show(m *Model)                              { m.Listen(&View{model: m}) }

func (m *Model) Change() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, l := range m.listeners {
		l.Changed() // want `m.mu is held .* locked again by View.Changed → Model.Read`
	}
}
