// Package ttas is the template for the test-and-test-and-set lock.
package ttas

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
	"github.com/concgen/concgen/templates/internal/spin/yield"
)

// Test-and-test-and-set with back-off, after Anderson, "The Performance of Spin Lock
// Alternatives for Shared-Memory Multiprocessors" (1990).
//
// The lock is one flag, so every call takes effect at its last access to that.

// Lock is a spinning mutual exclusion lock for short critical sections. A waiter keeps a
// processor busy, and can be overtaken for ever. The zero value is unlocked. It must not be
// copied.
//
//concgen:type lock progress=blocking zero=ready
type Lock struct{ held atomic.Bool }

// New returns an unlocked lock.
func New() *Lock { return &Lock{} }

// Lock takes the lock. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock() {
	var backoff spin.Backoff
	var spinner yield.Spinner
	//concgen:lp ok if swapped
	for !l.held.CompareAndSwap(false, true) {
		// Only reading leaves the holder its cache line. It may need this processor too.
		backoff.Pause()
		for l.held.Load() {
			spinner.Wait()
		}
	}
}

// TryLock takes the lock unless it is held. It is bounded wait-free.
//
//concgen:op trylock progress=bounded-wait-free steps=1
func (l *Lock) TryLock() bool {
	//concgen:lp ok if swapped
	//concgen:lp held if !swapped
	return l.held.CompareAndSwap(false, true)
}

// Unlock frees the lock, from any goroutine. It panics if the lock is not held. It is
// bounded wait-free.
//
//concgen:op unlock progress=bounded-wait-free steps=1
func (l *Lock) Unlock() {
	//concgen:lp ok
	if !l.held.Swap(false) {
		panic("{name}: Unlock of a lock that is not held")
	}
}
