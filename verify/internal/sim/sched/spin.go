package sched

import (
	"slices"
	"time"

	"github.com/concgen/concgen/verify/internal/hook"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// An iteration of a loop repeats if it observes just what the one before did, and leaves every
// location as it found it. If it also carries no variable over, writes nothing and consults neither
// the clock nor chance, then it must go on repeating. It is a spin, and its thread is parked until
// something that it reads changes.
//
// Any other loop that repeats is only a suspected spin: it may be counting towards a limit. So the
// first time, the thread runs on alone, its repeats folded into one step. If the loop ends, it was
// merely long. If not, it is a confirmed spin, and is parked from then on. That goes for this use
// of the loop only: the same lines must have led to it, and it must have the same limits.

const (
	// plainRepeats is how many repeats of a suspected spin stay separate steps.
	plainRepeats = 8
	// A spin is confirmed after this many repeats. The middle number is for a loop that is one
	// under other limits, and the smallest for one that has been confirmed before.
	confirmRepeats   = protocol.ConfirmRepeats
	variantRepeats   = protocol.VariantRepeats
	reconfirmRepeats = 1 << 8
	// certainRepeats is how often even a plain spin must repeat before it is called a fault.
	certainRepeats = 1 << 12
	// mostIterations ends a loop that goes on for ever without repeating.
	mostIterations = 4 * confirmRepeats
	// mostTestIterations ends a test that computes for too long.
	mostTestIterations = 1 << 28
	// mostTimerLocations confirms a spin early when each iteration makes a timer.
	mostTimerLocations = 1 << 15
	// mostInner is how many iterations the loops inside one folded iteration may
	// take, and mostConfirming confirms a spin early when they take many.
	mostInner      = 1 << 16
	mostConfirming = 16 * confirmRepeats
	// mostWatched is more than any spin reads.
	mostWatched = 1 << 12
)

// confirmedSpins holds the identities of loops, which replay tokens record.
type confirmedSpins struct {
	inJob []uint32
	// inAnyJob holds the repeats that each has lasted.
	inAnyJob map[uint32]int
}

// StartJob makes the next runs independent of earlier ones, and gives them the
// loops that are known to be spins.
func (x *Execution) StartJob(spins []uint32) {
	x.spins.inJob = slices.Clone(spins)
	if x.spins.inAnyJob == nil {
		x.spins.inAnyJob = map[uint32]int{}
	}
	x.Reached, x.Presumed, x.DrewRandom, x.UsedTimers = x.Reached[:0], nil, false, false
}

// A Variable is what a loop can tell of some plain memory.
type Variable struct {
	// Version counts writes, the last of which was by Writer.
	Version uint64
	Writer  *Thread
}

// A watch is something that a loop has read.
type watch struct {
	location *Location
	variable *Variable // if location is nil
	// timer is that of a channel, which the loop may be waiting out.
	timer *Timer
	was   uint64
	site  int32
	// small is the variable's value, if that could be a limit.
	small int32
	// changes reports that the step changed the location, if only for a moment.
	changes bool
}

func (w *watch) now() uint64 {
	if w.location != nil {
		return w.location.Value
	} else if w.timer != nil {
		return 0
	}
	return w.variable.Version
}

// loopState is what a thread's loops know of its past.
type loopState struct {
	// seen sums a hash of all that the thread has observed, and shape a hash of
	// where. A difference of two sums describes what happened in between.
	seen, shape uint64
	// Watching reports that the thread has been in a loop since it last entered or left a call.
	Watching bool
	// Unseen counts what a later iteration might depend on without observing it: plain writes,
	// choices, random numbers and readings of the clock. timed counts its sleeps.
	Unseen, clockReads, timed int32
	// isPolling reports that a test's loop repeats, and lets time pass.
	isPolling bool
	// generation changes when watched is emptied.
	generation int
	// repeated is the part of watched that the repeated iteration made.
	repeated []watch
	// repeats counts the current loop's repeats, and foldable is how many more
	// steps may be folded.
	repeats, foldable int
	// iterations counts those of all loops. The last one to be folded began when
	// that was foldedIteration, and the run had taken foldedSteps.
	iterations, foldedIteration, foldedSteps int
	// spinSuspected has a parked thread run on, to show that this use of its loop
	// does not end by itself. spinConfirmed records that it has shown that.
	spinSuspected, spinConfirmed bool
}

// Mix scrambles a number.
func Mix(x uint64) uint64 { return hook.Mix(x) }

// Observe adds to what the thread's loops have seen.
func (t *Thread) Observe(site protocol.Site, where uintptr, value uint64) {
	if t.Watching {
		shape := Mix(uint64(uint32(site)))
		t.shape += shape
		t.seen += Mix(Mix(shape+uint64(where)) + value)
	}
}

// Watch records that a loop has read v. small is its value if that is a small number, or else 0.
func (t *Thread) Watch(v *Variable, small int32) {
	t.watch(watch{variable: v, was: v.Version, small: small})
}

// WatchTimer records that a loop has found a timer not to have expired.
func (t *Thread) WatchTimer(timer *Timer) {
	if t.Watching {
		t.watch(watch{timer: timer})
	}
}

func (t *Thread) watch(w watch) {
	if len(t.watched) == mostWatched {
		t.watched, t.generation = t.watched[:0], t.generation+1
	}
	t.watched = append(t.watched, w)
}

func (t *Thread) forgetLoops() {
	t.watched, t.loopState = t.watched[:0], loopState{generation: t.generation + 1}
}

func (t *Thread) seesChange() bool {
	return slices.ContainsFunc(t.repeated, func(w watch) bool { return w.now() != w.was })
}

// undisturbed reports whether another iteration would start from the same memory.
func (t *Thread) undisturbed(iteration []watch) bool {
	for i, w := range iteration {
		if w.now() == w.was || w.variable != nil && w.variable.Writer == t {
			continue
		}
		if w.variable != nil || !slices.ContainsFunc(iteration[:i], func(earlier watch) bool { return earlier.location == w.location }) {
			return false
		}
	}
	return true
}

// A Loop is the state of one run of a loop that may not end.
type Loop struct {
	iterations, repeats int
	// began is the thread's count of iterations at the first, and steady at the last
	// that did not repeat.
	began, steady int
	generation    int
	seen, shape   uint64 // the thread's, when this iteration began
	lastSeen      uint64 // during the last iteration
	watched       int
	steps, traced int
	// limits is a hash of what may end the loop, and callers of the lines that led to it.
	limits, callers uint64
	// The thread's, when this iteration began.
	unseen, clockReads, timed int32
	kind                      hook.LoopKind
	// HasBegun is for a caller that leaves the first iteration out.
	HasBegun bool
}

// Iterate begins an iteration of the current thread's loop, and may park the thread.
func (x *Execution) Iterate(l *Loop, s protocol.Site, kind hook.LoopKind, limits uint64) {
	x.StopIfEnding()
	t := x.Current
	t.Watching = true
	t.iterations++
	if l.iterations == 0 {
		l.began, l.kind, l.limits = t.iterations, kind, limits
	}
	l.iterations++
	seen := t.seen - l.seen
	if !x.isInsideFold(l) {
		x.checkIteration(l, s, seen)
	}
	l.generation, l.seen, l.shape, l.lastSeen = t.generation, t.seen, t.shape, seen
	l.unseen, l.clockReads, l.timed = t.Unseen, t.clockReads, t.timed
	l.watched, l.steps, l.traced = len(t.watched), len(x.Taken), x.TraceLength()
}

// isInsideFold reports whether l is part of another loop's folded iteration, as a
// back-off is. It must then leave the thread's account of that loop alone.
func (x *Execution) isInsideFold(l *Loop) bool {
	t := x.Current
	return t.foldedIteration > 0 && l.began > t.foldedIteration && t.iterations-t.foldedIteration < mostInner && len(x.Taken) == t.foldedSteps
}

func (x *Execution) checkIteration(l *Loop, s protocol.Site, seen uint64) {
	t := x.Current
	x.iterations++
	if x.iterations > mostTestIterations {
		x.GiveUp("%v: one run takes more than %d turns of loops, which is too many to explore", x.Pinpoint(s), mostTestIterations)
	} else if x.iterations > mostIterations && !x.Subject.IsTest {
		x.Fail(protocol.Livelock, "%v's loop at %v has not ended after %d turns, in which no call returned", t, x.Locate(s), mostIterations)
	}
	repeats := l.iterations > 2 && l.generation == t.generation && seen == l.lastSeen && t.undisturbed(t.watched[l.watched:])
	// Two calls that undo each other's work in the same way each time both repeat.
	mustFinish := t.Call != nil && t.Call.Claim.Progress >= protocol.LockFree
	if l.iterations > 3 && len(x.Taken) > l.steps && !x.Subject.IsTest && (!repeats || mustFinish) {
		x.suspectLivelock(l.iterations)
	}
	t.foldedIteration = 0
	if repeats {
		x.repeat(l, s)
	} else {
		l.repeats, l.steady, t.repeats, t.foldable, t.isPolling = 0, t.iterations, 0, 0, false
	}
}

func (x *Execution) repeat(l *Loop, s protocol.Site) {
	t := x.Current
	l.repeats++
	t.repeats = l.repeats
	x.foldTrace(x.Locate(s), l.traced)
	// Keep one copy of the iteration, for the loops around this one.
	if l.repeats > 1 && len(t.watched)-l.watched == len(t.repeated) {
		l.watched -= len(t.repeated)
		t.watched = append(t.watched[:l.watched], t.watched[l.watched+len(t.repeated):]...)
	}
	t.repeated = t.watched[l.watched:]
	// Goroutines that are being made to repeat a cycle must keep their steps.
	if f, isForced := x.scheduler.(*lasso); x.neverParks || isForced && f.cycle != nil && f.threads.Count() > 1 {
		return
	}
	isCertain := l.kind == hook.Stateless && t.Unseen == l.unseen
	switch {
	case t.timed != l.timed:
		t.isPolling = l.kind != hook.Finite
	case x.Subject.IsTest && !isCertain && (l.kind == hook.Finite || len(t.repeated) == 0 && t.clockReads == l.clockReads):
		t.repeats = 0 // it is only long
	case x.Subject.IsTest && t.clockReads != l.clockReads && !x.IsTimeExact():
		x.watchClock(l, s)
	case !isCertain:
		x.suspect(l, s)
	case t.mayWait() && !t.spinSuspected:
		x.park(l, s)
	case l.repeats < plainRepeats && x.lastSwitch > l.steps && !t.spinSuspected:
		// Another goroutine may be undoing its work, and folding would hide that cycle.
	case l.repeats >= certainRepeats || t.spinSuspected && x.mayAllSleep():
		x.confirm(l, s)
	default:
		x.startFold()
	}
}

// watchClock parks a test's loop that may be waiting for a time, for longer and longer.
func (x *Execution) watchClock(l *Loop, s protocol.Site) {
	t := x.Current
	if l.callers == 0 {
		l.callers, l.limits = 1, uint64(x.Time)
	}
	t.sleep.IsSleep, t.isPolling = true, true
	x.Arm(&t.sleep, min(max(int64(time.Microsecond), (x.Time-int64(l.limits))/8), int64(time.Second)))
	t.Timers = append(t.Timers, &t.sleep)
	x.park(l, s)
}

// identify returns the identity of a loop, and that of this use of it.
func (x *Execution) identify(l *Loop, s protocol.Site) (loop, use uint32) {
	t := x.Current
	if l.callers == 0 {
		l.callers = x.callers() | 1
		for _, w := range t.repeated {
			if w.variable != nil && w.now() == w.was {
				l.limits = Mix(l.limits + uint64(w.small))
			}
		}
	}
	hash := Mix(Mix(uint64(uint32(s))+t.shape-l.shape) + l.callers)
	return uint32(hash), uint32(Mix(hash + l.limits + 1))
}

// suspect lets a loop run on until it has lasted long enough to be taken for a spin.
func (x *Execution) suspect(l *Loop, s protocol.Site) {
	t := x.Current
	loop, use := x.identify(l, s)
	isKnown := slices.Contains(x.spins.inJob, use)
	if isKnown && t.mayWait() && !t.spinSuspected {
		x.park(l, s)
		return
	}
	required := confirmRepeats
	if t.mayWait() && slices.Contains(x.spins.inJob, loop) && !t.spinSuspected {
		required = variantRepeats
	}
	needed := required
	if x.spins.inAnyJob[use] >= required && t.mayWait() {
		needed = reconfirmRepeats
	}
	switch {
	case l.repeats < plainRepeats && !t.spinSuspected:
	case l.repeats < needed && x.locations.Len() < mostTimerLocations && t.iterations-l.steady < mostConfirming:
		x.startFold()
	case !t.mayWait() || t.spinSuspected:
		x.spins.inAnyJob[use] = required
		x.confirm(l, s)
	default:
		x.spins.inAnyJob[use] = max(x.spins.inAnyJob[use], required)
		if !slices.Contains(x.spins.inJob, loop) {
			x.spins.inJob = append(x.spins.inJob, loop)
		}
		x.spins.inJob = append(x.spins.inJob, use)
		if site := x.Pinpoint(s); !slices.Contains(x.Presumed, site) {
			x.Presumed = append(x.Presumed, site)
		}
		x.outcome.FoundSpin = true
		x.Stop()
	}
}

// startFold makes the thread's next iteration part of the step in progress.
func (x *Execution) startFold() {
	if t := x.Current; slices.ContainsFunc(t.repeated, func(w watch) bool { return w.location != nil }) {
		t.foldable, t.foldedIteration, t.foldedSteps = len(t.repeated), t.iterations, len(x.Taken)
	}
}

func (t *Thread) mayWait() bool { return t.Call == nil || t.Call.Claim.Progress == protocol.Blocking }

// confirm is for a loop that will not end by itself.
func (x *Execution) confirm(l *Loop, s protocol.Site) {
	t := x.Current
	if !t.mayWait() && !slices.ContainsFunc(t.repeated, func(w watch) bool { return w.timer != nil }) {
		x.Fail(protocol.Blocks, "%v's %s spins at %v for as long as the other goroutines stay where they are, so it is not %s",
			t, t.Call.Claim.Name, x.Locate(s), LevelName(t.Call.Claim.Progress))
	}
	t.spinSuspected, t.spinConfirmed = false, t.spinSuspected
	x.park(l, s)
}

func (x *Execution) park(l *Loop, s protocol.Site) {
	t := x.Current
	for i := range t.repeated {
		w := &t.repeated[i]
		if w.was = w.now(); w.timer != nil {
			t.Timers = append(t.Timers, w.timer)
		}
	}
	t.foldable, t.repeats, l.repeats, l.steady = 0, 0, 0, t.iterations
	x.Await(x.Locate(s), nil, forChange)
	x.step.Effects |= DependsOnAll
	t.spinConfirmed = false
}

// fold reports whether the thread's next step repeats one of its last iteration, and
// so is part of the step in progress.
func (x *Execution) fold(t *Thread) bool {
	t.foldable--
	repeated := slices.ContainsFunc(t.repeated, func(w watch) bool {
		return w.site == int32(t.Site) && t.Location != nil && (w.location == t.Location || t.Location.IsTimer)
	})
	if !repeated || !x.canStep(t) {
		t.foldable, t.repeats, t.spinSuspected = 0, 0, false
		return false
	}
	x.step.Effects |= DependsOnAll
	if t.Call != nil {
		x.count(t.Call)
	}
	return true
}

// LevelName words a progress guarantee.
func LevelName(level protocol.Level) string {
	return [...]string{"blocking", "obstruction-free", "lock-free", "wait-free", "bounded wait-free"}[level]
}
