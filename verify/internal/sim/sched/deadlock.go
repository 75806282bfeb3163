package sched

import (
	"fmt"
	"slices"
	"strings"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// Nobody holds a lock that no goroutine of the run has taken.
var Nobody = &Thread{ID: -1}

// DescribeWait says what a thread that cannot step is waiting for.
func (x *Execution) DescribeWait(t *Thread) string {
	switch t.Wait {
	case ForLock:
		holder := t.Location.Holder
		if holder == Nobody {
			return fmt.Sprintf("waits at %v for a lock that was already held when it was copied, or when the run began", t.Site)
		}
		if holder == t {
			return fmt.Sprintf("waits at %v for the lock that it took itself at %v", t.Site, t.Location.HeldAt)
		}
		return fmt.Sprintf("waits at %v for the lock that %v took at %v", t.Site, holder, t.Location.HeldAt)
	case ForReaders:
		return fmt.Sprintf("waits at %v for the readers of a lock", t.Site)
	case forChange:
		return fmt.Sprintf("spins at %v", t.Site)
	}
	if t.isPolling {
		return fmt.Sprintf("polls at %v", t.Site)
	}
	return fmt.Sprintf("sleeps at %v", t.Site)
}

func (x *Execution) failBlocked(t *Thread) {
	if t != x.Current && x.Unfinished.Has(x.Current.ID) {
		x.preemptions++ // the switch to t, which has not had to be made
	}
	x.noteWait(t)
	x.Fail(protocol.Blocks, "%v's %s %s, and cannot finish while the other goroutines stay where they are, so it is not %s",
		t, t.Call.Claim.Name, x.DescribeWait(t), LevelName(t.Call.Claim.Progress))
}

// checkDeadlock is for when no thread can step. A parked loop may be about to give
// up waiting, so each spin must be confirmed before the run fails.
func (x *Execution) checkDeadlock() *Thread {
	var stuck []*Thread
	for _, t := range x.Threads {
		if !x.Unfinished.Has(t.ID) || t.Wait == forScenario || t.IsSpare || t.IsJoining {
			continue
		}
		if t.Wait == forChange && !t.spinConfirmed {
			t.spinSuspected = true
			return t
		}
		stuck = append(stuck, t)
	}
	kind, summary := protocol.Deadlock, "no goroutine can go on"
	calling := slices.DeleteFunc(slices.Clone(stuck), func(t *Thread) bool { return t.daemon })
	if x.mayAllSleep() {
		return x.Threads[0]
	}
	if x.idleExpiries > exploredIdleExpiries && x.earliestAwaited(anyTimer) != nil {
		x.cutTrace(x.idleTraced)
		x.Note(0, fmt.Sprintf("timers expire %d times, to no avail", x.idleExpiries))
	}
	if cycle := waitCycle(stuck); cycle != nil {
		stuck, summary = cycle, "the wait-for cycle is "
		for _, t := range cycle {
			summary += t.String() + " → "
		}
		summary += cycle[0].String()
	} else if interfere(stuck) {
		// With finer interleaving they might get past each other, and if they pause
		// for random times they will.
		if x.lastRandom > x.lastReturn && !x.neverParks {
			x.neverParks = true
			x.finishFairly()
			return x.schedule()
		}
		kind, summary = protocol.Livelock, "the goroutines can take turns for ever, each backing off from the others"
	} else if len(calling) == 1 && calling[0].Wait == forChange {
		kind, summary = protocol.Livelock, "no goroutine is left to end a spin"
	} else if slices.ContainsFunc(calling, func(t *Thread) bool { return t.isPolling }) {
		kind, summary = protocol.Livelock, "a goroutine keeps looking for something that never happens"
	} else if x.Subject.IsTest {
		// In a test, any sleep that never ends is a deadlock.
	} else if slices.ContainsFunc(calling, waitsOnCond) || len(calling) == 1 && calling[0].Wait == ForSignal {
		kind, summary = protocol.LostWakeUp, "no goroutine is left to wake a sleeper"
	}
	x.Fail(kind, "%s: %s", summary, x.DescribeWaits(stuck))
	return nil
}

// DescribeWaits says what each of some threads is waiting for, and traces that.
func (x *Execution) DescribeWaits(stuck []*Thread) string {
	const mostListed = 8
	var waits []string
	for _, t := range stuck[:min(len(stuck), mostListed)] {
		x.noteWait(t)
		waits = append(waits, t.String()+" "+x.DescribeWait(t))
	}
	if len(stuck) > mostListed {
		waits = append(waits, fmt.Sprintf("and %d more wait", len(stuck)-mostListed))
	}
	return strings.Join(waits, "; ")
}

// mayAllSleep reports whether every goroutine of the scenario that is left is in a call that may
// wait for ever.
func (x *Execution) mayAllSleep() bool {
	if x.Threads[0].Wait != forScenario || x.windingDown {
		return false
	}
	for id := x.Unfinished.Next(0); id >= 0; id = x.Unfinished.Next(id) {
		if t := x.Threads[id]; !t.daemon && !x.maySleep(t) {
			return false
		}
	}
	return true
}

func (x *Execution) maySleep(t *Thread) bool {
	if x.IsContractUnknown {
		return !x.isBehindLostLock(t)
	}
	return t.Call != nil && t.Call.Claim.Waits && x.MayWaitForever && (t.Wait == ForSignal || !x.Subject.HasWaitingEnds)
}

// isBehindLostLock reports whether a thread waits for a lock that no call could release, whatever
// was called next.
func (x *Execution) isBehindLostLock(t *Thread) bool {
	for range x.Threads {
		if t = awaited(t); t == nil {
			return false
		} else if t == Nobody || !x.Unfinished.Has(t.ID) {
			return !x.Subject.HoldsAcrossCalls && !x.HasPanicked
		} else if t.ID == 0 {
			return false
		}
	}
	return true // it is a cycle
}

// interfere reports whether one spinning thread keeps changing, and changing back,
// something that another reads.
func interfere(stuck []*Thread) bool {
	for _, writer := range stuck {
		for _, w := range writer.repeated {
			reads := func(t *Thread) bool {
				return t != writer && t.Wait == forChange && slices.ContainsFunc(t.repeated, func(other watch) bool { return other.location == w.location })
			}
			if writer.Wait == forChange && w.changes && slices.ContainsFunc(stuck, reads) {
				return true
			}
		}
	}
	return false
}

func waitsOnCond(t *Thread) bool {
	return t.Wait == ForSignal && t.Location != nil && t.Location.IsCond
}

// awaited returns a thread that holds what t is waiting for, if that is known.
func awaited(t *Thread) *Thread {
	switch t.Wait {
	case ForLock:
		return t.Location.Holder
	case ForReaders:
		if readers := t.Location.Readers; len(readers) > 0 {
			return readers[0]
		}
	}
	return nil
}

func waitCycle(stuck []*Thread) []*Thread {
	for _, start := range stuck {
		var path []*Thread
		for t := start; slices.Contains(stuck, t); t = awaited(t) {
			if i := slices.Index(path, t); i >= 0 {
				return path[i:]
			}
			path = append(path, t)
		}
	}
	return nil
}
