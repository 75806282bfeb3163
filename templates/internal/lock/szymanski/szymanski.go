// Package szymanski is the template for Szymański's lock.
package szymanski

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/lock/numbered"
	"github.com/concgen/concgen/templates/internal/spin/yield"
)

// Szymański, "A Simple Solution to Lamport's Concurrent Programming Problem with Linear
// Wait" (1988).
//
// Those who come at about the same time gather in a waiting room, and the last shuts the
// door. They go through in order of number, and the door opens when all have left. The
// stages are read one at a time, and always from the lowest participant up.

// Lock is a spinning mutual exclusion lock made of loads and stores alone, in which nobody
// starves. {notes}
//
//concgen:type lock progress=blocking fairness=starvation-free zero=ready
type Lock struct {
	stages [numbered.Participants]atomic.Int32
	holder numbered.Holder
}

// The stages are bits, so that several can be asked about at once. Zero is outside.
const (
	atDoor = 1 << iota
	inRoom
	inDoorway
	behindShutDoor
)

// New returns an unlocked lock.
func New() *Lock { return &Lock{} }

// Lock takes the lock for a participant. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock(participant int) {
	numbered.Admit(participant)
	own := &l.stages[participant]
	own.Store(atDoor)
	l.awaitNone(0, participant, inDoorway|behindShutDoor)
	l.awaitNone(participant+1, numbered.Participants, inDoorway|behindShutDoor)
	own.Store(inDoorway)
	if l.isOtherAt(atDoor, participant) {
		own.Store(inRoom)
		var spinner yield.Spinner
		for !l.isOtherAt(behindShutDoor, participant) {
			spinner.Wait()
		}
	}
	own.Store(behindShutDoor)
	l.awaitNone(0, participant, inRoom|inDoorway|behindShutDoor)
	l.holder.Begin(participant)
}

// Unlock passes the lock on. It panics unless the participant holds it. It is blocking,
// since all in the room must first have seen that the door is shut.
//
//concgen:op unlock
func (l *Lock) Unlock(participant int) {
	l.holder.End(participant)
	l.awaitNone(participant+1, numbered.Participants, inRoom|inDoorway)
	l.stages[participant].Store(0)
}

// awaitNone waits for each participant in a range, in turn, to be at none of the stages.
func (l *Lock) awaitNone(first, end int, stages int32) {
	var spinner yield.Spinner
	for other := first; other < end; other++ {
		for l.stages[other].Load()&stages != 0 {
			spinner.Wait()
		}
	}
}

func (l *Lock) isOtherAt(stage int32, participant int) bool {
	for other := range numbered.Participants {
		if other != participant && l.stages[other].Load() == stage {
			return true
		}
	}
	return false
}
