// Package latch has a lock that is checked from another package, through an adapter.
package latch

import (
	"sync"
	"sync/atomic"
)

// Latch may give two goroutines a mutex each.
//
//concgen:type lock progress=blocking zero=ready
type Latch struct{ mu atomic.Pointer[sync.Mutex] }

func New() *Latch {
	l := &Latch{}
	l.mu.Store(&sync.Mutex{})
	return l
}

//concgen:op lock unfixed=ok
func (l *Latch) Enter() {
	mu := l.mu.Load()
	if mu == nil {
		mu = &sync.Mutex{}
		l.mu.Store(mu)
	}
	mu.Lock()
}

//concgen:op unlock unfixed=ok
func (l *Latch) Leave() { l.mu.Load().Unlock() }
