package sched

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/table"
)

// An Execution runs a program many times, reusing its memory.
type Execution struct {
	Subject protocol.Subject
	// Reached marks the sites of the steps taken so far, in any run.
	Reached []bool
	// DrewRandom reports whether any run drew a random number.
	DrewRandom bool
	// UsedTimers reports whether any run set a timer.
	UsedTimers bool
	// Presumed holds the loops that were taken for spins because they lasted so long.
	Presumed []protocol.Site
	// Places are those of the library's sites that have been shown.
	Places []protocol.Place
	// MayWaitForever says that the calls which wait may rightly do so for ever, in any way.
	MayWaitForever bool
	// IsContractUnknown says that any call may wait for ever, except on a lock that is lost or in a cycle.
	IsContractUnknown bool
	// StepLimit is where a run of a test ends. If it is below [MostSteps], that is a livelock.
	StepLimit int
	// Excuses, if it is not nil, says which kinds of failure end a run without counting.
	Excuses func(protocol.Kind) bool
	// StandingDoubt is one that every run starts with.
	StandingDoubt string

	spins        confirmedSpins
	instrumented map[string]bool // by import path
	callerHashes map[[12]uintptr]uint64
	pool         []*Thread // every coroutine made so far
	Unfinished   ThreadSet
	// waiting holds the threads whose next step may be impossible.
	waiting, enabled ThreadSet
	locations        table.Table[Location]
	// Taken and Choices are the steps and the choices of this run.
	Taken   []TakenStep
	Choices []int
	// places holds the location of each step taken, or nil.
	places []*Location
	tracer *tracer
	run
}

// run is the state that starts afresh each time.
type run struct {
	scheduler Scheduler
	Threads   []*Thread
	// next is the thread that the current one is handing over to.
	Current, next *Thread
	// Spawned reports that the code under test has started a goroutine or a timer.
	Spawned bool
	// Work is a measure of the run's length that is the same on any machine: about the number of its
	// plain accesses, with each step counted as several.
	Work int
	// Alone reports that main is ordered with everything else, so cannot race.
	Alone bool
	// neverParks lets spinning goroutines interleave freely.
	neverParks bool
	// windingDown reports that sleepers have been told to give up.
	windingDown bool
	// IsSerial has each goroutine run for as long as it can, with no choice left to the scheduler.
	IsSerial bool
	// HasPanicked reports that a call has, and may have left a lock held.
	HasPanicked bool
	// Draining reports that a test has returned, and only its leftover goroutines run.
	Draining     bool
	drainedSince int
	// HasRivals reports that a test has had two goroutines that could run at once. Until then, it makes no choices.
	HasRivals bool
	// IsDeviation reports that the choice being made costs a preemption, unless it is 0.
	IsDeviation bool
	// HasYielded reports that the thread which took the last step has used up its time slice.
	HasYielded bool
	timeState

	step        Step
	stamp       int64 // orders calls, returns and linearization points
	lastReturn  int   // len(Taken) when a call last returned
	lastRandom  int   // len(Taken) when a random number was last drawn
	lastSwitch  int   // len(Taken) when another thread last took over
	preemptions int
	iterations  int
	// A long test has been left to [RoundRobin] since so many steps, and so many events.
	fairSince, fairTraced int

	// Ending reports that the run is over, and its threads are being unwound.
	Ending  bool
	outcome Outcome
}

// An Outcome is how a run ended, if not in the ordinary way.
type Outcome struct {
	Failure *protocol.Failure
	// Doubt says what the run met that it cannot model.
	Doubt string
	// Abandoned reports that the run could not go on past it.
	Abandoned bool
	// FoundSpin reports that a loop was found to be a spin. Schedules now branch
	// differently, so a search must start over.
	FoundSpin bool
	// Truncated reports that the run stopped branching before the bound said so.
	Truncated bool
}

// New prepares to run code that makes the given claims.
func New(subject protocol.Subject) Execution {
	instrumented := map[string]bool{}
	for _, path := range subject.Packages {
		instrumented[path] = true
	}
	return Execution{Subject: subject, instrumented: instrumented, callerHashes: map[[12]uintptr]uint64{}}
}

// Run runs main as the first goroutine, until it returns or something goes wrong.
func (x *Execution) Run(scheduler Scheduler, main func()) Outcome {
	x.locations.Reset()
	x.Taken, x.places, x.Choices = x.Taken[:0], x.places[:0], x.Choices[:0]
	x.Unfinished, x.waiting = x.Unfinished[:0], x.waiting[:0]
	x.run = run{scheduler: scheduler, Threads: x.pool[:0], Alone: true, timeState: timeState{Expirable: x.Expirable[:0]}}
	x.outcome.Doubt = x.StandingDoubt

	x.next = x.newThread(main)
	for x.next != nil {
		t := x.next
		x.next = nil
		x.resume(t)
	}
	x.Ending = true
	const stepWork, threadWork = 8, 16
	x.Work += len(x.Taken)*(stepWork+len(x.Threads)/8) + len(x.Threads)*threadWork + x.iterations
	for id := x.Unfinished.First(); id >= 0; id = x.Unfinished.First() {
		x.resume(x.Threads[id])
	}
	return x.outcome
}

// unwinding is the panic that takes a goroutine out of the code under test.
type unwinding struct{}

// Stop ends the run. It does not return.
func (x *Execution) Stop() {
	x.Ending, x.next = true, nil
	panic(unwinding{})
}

// StopIfEnding goes on unwinding a goroutine whose deferred calls are running.
func (x *Execution) StopIfEnding() {
	if x.Ending {
		panic(unwinding{})
	}
}

// Fail ends the run with a violation. It does not return.
func (x *Execution) Fail(kind protocol.Kind, format string, args ...any) {
	x.record(kind, fmt.Sprintf(format, args...))
	x.Stop()
}

// FailAt is [Execution.Fail] for a violation that is about some plain accesses.
func (x *Execution) FailAt(sites []protocol.Site, kind protocol.Kind, format string, args ...any) {
	x.StopIfEnding()
	x.record(kind, fmt.Sprintf(format, args...))
	x.outcome.Failure.Sites = sites
	x.Stop()
}

// FailStarved ends a run whose scenario fixes the schedule, so that none is recorded.
// The trace is cut to the given length.
func (x *Execution) FailStarved(traced int, format string, args ...any) {
	x.Taken, x.preemptions = nil, 0
	x.cutTrace(traced)
	x.Note(0, "and so on")
	x.Fail(protocol.Starves, format, args...)
}

func (x *Execution) record(kind protocol.Kind, message string) {
	if x.Ending || x.Excuses != nil && x.Excuses(kind) {
		return
	}
	x.ShowCall(x.Current)
	schedule := protocol.Schedule{Choices: slices.Clone(x.Choices), Spins: slices.Clone(x.spins.inJob)}
	for _, step := range x.Taken {
		if last := len(schedule.Turns) - 1; last >= 0 && schedule.Turns[last].Thread == int(step.Thread) {
			schedule.Turns[last].Steps++
		} else {
			schedule.Turns = append(schedule.Turns, protocol.Turn{Thread: int(step.Thread), Steps: 1})
		}
	}
	x.outcome.Failure = &protocol.Failure{Kind: kind, Message: message, Schedule: schedule, Preemptions: x.preemptions}
}

// GiveUp ends the run without a verdict. It does not return.
func (x *Execution) GiveUp(format string, args ...any) {
	x.StopIfEnding()
	x.outcome.Doubt, x.outcome.Abandoned = fmt.Sprintf(format, args...), true
	x.Stop()
}

// NoteRandom records that a random number has been drawn, so chance may end a livelock.
func (x *Execution) NoteRandom() {
	x.DrewRandom, x.lastRandom = true, len(x.Taken)+1
	x.Current.Unseen++
}
