package a

import (
	"container/list"
	"sync"
	"time"
)

type file struct {
	mu   sync.Mutex
	size int
}

func (f *file) Write(n int) { f.mu.Lock(); defer f.mu.Unlock(); f.size += n }
func (f *file) Truncate()   { f.mu.Lock(); f.size = 0; f.mu.Unlock() }

func (f *file) Size() int {
	return f.size // want `file.size is read here without file.mu, which is held where it is written at wrong.go:\d+ and in 2 of the 3 functions`
}

// Late uses a field after its critical section.
type Late struct {
	mu    sync.RWMutex
	names map[string]int
}

func (l *Late) Put(k string)     { l.mu.Lock(); defer l.mu.Unlock(); l.names[k]++ }
func (l *Late) Get(k string) int { l.mu.RLock(); defer l.mu.RUnlock(); return l.names[k] }

func (l *Late) Drop(k string) {
	l.mu.Lock()
	l.mu.Unlock()
	delete(l.names, k) // want `Late.names is written here without Late.mu`
}

// Helped has a helper that one caller uses without the lock.
type Helped struct {
	sync.Mutex
	order *list.List
}

func (h *Helped) trim()      { h.order.Remove(h.order.Back()) }
func (h *Helped) Push(v int) { h.Lock(); defer h.Unlock(); h.order.PushFront(v); h.trim() }
func (h *Helped) Len() int   { h.Lock(); defer h.Unlock(); return h.order.Len() }

func (h *Helped) Shrink() {
	h.trim() // want `this call leads to Helped.order being (read|written) \(wrong.go:\d+\) without Helped.Mutex`
}

// Spawner holds the lock while it starts a goroutine, which does not inherit it.
type Spawner struct {
	mu      sync.Mutex
	running int
}

func (s *Spawner) Running() int { s.mu.Lock(); defer s.mu.Unlock(); return s.running }

func (s *Spawner) Start(work func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.running++
	go func() {
		work()
		s.running-- // want `Spawner.running is (read|written) here without Spawner.mu`
	}()
}

// Ticking is shared before its constructor ends.
type Ticking struct {
	mu    sync.Mutex
	ticks int
}

func (t *Ticking) tick()      { t.mu.Lock(); defer t.mu.Unlock(); t.ticks++ }
func (t *Ticking) Ticks() int { t.mu.Lock(); defer t.mu.Unlock(); return t.ticks }

func NewTicking(first int) *Ticking {
	t := new(Ticking)
	go t.tick()
	t.ticks = first // want `Ticking.ticks is written here without Ticking.mu`
	return t
}

type Expiring struct {
	mu    sync.Mutex
	value string
}

func (e *Expiring) Get() string { e.mu.Lock(); defer e.mu.Unlock(); return e.value }

func (e *Expiring) Set(v string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.value = v
	time.AfterFunc(time.Second, func() {
		e.value = "" // want `Expiring.value is written here without Expiring.mu`
	})
}

var (
	registryMu sync.Mutex
	registry   = map[string]int{}
)

func Register(k string)   { registryMu.Lock(); defer registryMu.Unlock(); registry[k]++ }
func Unregister(k string) { registryMu.Lock(); defer registryMu.Unlock(); delete(registry, k) }

func Lookup(k string) int {
	return registry[k] // want `registry is read here without registryMu`
}

type Stack[T any] struct {
	mu    sync.Mutex
	items []T
}

func (s *Stack[T]) Push(v T) { s.mu.Lock(); defer s.mu.Unlock(); s.items = append(s.items, v) }
func (s *Stack[T]) Clear()   { s.mu.Lock(); defer s.mu.Unlock(); s.items = nil }

func (s *Stack[T]) IsEmpty() bool {
	return len(s.items) == 0 // want `Stack.items is read here without Stack.mu`
}

type counts struct{ hits, misses int }

// Meter's counts are copied whole.
type Meter struct {
	mu     sync.Mutex
	counts counts
}

func (m *Meter) Hit()      { m.mu.Lock(); defer m.mu.Unlock(); m.counts.hits++ }
func (m *Meter) Hits() int { m.mu.Lock(); defer m.mu.Unlock(); return m.counts.hits }

func (m *Meter) Snapshot() any {
	return m.counts // want `Meter.counts.hits is read here without Meter.mu`
}

// Split takes the wrong one of its two locks.
type Split struct {
	readMu, writeMu sync.Mutex
	written         int
}

func (s *Split) Write()       { s.writeMu.Lock(); defer s.writeMu.Unlock(); s.written++ }
func (s *Split) Written() int { s.writeMu.Lock(); defer s.writeMu.Unlock(); return s.written }

func (s *Split) Reset() {
	s.readMu.Lock()
	defer s.readMu.Unlock()
	s.written = 0 // want `Split.written is written here without Split.writeMu`
}

// Gate's only lock is that of its Cond.
type Gate struct {
	changed *sync.Cond
	open    bool
}

func (g *Gate) Open()  { g.changed.L.Lock(); g.open = true; g.changed.L.Unlock(); g.changed.Broadcast() }
func (g *Gate) Close() { g.changed.L.Lock(); g.open = false; g.changed.L.Unlock() }

func (g *Gate) IsOpen() bool {
	return g.open // want `Gate.open is read here without`
}

// Listener's address is set once, but users may ask for it at any time.
type Listener struct {
	mu      sync.Mutex
	address *string
}

func (l *Listener) Start(address *string) { l.mu.Lock(); defer l.mu.Unlock(); l.address = address }
func (l *Listener) IsStarted() bool       { l.mu.Lock(); defer l.mu.Unlock(); return l.address != nil }

func (l *Listener) Address() *string {
	return l.address // want `Listener.address is read here without Listener.mu`
}

// Nothing has stopped the others when Close writes.
func (s *Stack[T]) Close() {
	s.items = nil // want `Stack.items is written here without Stack.mu`
}

func (s *Stack[T]) Len() int { s.mu.Lock(); defer s.mu.Unlock(); return len(s.items) }
func (s *Stack[T]) Top() T   { s.mu.Lock(); defer s.mu.Unlock(); return s.items[len(s.items)-1] }

// The guarded code only ever reads these two fields.
type Table struct {
	mu    sync.Mutex
	rows  map[string]int
	limit int
}

func NewTable() *Table { return &Table{rows: map[string]int{}} }

func (t *Table) Put(k string)     { t.mu.Lock(); defer t.mu.Unlock(); t.rows[k] = t.limit }
func (t *Table) Get(k string) int { t.mu.Lock(); defer t.mu.Unlock(); return min(t.rows[k], t.limit) }

func (t *Table) Clear() {
	t.rows = map[string]int{} // want `Table.rows is written here without Table.mu`
}

func (t *Table) SetLimit(limit int) {
	t.limit = limit // want `Table.limit is written here without Table.mu`
}
