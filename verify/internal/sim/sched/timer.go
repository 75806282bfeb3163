package sched

import (
	"time"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// Time is virtual. When no goroutine can run, the clock jumps to the next timer that one waits for.
// A timer may also expire early, while goroutines could run, as it does if they are slow. That
// counts as a preemption, and a run has only so many.
//
// In a scenario, any timer may expire early. In a test, only a short one may, and it makes the long
// ones and the sleeps late by as much as it moves the clock. So a watchdog never fires because the
// schedule held a goroutine back.

const (
	// A scenario's goroutines count as asleep after so many timers have woken none for good: the
	// smaller number if they may wait for ever.
	allowedIdleExpiries, mostIdleExpiries = 32, 1000
	// exploredIdleExpiries is how many in a row are interleaved and traced.
	exploredIdleExpiries = 2
	// A test is stuck once both of these have gone by. "go test" waits as long.
	stuckExpiries, stuckTime = 20_000, 10 * time.Minute
	// stepTime is how long a step of a test takes, so that time passes for busy goroutines.
	stepTime = 100 * time.Nanosecond
	// busySteps is the most that a short timer or sleep waits for them.
	busySteps = 20_000
)

// A Timer is something that a goroutine can wait for until a given time.
type Timer struct {
	IsArmed, Repeats, IsSleep bool
	Duration                  int64
	// when is its time if the run is no later than lag, as it was then.
	when, lag int64
	// expired records that the run has let it go off.
	expired bool
}

// timeState is the time of a run.
type timeState struct {
	// Time is in nanoseconds. lag is how much of it is due to early expiries.
	Time, lag int64
	// Expirable holds the threads that can step only if a timer expires early.
	Expirable ThreadSet
	// Bubbles counts those of package synctest that are open.
	Bubbles int

	earlyExpiries int
	// idleExpiries counts those since the run last got on, which was at idleSince.
	idleExpiries, idleTraced int
	idleSince                int64
	// lastIdle is len(Taken) when the clock last jumped.
	lastIdle int
}

// IsTimeExact reports that steps take no time and no timer expires early, as in a bubble.
func (x *Execution) IsTimeExact() bool { return x.Bubbles > 0 }

// Arm sets a timer to expire after duration.
func (x *Execution) Arm(timer *Timer, duration int64) {
	const farthest = 1 << 62
	timer.IsArmed, timer.Duration, timer.expired = true, duration, duration <= 0
	timer.when, timer.lag = min(x.Time, farthest-1)+min(duration, farthest), x.lag
	x.UsedTimers, x.Spawned = true, true
	x.Affect(DependsOnAll)
}

// Rearm sets a ticker to its next tick that is still to come.
func (x *Execution) Rearm(timer *Timer) {
	late := max(0, x.Time-x.Deadline(timer)) % timer.Duration
	x.Arm(timer, timer.Duration)
	timer.when -= late
}

func (timer *Timer) isShort() bool { return timer.Duration <= int64(protocol.ShortTimeout) }

// Deadline returns the time at which a timer is due.
func (x *Execution) Deadline(timer *Timer) int64 {
	if timer.isShort() && !timer.IsSleep && !timer.Repeats {
		return timer.when
	}
	return timer.when + x.lag - timer.lag
}

// wakes reports whether a timer ends the sleep of a goroutine that waits for it. In a scenario the
// clock alone does not, or a ticker could keep one busy for ever.
func (x *Execution) wakes(timer *Timer) bool {
	return timer.IsArmed && (timer.expired || x.Subject.IsTest && x.Deadline(timer) <= x.Time)
}

// IsDue reports whether a goroutine that looks at a timer finds that it has expired.
func (x *Execution) IsDue(timer *Timer) bool {
	return x.wakes(timer) || timer.IsArmed && !timer.Repeats && timer.when <= x.Time && !x.Subject.IsTest
}

func (x *Execution) isWokenByTimer(t *Thread) bool {
	for _, timer := range t.Timers {
		if x.wakes(timer) {
			return true
		}
	}
	return false
}

// HasArmedTimer reports whether time alone would end the thread's wait.
func (t *Thread) HasArmedTimer() bool {
	for _, timer := range t.Timers {
		if timer.IsArmed {
			return true
		}
	}
	return false
}

// earliest returns the first to be due of the armed timers that pass a test, or nil.
func (x *Execution) earliest(first *Timer, timers []*Timer, passes func(*Timer) bool) *Timer {
	for _, timer := range timers {
		if timer.IsArmed && passes(timer) && (first == nil || x.Deadline(timer) < x.Deadline(first)) {
			first = timer
		}
	}
	return first
}

// earliestAwaited is earliest for the timers of all sleeping threads.
func (x *Execution) earliestAwaited(passes func(*Timer) bool) (first *Timer) {
	for id := x.waiting.First(); id >= 0; id = x.waiting.Next(id) {
		if t := x.Threads[id]; len(t.Timers) > 0 && !x.canStep(t) {
			first = x.earliest(first, t.Timers, passes)
		}
	}
	return first
}

func anyTimer(*Timer) bool { return true }

func isOneShot(timer *Timer) bool { return !timer.IsSleep && !timer.Repeats }

// earlyTest returns the test of whether a timer may expire early now, or nil if none may.
func (x *Execution) earlyTest() func(*Timer) bool {
	switch {
	case x.earlyExpiries == protocol.EarlyExpiries || x.IsTimeExact() || x.Draining || x.IsSerial:
		return nil
	case !x.Subject.IsTest && x.idleExpiries > exploredIdleExpiries:
		return nil
	case !x.Subject.IsTest:
		return anyTimer
	}
	// Timeouts keep their order.
	first := x.earliestAwaited(isOneShot)
	return func(timer *Timer) bool {
		return timer.isShort() && !timer.IsSleep && (first == nil || x.Deadline(timer) <= x.Deadline(first))
	}
}

func (x *Execution) findExpirable(enabled ThreadSet) {
	mayExpire := x.earlyTest()
	for id := x.waiting.First(); id >= 0 && mayExpire != nil; id = x.waiting.Next(id) {
		if !enabled.Has(id) && x.earliest(nil, x.Threads[id].Timers, mayExpire) != nil {
			x.Expirable.Add(id)
		}
	}
}

// MayHaveExpired is for a goroutine that looks at some timers. It lets the schedule choose
// whether the first of them has expired early.
func (x *Execution) MayHaveExpired(timers []*Timer) {
	mayExpire := x.earlyTest()
	if mayExpire == nil {
		return
	}
	if first := x.earliest(nil, timers, mayExpire); first != nil && !x.IsDue(first) && x.Deviate(2) == 1 {
		x.earlyExpiries++
		x.hurry(first)
	}
}

func (x *Execution) expireEarly(t *Thread) {
	first := x.earliest(nil, t.Timers, x.earlyTest())
	x.earlyExpiries++
	x.hurry(first)
	x.noteFor(t, t.Site, "its timer expires while other goroutines could still run")
}

// hurry moves the clock to a timer, and no nearer to any long one.
func (x *Execution) hurry(timer *Timer) {
	skipped := max(0, x.Deadline(timer)-x.Time)
	timer.when, timer.expired = x.Deadline(timer), true
	x.Time += skipped
	if x.Subject.IsTest {
		x.lag += skipped
	}
	timer.lag = x.lag
}

// passBusyTime keeps goroutines that never block from holding the clock up.
func (x *Execution) passBusyTime() {
	if x.IsTimeExact() {
		return
	}
	patience, passes := LongCall, anyTimer
	if x.Subject.IsTest {
		x.Time += int64(stepTime)
		patience, passes = busySteps, (*Timer).isShort
	}
	if len(x.Taken)-max(x.lastIdle, x.lastReturn) < patience || !x.Subject.IsTest && x.scheduler.Explores() {
		return
	}
	x.lastIdle = len(x.Taken)
	// Sleeps and timeouts keep their order, unless they are all hurried by the same amount.
	if first := x.earliestAwaited(passes); first != nil {
		x.hurryAllShort(first)
	}
}

func (x *Execution) hurryAllShort(first *Timer) {
	before := x.lag
	x.hurry(first)
	for id := x.waiting.First(); id >= 0; id = x.waiting.Next(id) {
		for _, timer := range x.Threads[id].Timers {
			if timer.isShort() && timer.lag != x.lag {
				timer.lag += x.lag - before
			}
		}
	}
}

// passIdleTime is for when no thread can step. It reports whether it has let a timer expire.
func (x *Execution) passIdleTime() bool {
	first := x.earliestAwaited(anyTimer)
	if first == nil || x.hasWaitedInVain() {
		return false
	}
	if x.idleExpiries++; x.idleExpiries == exploredIdleExpiries+1 {
		x.idleTraced = x.TraceLength()
	}
	x.expire(first)
	return true
}

func (x *Execution) expire(timer *Timer) {
	x.Time, timer.expired, x.lastIdle = max(x.Time, x.Deadline(timer)), true, len(x.Taken)
}

// ExpireNext lets the next timer expire that a goroutine waits for. It reports whether there is
// one, and whether that is short.
func (x *Execution) ExpireNext() (found, isShort bool) {
	first := x.earliestAwaited(anyTimer)
	if first == nil {
		return false, false
	}
	x.expire(first)
	return true, first.isShort()
}

// hasWaitedInVain reports whether timers have gone on for so long that they will help nobody.
func (x *Execution) hasWaitedInVain() bool {
	if !x.Subject.IsTest {
		return x.idleExpiries >= mostIdleExpiries || x.idleExpiries >= allowedIdleExpiries && x.mayAllSleep()
	} else if x.idleExpiries < stuckExpiries || x.Time-x.idleSince < int64(stuckTime) {
		return false
	}
	for id := x.Unfinished.First(); id >= 0; id = x.Unfinished.Next(id) {
		if t := x.Threads[id]; !t.daemon && t.HasArmedTimer() && !t.isPolling {
			return false
		}
	}
	return true
}

func (x *Execution) noteProgress() { x.idleExpiries, x.idleSince = 0, x.Time }

// Sleep makes the current goroutine wait for a while.
func (x *Execution) Sleep(s protocol.Site, duration int64) {
	t := x.Current
	if t.isPolling && t.repeats > patientPolls && !x.IsTimeExact() {
		duration = max(duration, min(t.sleep.Duration*9/8+1, int64(time.Second)))
	}
	t.sleep.IsSleep, t.timed = true, t.timed+1
	x.Arm(&t.sleep, duration)
	t.Timers = append(t.Timers[:0], &t.sleep)
	x.Await(s, nil, ForSignal)
	x.Affect(DependsOnAll)
}

// patientPolls is how often a loop may sleep and find nothing new before its sleeps get longer.
const patientPolls = 1000

// NoteClockRead records that the current goroutine's path may depend on the time.
func (x *Execution) NoteClockRead() {
	if x.Subject.IsTest {
		x.Affect(DependsOnAll) // it is no step of its own there
	}
	x.Current.clockReads++
	x.Current.Unseen++
}
