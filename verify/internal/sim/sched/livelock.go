package sched

import (
	"fmt"
	"slices"
	"strings"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// The counterexample to a progress claim is a lasso: some steps, and then a cycle
// that can repeat for ever. Local variables are out of sight, so no two states can
// be shown to be equal. Instead, when the latest steps repeat and no call returns,
// that cycle is forced for a long time. A livelock is a cycle that survives this.

const (
	// periodsSeen is how often a cycle must have occurred to be tried.
	periodsSeen = 3
	// cycleSteps is how long a forced cycle must last without a return.
	cycleSteps = 100_000
	// mostRetries is where a search stops following a loop that others disturb.
	mostRetries = 16
	// LongCall is the number of steps without a return that is too many to explore.
	LongCall = 2000
)

// suspectLivelock is called as a loop goes round yet again.
func (x *Execution) suspectLivelock(turns int) {
	if !x.isExploring() || x.idleExpiries > exploredIdleExpiries {
		return
	}
	recent := x.Taken[x.lastReturn:]
	for period := 2; period*periodsSeen <= len(recent); period++ {
		tail := recent[len(recent)-period*periodsSeen:]
		if !slices.Equal(tail[period:], tail[:len(tail)-period]) {
			continue
		}
		// Goroutines that follow each other down a list repeat their steps, but move on.
		if !staysPut(x.places[len(x.Taken)-len(tail):len(x.Taken)], period) {
			break
		}
		cycle := slices.Clone(tail[:period])
		if threads := threadsIn(cycle); threads.Count() > 1 {
			x.force(&lasso{cycle: cycle, threads: threads})
		}
		return
	}
	if turns > mostRetries && switchesIn(recent) > mostRetries {
		x.finishFairly()
	}
}

// staysPut reports whether some step of the last period is where it was in the first.
func staysPut(places []*Location, period int) bool {
	for i, l := range places[:period] {
		if l == places[len(places)-period+i] {
			return true
		}
	}
	return false
}

func (x *Execution) isExploring() bool { return !x.Alone && x.scheduler.Explores() }

func threadsIn(steps []TakenStep) (threads ThreadSet) {
	for _, step := range steps {
		threads.Add(int(step.Thread))
	}
	return threads
}

func switchesIn(steps []TakenStep) (switches int) {
	for i := 1; i < len(steps); i++ {
		if steps[i].Thread != steps[i-1].Thread {
			switches++
		}
	}
	return switches
}

// watchLongCall takes over a run in which nothing has returned for a long time.
func (x *Execution) watchLongCall() {
	t := x.Current
	x.passBusyTime()
	if steps := len(x.Taken) - x.lastReturn; steps > 20*cycleSteps {
		x.Fail(protocol.Livelock, "no call has returned for %d steps, though every goroutine had its turn; %v is at %v", steps, t, t.Site)
	}
	if !x.isExploring() || len(x.Taken)-x.lastIdle < LongCall {
		return
	}
	x.outcome.Doubt = fmt.Sprintf("%v: %d steps passed without a call returning, which is too many to explore", x.Pinpoint(t.Site), LongCall)
	if t.Call != nil && t.Call.Claim.Progress > protocol.Blocking {
		cycle := []TakenStep{{Thread: int32(t.ID)}}
		x.force(&lasso{cycle: cycle, threads: threadsIn(cycle)})
	} else {
		x.finishFairly()
	}
}

// watchLongTest lets time pass in a test, and ends one that does not end by itself.
func (x *Execution) watchLongTest() {
	const mostDrained = 50_000
	if x.Draining && len(x.Taken)-x.drainedSince > mostDrained {
		x.Stop()
	}
	x.passBusyTime()
	switch t := x.Current; len(x.Taken) {
	case x.StepLimit:
		if x.StepLimit < MostSteps {
			x.Taken = x.Taken[:x.fairSince]
			x.cutTrace(x.fairTraced)
			x.Note(0, "and so on")
			x.Fail(protocol.Livelock, "the test has not ended after %d steps, though every goroutine had its turn and other schedules ended long before; %v is at %v", x.StepLimit, t, x.Here())
		}
		x.GiveUp("%v: one run takes more than %d steps, which is too many to explore", x.Here(), MostSteps)
	case x.StepLimit / 8:
		x.fairSince, x.fairTraced = len(x.Taken), min(x.TraceLength(), 200)
		x.finishFairly()
	}
}

// MostSteps is the most that one run of a test may take.
const MostSteps = 40_000_000

// finishFairly stops exploring, and leaves the rest of the run to [RoundRobin].
func (x *Execution) finishFairly() { x.force(&lasso{}) }

func (x *Execution) force(f *lasso) {
	x.scheduler.Took(x, Step{Thread: x.Current, Effects: DependsOnAll})
	f.start, x.scheduler, x.outcome.Truncated = len(x.Taken), f, true
	f.traced = x.TraceLength()
}

// A lasso repeats a cycle for as long as it can, and then shares out the steps
// fairly until the run is over.
type lasso struct {
	RoundRobin
	cycle         []TakenStep
	threads       ThreadSet
	start, traced int
	// waited holds the threads outside the cycle that have been unable to step.
	waited ThreadSet
}

func (f *lasso) Explores() bool { return false }

func (f *lasso) Pick(x *Execution, enabled ThreadSet, current int) int {
	done := len(x.Taken) - f.start
	if f.cycle != nil && x.lastReturn <= f.start {
		for id := x.Unfinished.First(); id >= 0; id = x.Unfinished.Next(id) {
			if !enabled.Has(id) && !x.Threads[id].HasArmedTimer() {
				f.waited.Add(id)
			}
		}
		next := int(f.cycle[done%len(f.cycle)].Thread)
		if done == cycleSteps || done == len(f.cycle) && f.isAllowed(x) {
			f.failUnlessAllowed(x)
		} else if enabled.Has(next) {
			return next
		}
	}
	f.cycle = nil
	return f.RoundRobin.Pick(x, enabled, current)
}

// strongest returns the call with the strongest claim among the cycle's threads.
func (f *lasso) strongest(x *Execution) (claim protocol.Claim) {
	for _, t := range x.Threads {
		if f.threads.Has(t.ID) && t.Call != nil && t.Call.Claim.Progress >= claim.Progress {
			claim = *t.Call.Claim
		}
	}
	return claim
}

// isAllowed reports whether the claims allow the cycle to go on for ever. An
// obstruction-free operation may livelock. A blocking one may if the cycle
// leaves out a goroutine that could end it, or if chance would end it.
func (f *lasso) isAllowed(x *Execution) bool {
	switch f.strongest(x).Progress {
	case protocol.ObstructionFree:
		return f.threads.Count() > 1
	case protocol.Blocking:
		isLeftOut := func(t *Thread) bool { return x.Unfinished.Has(t.ID) && !f.threads.Has(t.ID) && !f.waited.Has(t.ID) }
		return slices.ContainsFunc(x.Threads, isLeftOut) || x.lastRandom > x.lastReturn
	}
	return false
}

func (f *lasso) failUnlessAllowed(x *Execution) {
	if f.isAllowed(x) {
		return
	}
	// A replay comes to the same cycle by itself.
	x.Taken = x.Taken[:f.start]
	x.cutTrace(f.traced)
	claim, t := f.strongest(x), x.Threads[f.threads.First()]
	if f.threads.Count() == 1 {
		x.Fail(protocol.Blocks, "%v's %s is still at %v after %d steps with no other goroutine running, so it is not %s",
			t, claim.Name, t.Site, cycleSteps, LevelName(claim.Progress))
	}
	var names []string
	for id := f.threads.First(); id >= 0; id = f.threads.Next(id) {
		names = append(names, protocol.ThreadName(id))
	}
	x.Note(0, fmt.Sprintf("the last %d steps repeat", len(f.cycle)))
	x.Fail(protocol.Livelock, "%s keep undoing each other's work: the same %d steps were repeated %d times, and no call returned",
		strings.Join(names, " and "), len(f.cycle), cycleSteps/len(f.cycle))
}
