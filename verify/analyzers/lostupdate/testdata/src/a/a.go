package a

import (
	"maps"
	"sync"
	"sync/atomic"
)

type Meter struct {
	n, most, ticks atomic.Int64
	closed, busy   atomic.Bool
	labels         atomic.Pointer[map[string]int]
	mu             sync.RWMutex
	done           chan struct{}
}

func (m *Meter) Inc() {
	m.n.Store(m.n.Load() + 1) // want `m.n is stored with a value computed from an earlier load \(a.go:18\)`
}

func (m *Meter) Observe(v int64) {
	if v > m.most.Load() {
		m.most.Store(v) // want `m.most is stored because of what an earlier load found`
	}
}

func (m *Meter) Close() {
	if m.closed.Load() {
		return
	}
	m.closed.Store(true) // want `two goroutines can both pass the test`
	close(m.done)
}

func (m *Meter) Label(k string) {
	copied := maps.Clone(*m.labels.Load())
	copied[k]++
	m.labels.Store(&copied) // want `computed from an earlier load`
}

func (m *Meter) UnderReadLock() {
	m.mu.RLock()
	defer m.mu.RUnlock()
	m.n.Store(m.n.Load() * 2) // want `computed from`
}

func inGoroutines() {
	var n uint32
	for range 4 {
		go func() {
			atomic.StoreUint32(&n, atomic.LoadUint32(&n)+1) // want `n is stored with`
		}()
	}
}

// The rest is right.

func (m *Meter) UnderLock() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.n.Store(m.n.Load() + 1)
	m.doubleLocked()
}

func (m *Meter) doubleLocked() { m.n.Store(m.n.Load() * 2) }

func Start() *Meter {
	m := &Meter{}
	m.n.Store(m.n.Load() + 1)
	go m.onlyWriter()
	return m
}

func (m *Meter) onlyWriter() {
	for range m.done {
		m.ticks.Store(m.ticks.Load() + 1)
	}
}

func (m *Meter) Claimed() {
	if m.busy.CompareAndSwap(false, true) {
		m.n.Store(m.n.Load() + 1)
		m.busy.Store(false)
	}
}

func (m *Meter) Mark() {
	if !m.closed.Load() {
		m.closed.Store(true)
	}
}

func (m *Meter) Copy(from *Meter) { m.n.Store(from.n.Load() + 1) }

func (m *Meter) Lazy() *map[string]int {
	if m.labels.Load() == nil {
		m.labels.Store(&map[string]int{})
	}
	return m.labels.Load()
}

type Ring struct {
	head, tail atomic.Uint32
	slots      [8]int
}

func (r *Ring) Put(v int) {
	tail := r.tail.Load()
	r.slots[tail%8] = v
	r.tail.Store(tail + 1)
}

func (r *Ring) Take() int {
	head := r.head.Load()
	v := r.slots[head%8]
	r.head.Store(head + 1)
	return v
}

//concgen:type queue progress=blocking producers=single
type Declared struct{ added atomic.Int64 }

//concgen:op enqueue unfixed=ok
func (d *Declared) Enqueue(int) { d.added.Store(d.added.Load() + 1) }
