// Package ticket is the template for the ticket lock.
package ticket

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin/yield"
)

// The ticket lock, as in Mellor-Crummey and Scott, "Algorithms for Scalable
// Synchronization on Shared-Memory Multiprocessors" (1991).
//
// The lock belongs to whoever has the ticket being served. So a call that waits takes
// effect in the unlock before it, and the lock is never free in between.

// Lock is a spinning mutual exclusion lock that serves goroutines in the order in which
// they came. It is slow when they outnumber the processors, since the next in turn may
// not be running. The zero value is unlocked. It must not be copied.
//
//concgen:type lock progress=blocking fairness=fifo zero=ready
type Lock struct {
	// tickets has the next to be given out in its high half, and the one being served in
	// its low half. Each wraps around.
	tickets atomic.Uint64
}

const oneTicket = 1 << 32

func isFree(tickets uint64) bool { return uint32(tickets>>32) == uint32(tickets) }

// New returns an unlocked lock.
func New() *Lock { return &Lock{} }

// Lock takes the lock. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock() {
	//concgen:announce uint32(before>>32)
	//concgen:lp ok if isFree(before)
	before := l.tickets.Add(oneTicket) - oneTicket
	var spinner yield.Spinner
	// Any goroutine may unlock, so this call's turn may be over before it has looked.
	for served := uint32(before); int32(uint32(before>>32)-served) > 0; served = uint32(l.tickets.Load()) {
		spinner.Wait()
	}
}

// TryLock takes the lock unless it is held. It is lock-free.
//
//concgen:op trylock progress=lock-free
func (l *Lock) TryLock() bool {
	for {
		//concgen:lp held if !isFree(tickets)
		tickets := l.tickets.Load()
		if !isFree(tickets) {
			return false
		}
		//concgen:lp ok if swapped
		if l.tickets.CompareAndSwap(tickets, tickets+oneTicket) {
			return true
		}
	}
}

// Unlock passes the lock on, from any goroutine. It panics if the lock is not held. It is
// bounded wait-free.
//
//concgen:op unlock progress=bounded-wait-free steps=2
func (l *Lock) Unlock() {
	tickets := l.tickets.Load()
	if isFree(tickets) {
		panic("{name}: Unlock of a lock that is not held")
	}
	// Adding the difference keeps the low half from carrying into the high one.
	next := uint32(tickets) + 1
	//concgen:lp ok
	//concgen:lp ok for=next
	l.tickets.Add(uint64(next) - uint64(uint32(tickets)))
}
