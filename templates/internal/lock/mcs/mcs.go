// Package mcs is the template for the MCS queue lock.
package mcs

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin/yield"
)

// The queue lock of Mellor-Crummey and Scott, "Algorithms for Scalable Synchronization
// on Shared-Memory Multiprocessors" (1991).
//
// Tail leads to the last place in a queue whose first is the holder's, and is nil just
// when the lock is free. A call that waits takes effect when it is handed the lock.

// Lock is a spinning mutual exclusion lock that serves goroutines in the order in which
// they came. Each waits on memory of its own, which it allocates. It is slow when they
// outnumber the processors, since the next in turn may not be running. The zero value is
// unlocked. It must not be copied.
//
//concgen:type lock progress=blocking fairness=fifo zero=ready
type Lock struct {
	tail atomic.Pointer[place]
	// front is the place of a goroutine that finds the lock free.
	front place
	// holder is nil, or the place of the goroutine that holds the lock, and so owns it.
	holder *place
}

type place struct {
	next   atomic.Pointer[place]
	served atomic.Bool
}

// New returns an unlocked lock.
func New() *Lock { return &Lock{} }

// Lock takes the lock. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock() {
	//concgen:lp ok if swapped
	if l.tail.CompareAndSwap(nil, &l.front) {
		l.holder = &l.front
		return
	}
	own := &place{}
	//concgen:announce own
	//concgen:lp ok if ahead == nil
	ahead := l.tail.Swap(own)
	if ahead != nil {
		ahead.next.Store(own)
		var spinner yield.Spinner
		for !own.served.Load() {
			spinner.Wait()
		}
	}
	l.holder = own
}

// TryLock takes the lock unless it is held. It is bounded wait-free.
//
//concgen:op trylock progress=bounded-wait-free steps=1
func (l *Lock) TryLock() bool {
	//concgen:lp ok if swapped
	//concgen:lp held if !swapped
	if !l.tail.CompareAndSwap(nil, &l.front) {
		return false
	}
	l.holder = &l.front
	return true
}

// Unlock passes the lock on, from any goroutine. It panics if the lock is not held. It is
// blocking, since the next goroutine may be halfway into the queue.
//
//concgen:op unlock
func (l *Lock) Unlock() {
	own := l.holder
	if own == nil {
		panic("{name}: Unlock of a lock that is not held")
	}
	l.holder = nil
	//concgen:lp ok if swapped
	if l.tail.CompareAndSwap(own, nil) {
		return
	}
	var spinner yield.Spinner
	for own.next.Load() == nil {
		spinner.Wait()
	}
	// Front is used again, so it must be left with no successor.
	next := own.next.Swap(nil)
	//concgen:lp ok
	//concgen:lp ok for=next
	next.served.Store(true)
}
