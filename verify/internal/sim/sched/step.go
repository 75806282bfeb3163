package sched

import "github.com/concgen/concgen/verify/internal/protocol"

// A Scheduler makes the decisions of a run.
type Scheduler interface {
	// Pick returns one of enabled, or of [Execution.Expirable]. current is the thread that took the last step
	// if it could take another, and otherwise -1.
	Pick(x *Execution, enabled ThreadSet, current int) int
	// Choose returns a number below options.
	Choose(x *Execution, options int) int
	// Took reports a finished step.
	Took(x *Execution, step Step)
	// Explores reports whether this is a search, or a replay of one. Such a run is
	// taken over if it seems not to end. An adversary's is left alone.
	Explores() bool
}

// Effects are what makes the order of two steps matter.
type Effects uint8

const (
	Writes     Effects = 1 << iota // to its location
	Calls                          // it is the first of a call
	Returns                        // it is the last of a call
	Linearizes                     // a linearization point holds in it
	// AlwaysBacktrack marks a step that may enable or disable another, or whose
	// effects depend on a choice.
	AlwaysBacktrack
	// DependsOnAll marks a step that involves more than one location.
	DependsOnAll
	// Enables marks a step that starts or wakes a goroutine, or is the first after that. It commutes
	// with others as any step does, but moving it can change the number of preemptions.
	Enables
)

// A Step is a synchronizing operation, and the plain code up to the next.
type Step struct {
	Thread   *Thread // nil between steps
	Location *Location
	Effects  Effects
}

// A TakenStep is what a run remembers of a [Step].
type TakenStep struct {
	Thread int32
	Site   int32
}

// A WaitKind is the condition under which a step is possible.
type WaitKind uint8

const (
	ForNothing  WaitKind = iota
	ForLock              // no thread holds the location
	ForReaders           // no reader holds it
	ForSignal            // another thread has set Signalled, or one of its timers has expired
	forChange            // something that the thread's loop reads has changed, or likewise
	forIdle              // no other thread can step
	forScenario          // the scenario's goroutines have finished
)

func (x *Execution) canStep(t *Thread) bool {
	switch t.Wait {
	case ForLock:
		return t.Location.Holder == nil
	case ForReaders:
		return len(t.Location.Readers) == 0
	case ForSignal:
		return t.Signalled || x.isWokenByTimer(t)
	case forChange:
		return x.neverParks || t.seesChange() || x.isWokenByTimer(t)
	case forIdle:
		return t.Signalled
	case forScenario:
		for _, other := range x.Threads[1:] {
			if !other.daemon && x.Unfinished.Has(other.ID) {
				return false
			}
		}
	}
	return true
}

// Await returns once the current thread is picked to take a step on l, which may
// be nil.
func (x *Execution) Await(site protocol.Site, l *Location, wait WaitKind) {
	x.StopIfEnding()
	t := x.Current
	t.Site, t.Location, t.Wait = site, l, wait
	if t.foldable > 0 && x.fold(t) {
		return
	}
	// Nearly half of all steps are main's, while there is nobody else to pick.
	if !x.Alone || x.Subject.IsTest || len(x.Taken)-x.lastReturn >= LongCall || wait != ForNothing && (wait != ForLock || l.Holder != nil) {
		x.awaitTurn(t)
	}
	t.Wait = ForNothing
	t.Steps++
	x.step = Step{Thread: t, Location: l}
	if t.wasTimed {
		x.step.Effects, t.wasTimed = DependsOnAll, false
	}
	x.Taken = append(x.Taken, TakenStep{int32(t.ID), int32(site)})
	x.places = append(x.places, t.Location)
	x.Reach(site)
	if call := t.Call; call != nil {
		if call.Began == 0 {
			x.begin(call)
		}
		if l != nil {
			x.count(call)
		}
	}
}

func (x *Execution) awaitTurn(t *Thread) {
	isWaiting := t.Wait != ForNothing
	if isWaiting {
		x.waiting.Add(t.ID)
	}
	next := t.parent
	t.parent = nil
	if next == nil {
		next = x.schedule()
	}
	if next != t {
		x.handOver(next)
	}
	if isWaiting {
		x.waiting.Remove(t.ID)
		t.Signalled, t.wasTimed, t.Timers = false, len(t.Timers) > 0, t.Timers[:0]
	}
	if x.idleExpiries > 0 && x.Subject.IsTest && !t.daemon && !t.isPolling {
		x.noteProgress()
	}
}

// Affect adds to the effects of the step in progress.
func (x *Execution) Affect(e Effects) { x.step.Effects |= e }

// Reach marks a site as reached.
func (x *Execution) Reach(site protocol.Site) {
	if site < 0 {
		return
	}
	for int(site) >= len(x.Reached) {
		x.Reached = append(x.Reached, false)
	}
	x.Reached[site] = true
}

// schedule ends the step in progress, and picks the thread that takes the next.
func (x *Execution) schedule() *Thread {
	if x.Subject.Fairness == protocol.FIFO {
		x.noteWaiters()
	}
	if x.step.Thread != nil {
		x.scheduler.Took(x, x.step)
		x.step.Thread = nil
	}
	if x.Subject.IsTest {
		x.watchLongTest()
	} else if len(x.Taken)-x.lastReturn >= LongCall {
		x.watchLongCall()
	}
	for !x.findEnabled() {
		if t := x.idleWaiter(); t != nil {
			return t
		} else if !x.passIdleTime() {
			return x.checkDeadlock()
		}
	}
	current := x.Current.ID
	x.HasYielded = x.Subject.IsTest && len(x.Taken)-x.lastSwitch >= timeSlice && x.enabled.Has(current) && x.enabled.Count() > 1
	if x.HasYielded {
		x.enabled.Remove(current)
	}
	if !x.enabled.Has(current) {
		current = -1
	}
	next := current
	if !x.IsSerial || len(x.Taken)-x.lastReturn >= LongCall {
		next = x.scheduler.Pick(x, x.enabled, current)
	} else if current < 0 {
		next = x.enabled.First()
	}
	if next == current {
		return x.Current
	}
	x.lastSwitch = len(x.Taken)
	isEarly := x.Expirable.Has(next)
	if isEarly {
		x.expireEarly(x.Threads[next])
	}
	if isEarly || current >= 0 {
		x.preemptions++
		x.notePreemption()
	}
	return x.Threads[next]
}

// Default returns the thread that runs when the last cannot go on, unless a schedule says otherwise.
// A test's take turns, so that two which keep waking each other do not starve the rest.
func (x *Execution) Default(enabled ThreadSet) int {
	if x.Subject.IsTest {
		return enabled.After(x.Current.ID)
	}
	return enabled.First()
}

// timeSlice is how many steps in a row a goroutine of a test may take while others could run.
const timeSlice = 1000

// findEnabled reports whether any thread can step.
func (x *Execution) findEnabled() bool {
	x.enabled.Assign(x.Unfinished)
	if len(x.Expirable) > 0 {
		x.Expirable = x.Expirable[:0]
	}
	awaitsTimer := false
	for id := x.waiting.First(); id >= 0; id = x.waiting.Next(id) {
		t := x.Threads[id]
		if x.canStep(t) {
			continue
		}
		x.enabled.Remove(id)
		if t.HasArmedTimer() {
			awaitsTimer = true
		} else if t.Call != nil && t.Call.Claim.Progress > protocol.Blocking {
			x.failBlocked(t)
		}
	}
	isAnyEnabled := x.enabled.First() >= 0
	if awaitsTimer && isAnyEnabled {
		x.findExpirable(x.enabled)
	}
	return isAnyEnabled
}

// idleWaiter returns the newest thread that waits for all others to be unable to step, or nil.
func (x *Execution) idleWaiter() (waiter *Thread) {
	for id := x.waiting.First(); id >= 0; id = x.waiting.Next(id) {
		if x.Threads[id].Wait == forIdle {
			waiter = x.Threads[id]
		}
	}
	return waiter
}

// Choose makes a choice that Go leaves open, such as among a select's cases.
func (x *Execution) Choose(options int) int {
	x.StopIfEnding()
	if options < 2 {
		return 0
	}
	x.Current.Unseen++
	if t := x.Current; t.repeats > 0 {
		// Branching at each iteration of a spin would never end. Take turns instead,
		// so that a way out is not passed over for ever.
		return t.repeats % options
	} else if x.Subject.IsTest && !x.HasRivals {
		return int(Mix(Mix(uint64(len(x.Taken)))) % uint64(options))
	}
	x.step.Effects |= AlwaysBacktrack
	choice := x.scheduler.Choose(x, options)
	x.Choices = append(x.Choices, choice)
	return choice
}

// Deviate is [Execution.Choose] for where any choice but 0 is an unusual one. In a test, that
// counts as a preemption.
func (x *Execution) Deviate(options int) int {
	if x.IsSerial && x.IsContractUnknown {
		return 0 // such calls are many, and only set up or inspect
	} else if !x.Subject.IsTest {
		return x.Choose(options)
	} else if x.Current.repeats > 0 || x.Draining || !x.HasRivals {
		return 0
	}
	x.IsDeviation = true
	choice := x.Choose(options)
	x.IsDeviation = false
	if choice != 0 {
		x.preemptions++
	}
	return choice
}

// Pause is a step that does nothing, where other goroutines may run.
func (x *Execution) Pause() { x.Await(0, nil, ForNothing) }
