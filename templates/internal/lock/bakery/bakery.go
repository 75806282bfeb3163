// Package bakery is the template for Lamport's bakery lock.
package bakery

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/lock/numbered"
	"github.com/concgen/concgen/templates/internal/spin/yield"
)

// Lamport, "A New Solution of Dijkstra's Concurrent Programming Problem" (1974).
//
// Each takes a number above all that it sees, and the lowest goes in. Two may take the
// same one, and then the lower participant wins. So nobody is judged while still
// choosing. Numbers grow only while the lock is never idle, and have 64 bits.

// Lock is a spinning mutual exclusion lock made of loads and stores alone, which serves
// goroutines in the order in which they came. {notes}
//
//concgen:type lock progress=blocking fairness=fifo zero=ready
type Lock struct {
	choosing [numbered.Participants]atomic.Bool
	numbers  [numbered.Participants]atomic.Uint64 // 0 is outside
	holder   numbered.Holder
}

// New returns an unlocked lock.
func New() *Lock { return &Lock{} }

// Lock takes the lock for a participant. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock(participant int) {
	numbered.Admit(participant)
	l.choosing[participant].Store(true)
	own := uint64(1)
	for other := range numbered.Participants {
		if number := l.numbers[other].Load(); number >= own {
			own = number + 1
		}
	}
	l.numbers[participant].Store(own)
	l.choosing[participant].Store(false)

	var spinner yield.Spinner
	for other := range numbered.Participants {
		if other == participant {
			continue
		}
		for l.choosing[other].Load() {
			spinner.Wait()
		}
		for isAhead(l.numbers[other].Load(), own, other < participant) {
			spinner.Wait()
		}
	}
	l.holder.Begin(participant)
}

func isAhead(number, own uint64, winsTie bool) bool {
	return number != 0 && (number < own || number == own && winsTie)
}

// Unlock passes the lock on. It panics unless the participant holds it. It is bounded
// wait-free.
//
//concgen:op unlock progress=bounded-wait-free steps=3
func (l *Lock) Unlock(participant int) {
	l.holder.End(participant)
	l.numbers[participant].Store(0)
}
