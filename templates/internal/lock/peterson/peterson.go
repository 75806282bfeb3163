// Package peterson is the template for Peterson's lock.
package peterson

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/lock/numbered"
	"github.com/concgen/concgen/templates/internal/spin/yield"
)

// Peterson, "Myths About the Mutual Exclusion Problem" (1981), in its form for any number.
//
// There is one level fewer than participants. Of those who reach a level, the last to
// come stays there while anybody else is as far. So each level holds one back.

// Lock is a spinning mutual exclusion lock made of loads and stores alone, in which nobody
// starves. {notes}
//
//concgen:type lock progress=blocking fairness=starvation-free zero=ready
type Lock struct {
	levels   [numbered.Participants]atomic.Int32 // by participant; 0 is outside
	lastCome [numbered.Participants]atomic.Int32 // by level
	holder   numbered.Holder
}

// New returns an unlocked lock.
func New() *Lock { return &Lock{} }

// Lock takes the lock for a participant. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock(participant int) {
	numbered.Admit(participant)
	var spinner yield.Spinner
	for level := int32(1); level < numbered.Participants; level++ {
		l.levels[participant].Store(level)
		l.lastCome[level].Store(int32(participant))
		for l.lastCome[level].Load() == int32(participant) && l.hasRival(participant, level) {
			spinner.Wait()
		}
	}
	l.holder.Begin(participant)
}

func (l *Lock) hasRival(participant int, level int32) bool {
	for other := range numbered.Participants {
		if other != participant && l.levels[other].Load() >= level {
			return true
		}
	}
	return false
}

// Unlock frees the lock. It panics unless the participant holds it. It is bounded wait-free.
//
//concgen:op unlock progress=bounded-wait-free steps=3
func (l *Lock) Unlock(participant int) {
	l.holder.End(participant)
	l.levels[participant].Store(0)
}
