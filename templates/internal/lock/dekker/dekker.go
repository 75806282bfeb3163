// Package dekker is the template for Dekker's lock.
package dekker

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/lock/numbered"
	"github.com/concgen/concgen/templates/internal/spin/yield"
)

// Dekker's algorithm, from Dijkstra, "Cooperating Sequential Processes" (1965).
//
// Each raises its flag and then looks at the other's, so they cannot both go in. If both
// flags are up, the one whose turn it is not lowers its own until the turn comes.

// Lock is a spinning mutual exclusion lock made of loads and stores alone, in which nobody
// starves. {notes}
//
//concgen:type lock progress=blocking fairness=starvation-free zero=ready
type Lock struct {
	wants  [numbered.Participants]atomic.Bool
	turn   atomic.Int32
	holder numbered.Holder
}

// New returns an unlocked lock.
func New() *Lock { return &Lock{} }

// Lock takes the lock for a participant. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock(participant int) {
	numbered.Admit(participant)
	var spinner yield.Spinner
	l.wants[participant].Store(true)
	for l.wants[1-participant].Load() {
		if l.turn.Load() != int32(participant) {
			l.wants[participant].Store(false)
			for l.turn.Load() != int32(participant) {
				spinner.Wait()
			}
			l.wants[participant].Store(true)
		}
		spinner.Wait()
	}
	l.holder.Begin(participant)
}

// Unlock frees the lock. It panics unless the participant holds it. It is bounded wait-free.
//
//concgen:op unlock progress=bounded-wait-free steps=4
func (l *Lock) Unlock(participant int) {
	l.holder.End(participant)
	l.turn.Store(int32(1 - participant))
	l.wants[participant].Store(false)
}
