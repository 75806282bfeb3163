package strategy

import (
	"slices"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// starvedSteps is how many steps a victim may take before it counts as starved.
const starvedSteps = 10_000

// Starvation is a scheduler that has an adversary complete operations between the
// steps of a victim. In a scenario that ends, lock-free and wait-free code look
// alike; here only wait-free code returns.
type Starvation struct {
	protocol.Adversary
	// Victim is the victim's call, and Completed counts the adversary's.
	Victim    *sched.Call
	Completed int
	// VictimID is the victim's thread. The adversary's is the next.
	VictimID int

	// due is the count that Completed must reach before the victim goes on.
	due, steps, traced int
}

func (s *Starvation) Explores() bool { return false }

func (s *Starvation) Choose(*sched.Execution, int) int { return 0 }

func (s *Starvation) Took(x *sched.Execution, step sched.Step) {
	if s.Victim == nil || step.Thread.ID != s.VictimID || s.Victim.Ended != 0 {
		return
	}
	if s.steps++; s.steps >= s.Lead && (s.steps-s.Lead)%s.Stride == 0 {
		s.due = s.Completed + s.Burst
	}
	const shown = 6
	if s.steps == s.Lead+shown {
		s.traced = x.TraceLength()
	}
	if s.steps == starvedSteps {
		x.FailStarved(s.traced, "%v's %s has not returned after %d of its own steps, while another goroutine completed %d operations, so it is not %s",
			step.Thread, s.Victim.Claim.Name, s.steps, s.Completed, sched.LevelName(s.Victim.Claim.Progress))
	}
}

func (s *Starvation) Pick(_ *sched.Execution, enabled sched.ThreadSet, _ int) int {
	victim, adversary := s.VictimID, s.VictimID+1
	switch {
	case s.Completed < s.due && enabled.Has(adversary):
		return adversary
	case enabled.Has(victim):
		return victim
	}
	return enabled.First()
}

// mostBypasses is how often a victim may be overtaken before it counts as starved.
const mostBypasses = 10_000

// LockStarvation is a scheduler that tries to keep a victim out of a lock for ever.
// The adversaries take the lock again as soon as they can, and none lets go while
// another is on its way in. The victim gets its steps, but only while one is inside.
//
// A sync.Mutex is taken to be fair, as Go's starvation mode makes it.
type LockStarvation struct {
	protocol.Adversary
	VictimID int
	// Claim is that of the victim's call, and Served reports that it has got in.
	Claim  *protocol.Claim
	Served bool

	inside []int // the adversaries who are, oldest first
	// victimSteps is how many steps the victim is owed, and sinceChange how many have
	// been taken since an adversary went in or out.
	bypasses, victimSteps, sinceChange, traced int
}

// Hold is called by a goroutine that has got in.
func (s *LockStarvation) Hold(x *sched.Execution) {
	id := x.Current.ID
	s.Served = s.Served || id == s.VictimID
	if s.Served {
		return
	}
	const shown = 4
	s.bypasses++
	switch {
	case s.bypasses == 1:
		s.victimSteps = s.Lead
	case s.bypasses == mostBypasses:
		victim := x.Threads[s.VictimID]
		x.FailStarved(s.traced, "%v's %s is still at %v after others have taken the lock %d times, though it could run whenever they held it, so it is not starvation-free",
			victim, s.Claim.Name, victim.Site, s.bypasses)
	case s.bypasses%s.Burst == 0:
		s.victimSteps = s.Stride
	}
	if s.bypasses == shown {
		s.traced = x.TraceLength()
	}
	s.inside, s.sinceChange = append(s.inside, id), 0
	x.Pause()
	s.inside, s.sinceChange = slices.DeleteFunc(s.inside, func(other int) bool { return other == id }), 0
}

func (s *LockStarvation) Explores() bool { return false }

func (s *LockStarvation) Choose(*sched.Execution, int) int { return 0 }

func (s *LockStarvation) Took(_ *sched.Execution, step sched.Step) {
	s.sinceChange++
	if step.Thread.ID == s.VictimID {
		s.victimSteps = max(0, s.victimSteps-1)
	}
}

func (s *LockStarvation) Pick(x *sched.Execution, enabled sched.ThreadSet, _ int) int {
	canRun, coming := enabled.Has(s.VictimID) && s.VictimID != 0, smallSet(enabled.Low())
	coming.Remove(s.VictimID)
	for _, id := range s.inside {
		coming.Remove(id)
	}
	switch {
	case s.sinceChange > sched.LongCall:
		// Somebody's wait changes memory all the time, so it never counts as a spin.
		return enabled.After(x.Current.ID)
	case canRun && (s.Served || s.bypasses > 0 && x.Threads[s.VictimID].Wait == sched.ForLock):
		return s.VictimID
	case coming != 0:
		return coming.First()
	case canRun && s.victimSteps > 0:
		return s.VictimID
	case len(s.inside) > 0:
		return s.inside[0]
	}
	return enabled.First()
}
