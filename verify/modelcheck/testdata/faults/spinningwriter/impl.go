package subject

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Readers count themselves while the bias is on, and otherwise use the RWMutex.
type RW struct {
	bias    atomic.Bool
	readers atomic.Int32
	rw      sync.RWMutex
	fast    [3]bool
}

func New() *RW { l := &RW{}; l.bias.Store(true); return l }

func (l *RW) RLock(g int) {
	l.readers.Add(1)
	if l.fast[g] = l.bias.Load(); !l.fast[g] {
		l.readers.Add(-1)
		l.rw.RLock()
	}
}

func (l *RW) RUnlock(g int) {
	if l.fast[g] {
		l.readers.Add(-1)
	} else {
		l.rw.RUnlock()
	}
}

func (l *RW) Lock(int) {
	l.rw.Lock()
	l.bias.Store(false)
	for l.readers.Load() > 0 {
		runtime.Gosched()
	}
}

func (l *RW) Unlock(int) { l.rw.Unlock() }
