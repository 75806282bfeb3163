package sim

import (
	"slices"
	"time"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/protocol"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// No goroutine is promised any speed. So in a scenario, sleeping orders nothing, and each reading of
// the clock is a millisecond after the last. Once in a run it may leap, as if everything had stalled,
// and once it may stand still. In a test a reading takes a microsecond, and may equal the last if that
// was another goroutine's.

// firstSecond is the start of 2000, as in a synctest bubble.
const firstSecond = 946684800

type clockState struct {
	hasLeapt, hasTied bool
	readings          int
	lastReader        *sched.Thread
	lastReading       int64
}

// mostTestTies is how many of a test's readings are tried as equal to the last.
const mostTestTies = 8

func (engine) Now(s hook.Site) int64 {
	x := running
	if x == nil {
		return startup.time
	}
	defer hook.Resume(hook.Suspend())
	x.NoteClockRead()
	switch {
	case x.IsTimeExact():
	case x.Subject.IsTest:
		x.readInTest()
	default:
		x.readInScenario(x.Locate(Site(s)))
	}
	x.readings, x.lastReader, x.lastReading = x.readings+1, x.Current, x.Time
	return x.reading(x.Time)
}

// reading returns a time as the current goroutine's clock shows it.
func (x *Execution) reading(when int64) int64 {
	if bubble := x.Current.Bubble; bubble != nil {
		return when - bubble.Origin
	}
	return startup.time + when
}

func (x *Execution) readInTest() {
	if x.lastReader != nil && x.lastReader != x.Current && x.readings <= mostTestTies && x.Time-x.lastReading < int64(10*time.Microsecond) && x.Deviate(2) == 1 {
		x.Time = x.lastReading
		x.Note(x.Locate(-1), "the clock reads the same as last time")
	} else {
		x.Time += int64(time.Microsecond)
	}
}

func (x *Execution) readInScenario(s Site) {
	const leap = 1000 * time.Hour
	l := x.synchronize(s, sched.TimeAddress, sched.ForNothing)
	x.updateAndTrace(s, l, 0, "")
	step := time.Millisecond
	if x.Time > 0 && !x.hasLeapt && !x.hasTied {
		switch x.Deviate(3) {
		case 1:
			step, x.hasLeapt = leap+step, true
			x.Note(s, "a long time has passed")
		case 2:
			step, x.hasTied = 0, true
			x.Note(s, "the clock has not moved")
		}
	}
	x.Time += int64(step)
}

func (engine) Sleep(s hook.Site, duration int64) {
	x := running
	if x == nil {
		startup.sleep(duration)
		return
	} else if duration <= 0 {
		return
	}
	defer hook.Resume(hook.Suspend())
	if x.Subject.IsTest || x.Current.IsDaemon() {
		site := x.Locate(Site(s))
		x.Sleep(site, duration)
		x.TraceStep(site, "wakes")
	} else {
		// It takes no step, since others may run before the next one anyway.
		x.Time += duration
		x.Affect(sched.DependsOnAll)
	}
}

type timerState struct {
	sched.Timer
	site     Site
	location *sched.Location
	// clock orders an expiry after the timer was set.
	clock sched.VectorClock
	// buffer is its channel, if that can hold a stale value.
	buffer *channelState
	// For AfterFunc:
	body   func()
	runner *timerThread
}

// A timerThread waits to run the function of a timer. If that is stopped, another may have the thread.
type timerThread struct {
	thread *sched.Thread
	timer  *timerState
}

func isFunction(target any) bool {
	_, ok := target.(func())
	return ok
}

func (engine) NewTimer(s hook.Site, t hook.Timer) {
	if running == nil {
		startup.timers = append(startup.timers, heldTimer{t, Site(s), true})
		return
	}
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	x.newTimer(site, t, true)
}

func (x *Execution) newTimer(s Site, t hook.Timer, isArmed bool) {
	l := x.Location(t.Address)
	timer := &timerState{site: s, location: l}
	l.State, l.IsTimer = timer, true
	if isFunction(t.Target) {
		timer.body = t.Target.(func())
	} else {
		l, channel := x.channel(t.Target)
		channel.timer, l.IsTimer = timer, true
		if t.IsBuffered {
			timer.buffer = channel
		}
	}
	if isArmed {
		x.arm(timer, t.Duration, t.Period)
	}
}

func (x *Execution) arm(timer *timerState, duration, period int64) {
	timer.Repeats = period > 0
	x.Arm(&timer.Timer, duration)
	x.Release(&timer.clock)
	if timer.body == nil || timer.runner != nil {
		return
	}
	x.HasRivals = x.HasRivals || duration <= int64(protocol.ShortTimeout)
	if last := len(x.spareTimers) - 1; last >= 0 {
		timer.runner, x.spareTimers = x.spareTimers[last], x.spareTimers[:last]
		t := timer.runner.thread
		timer.runner.timer, t.Timers = timer, append(t.Timers[:0], &timer.Timer)
		t.Site, t.StartedAt, t.Location, t.Heritage = timer.site, timer.site, timer.location, x.Current.Heritage
		return
	}
	runner := &timerThread{timer: timer}
	timer.runner = runner
	runner.thread = x.SpawnQuietly(timer.site, func() { x.runTimer(runner) }, true)
}

func (x *Execution) runTimer(runner *timerThread) {
	t := x.Current
	t.IsSpare, t.Timers = true, append(t.Timers, &runner.timer.Timer)
	x.Await(runner.timer.site, runner.timer.location, sched.ForSignal)
	timer := runner.timer
	t.IsSpare, timer.runner, x.HasRivals = false, nil, true
	x.Restart(timer.clock)
	x.fire(timer)
	x.updateAndTrace(timer.site, timer.location, timer.location.Value+1, "expires")
	Explored(timer.body)()
}

// fire is for a timer that is due. It returns the time to send.
func (x *Execution) fire(timer *timerState) time.Time {
	when := min(x.Deadline(&timer.Timer), x.Time)
	timer.IsArmed = false
	if timer.Repeats {
		x.Rearm(&timer.Timer)
	}
	x.Affect(sched.DependsOnAll)
	return time.Unix(firstSecond, x.reading(when))
}

// bufferTick puts the time in an old-style timer's channel, if the timer has expired by now.
func (x *Execution) bufferTick(timer *timerState) {
	if timer.buffer == nil || len(timer.buffer.buffer) > 0 {
		return
	}
	x.MayHaveExpired([]*sched.Timer{&timer.Timer})
	if !x.IsDue(&timer.Timer) {
		return
	}
	tick := message{x.fire(timer), slices.Clone(timer.clock)}
	timer.buffer.buffer = append(timer.buffer.buffer, tick)
	if c := timer.buffer.partner(true); c != nil {
		x.dequeue(c, c.waiter.thread)
		c.waiter.chosen = c
		x.wake(c.waiter.thread)
	}
}

func (engine) SetTimer(s hook.Site, p unsafe.Pointer, duration, period int64) (wasArmed bool) {
	if running == nil {
		return startup.setTimer(p, duration, period)
	}
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	l := x.synchronize(site, p, sched.ForNothing)
	timer, known := l.State.(*timerState)
	if !known {
		x.unmodelled(site, "a timer that was copied or made elsewhere")
	}
	x.Affect(sched.DependsOnAll)
	x.bufferTick(timer)
	x.updateAndTrace(site, l, l.Value, "")
	if timer.runner != nil && x.Subject.IsTest && x.Time > x.Deadline(&timer.Timer) && timer.IsArmed && timer.Duration > 0 {
		// Its time is past, so the runtime has started its function.
		x.detach(timer)
	}
	wasArmed, timer.IsArmed = timer.IsArmed, false
	if duration >= 0 {
		x.arm(timer, duration, period)
	} else if timer.runner != nil {
		x.spareTimers, timer.runner = append(x.spareTimers, timer.runner), nil
	}
	return wasArmed
}

// detach leaves a timer's thread with a copy that has expired.
func (x *Execution) detach(timer *timerState) {
	expired := *timer
	expired.clock = slices.Clone(timer.clock)
	timer.runner.timer, timer.runner.thread.Timers[0] = &expired, &expired.Timer
	timer.runner, timer.IsArmed = nil, false
}
