// Package protocol is what the model checker and its workers say to each other.
//
// A worker is a program built from the code under test. It reads a [Subject] and
// then one [Job] a line, as JSON, and answers each with a [Result].
package protocol

import (
	"slices"
	"strconv"
	"time"

	"github.com/concgen/concgen/internal/support/model"
)

// Marker starts each line that a worker means as an answer, since the code under
// test may print too.
const Marker = "\x00concgen "

// A Level is a progress guarantee. Each promises all that the lower ones do.
type Level int

const (
	Blocking Level = iota
	ObstructionFree
	LockFree
	WaitFree
	BoundedWaitFree
)

// A Fairness is a guarantee about waiters. Each promises all that the lower ones do.
type Fairness int

const (
	Unfair Fairness = iota
	StarvationFree
	FIFO
)

// A Subject is what the code under test claims.
type Subject struct {
	Structure string
	Scheme    string
	Claims    map[string]Claim
	Fairness  Fairness
	// HasWaitingEnds reports that it is a container whose puts and takes can wait.
	HasWaitingEnds bool
	// DerivesContexts reports that it needs the library's own contexts.
	DerivesContexts bool
	// Releases reports that it calls the release function that it is given.
	Releases bool
	// Elements is how many distinct elements the scenarios need.
	Elements int
	// Packages lists the import paths outside the standard library.
	Packages []string
	// Keys is how many distinct keys they need.
	Keys int
	// HoldsAcrossCalls reports that a call may rightly return with a lock held.
	HoldsAcrossCalls bool
	// Observers lists the methods of a custom structure that return something.
	Observers []string
	// IsTest reports that it is a package's tests, and no structure.
	IsTest bool
	// For tests: ChecksLeaks makes a leaked goroutine a violation, Subtests holds a pattern for each
	// level of them, and TempDir is where their temporary folders go.
	ChecksLeaks bool
	Subtests    []string
	TempDir     string
}

// These are bounds that a report states.
const (
	// EarlyExpiries is how often in a run a timer may expire while a goroutine could run.
	EarlyExpiries = 2
	// ShortTimeout is the longest timer of a test that may do so.
	ShortTimeout = 100 * time.Millisecond
	// ConfirmRepeats is how long a loop that counts must repeat to be taken for a spin, and
	// VariantRepeats how long it then must under other limits.
	ConfirmRepeats, VariantRepeats = 1 << 21, 1 << 17
)

// ServesSleepersFirst reports whether its sleepers at each end are served before newcomers.
func (s *Subject) ServesSleepersFirst() bool { return s.Fairness == FIFO && s.HasWaitingEnds }

// A Claim is what one operation promises.
type Claim struct {
	Name     string
	Progress Level
	// Waits marks an operation that may sleep until another call lets it go on.
	Waits bool
	// IsUnmodelled marks a method that the structure's model does not have.
	IsUnmodelled bool
	// Calls words each variant of such a method.
	Calls []string
	// Overtakes reports that calls in progress at its point may take effect just before it.
	Overtakes bool
	Steps     int // the most atomic steps in a call, or 0 if it does not say
	// Outcomes are those for a true and a false result. One is empty if it has
	// no annotated point.
	WhenTrue, WhenFalse string
}

// Wording words a call of a method that has no model.
func (c *Claim) Wording(op model.Operation) string {
	return c.Calls[min(max(op.Key, 1), len(c.Calls))-1]
}

// A Scenario is a small concurrent test.
type Scenario struct {
	Capacity int  // 0 for unbounded
	Handles  bool // each goroutine uses a handle of its own
	// Zero starts from the type's zero value, and not from its constructor.
	Zero bool
	// Soak ends each run with a long stretch of steady use.
	Soak bool
	// Endures has each goroutine repeat its operations for a long time, in fair time slices.
	Endures bool
	// Panics has the first goroutine begin with a call that must panic. That is its first
	// operation with a function that panics, or giving back permits that it has not taken.
	Panics bool
	// Ballast is so many keys beyond the usual ones that are put in first, of which the first
	// Unloaded are taken out again.
	Ballast, Unloaded int
	// Probes is how far to fill the structure and empty it again, to find its thresholds.
	Probes int
	// KeyOffset is how far from 1 and 2 the keys are that the goroutines are to be given.
	KeyOffset int
	Setup     []model.Operation
	Threads   [][]model.Operation
	// Adversary, if set, has the second goroutine repeat its operations for as
	// long as the first is running. Against a waiter, all but the victim do.
	Adversary *Adversary
}

// A Threshold is a size at which a call first reaches some steps: the call after so many have put
// something in, and so many taken it out again.
type Threshold struct {
	Puts, Takes int
	Sites       []Site
}

// An Adversary lets its victim take Lead steps, and then completes Burst
// operations before every Stride steps of the victim's.
type Adversary struct {
	Lead, Stride, Burst int
	// Victim is its place among the goroutines, if it is a waiter.
	Victim int
}

// StarvesWaiter reports whether the scenario tries to keep a waiter from ever getting its permits.
func (s Scenario) StarvesWaiter(subject Subject) bool {
	return s.Adversary != nil && subject.Fairness != Unfair && !subject.HasWaitingEnds && subject.Claims[s.Threads[s.Adversary.Victim][0].Kind].Waits
}

// A Strategy is a way of picking schedules.
type Strategy string

const (
	Exhaustive Strategy = "exhaustive"
	// Complete is like Exhaustive with no bound, for tests. It leaves out more.
	Complete Strategy = "complete"
	// These three are random. Sampled is probabilistic concurrency testing.
	Sampled      Strategy = "sampled"
	PartialOrder Strategy = "partial order"
	RandomWalk   Strategy = "random walk"
	Starving     Strategy = "starving"
	// Shrinking looks for a simpler schedule than the job's, which must fail.
	Shrinking Strategy = "shrinking"
	Replayed  Strategy = "replayed"
)

// Unbounded is the preemption bound that allows every schedule.
const Unbounded = 1 << 30

// A Job asks for some schedules of one scenario.
type Job struct {
	Scenario Scenario
	// Test names a test to run in place of a scenario, for at most StepLimit steps.
	Test      string
	StepLimit int
	Strategy  Strategy
	// Bound is the most preemptions in an exhaustive search, and the number of
	// priority changes in a sampled one.
	Bound int
	// Limit is the most schedules to run.
	Limit int
	// Work, if it is not zero, ends the job once its runs have been so long in all.
	Work int
	// Deadline, in Unix nanoseconds, stops the job early if it is not zero.
	Deadline     int64
	Seed         uint64
	Unreduced    bool
	IgnorePoints bool
	Schedule     Schedule // to replay
}

// A Schedule fixes every decision in one run.
type Schedule struct {
	Turns   []Turn
	Choices []int
	// Spins identifies the loops that were known to wait for other goroutines.
	Spins []uint32
}

// A Turn is some consecutive steps of one goroutine.
type Turn struct{ Thread, Steps int }

// A Result is what came of a job.
type Result struct {
	Schedules int
	// Complete reports that no schedule within the job's bound was left out.
	Complete bool
	// Unbounded reports that the bound left none out either.
	Unbounded bool
	// IsCrowded reports that a scenario started too many goroutines for a search, and was sampled instead.
	IsCrowded bool
	// Work is the length of all its runs. Steps and Goroutines are the most in any.
	Work, Steps, Goroutines int
	// Thresholds are what a probe has found.
	Thresholds []Threshold
	Failure    *Failure
	// Doubt, if set, is why the job's silence means nothing.
	Doubt string
	// Log is a test's, in a replay. IsSkipped reports that its last run skipped.
	Log       []string
	IsSkipped bool
	// Notes say where less was checked than one might expect.
	Notes []string
	// Reached lists the steps taken, and the points at which a call took effect.
	Reached []Site
	// MostSteps is the largest number of atomic steps in a call, by operation.
	MostSteps map[string]int
	// Distinct is how many different elements there were to use.
	Distinct int
	// Random reports that the code drew random numbers, which are only sampled.
	Random bool
	// UsedTimers reports that it set a timer, and Presumed lists its loops that were taken for spins.
	UsedTimers bool
	Presumed   []Site
	// Places are those that its sites refer to.
	Places []Place
	Trace  []Event // of a replay
}

// A Kind is a class of violation.
type Kind string

const (
	NotLinearizable Kind = "not linearizable"
	NotExclusive    Kind = "no mutual exclusion"
	WrongPoint      Kind = "wrong linearization point"
	DataRace        Kind = "data race"
	UseAfterReclaim Kind = "use after reclaim"
	DoubleRetire    Kind = "double retire"
	StillLinked     Kind = "retired node still linked"
	BadIteration    Kind = "wrong iteration"
	Leak            Kind = "leak"
	Deadlock        Kind = "deadlock"
	LostWakeUp      Kind = "lost wake-up"
	Livelock        Kind = "livelock"
	Panic           Kind = "panic"
	MishandledPanic Kind = "mishandled panic"
	Blocks          Kind = "blocking"
	Starves         Kind = "starvation"
	Overtakes       Kind = "overtaking"
	EarlyDeparture  Kind = "early departure"
	TooManySteps    Kind = "step bound exceeded"
	TestFailed      Kind = "failed test"
	LeakedGoroutine Kind = "leaked goroutine"
)

// A Failure is a violation, and how to see it again.
type Failure struct {
	Kind    Kind
	Message string
	// Sites are the plain accesses that the message is about.
	Sites       []Site
	Schedule    Schedule
	Preemptions int
}

// An EventKind says what an [Event] shows.
type EventKind string

const (
	Called   EventKind = "call"
	Returned EventKind = "return"
	Stepped  EventKind = "step"
	Accessed EventKind = "access"
	Noted    EventKind = "note"
)

// An Event is one line of a trace.
type Event struct {
	Thread int
	Kind   EventKind
	Site   Site
	Text   string
	// CallerFile and CallerLine are where the function holding Site was called.
	CallerFile string
	CallerLine int
	// ABA marks a compare-and-swap whose value had changed and changed back.
	ABA bool
	// Preempts marks the first event after a preemption.
	Preempts bool
}

// ThreadName names a goroutine in reports. The first sets the scenario up.
func ThreadName(id int) string {
	if id == 0 {
		return "main"
	}
	return "G" + strconv.Itoa(id)
}

// Keys is how many keys the scenarios of keyed structures use, numbered from 1.
const Keys = 6

// CancelledBy returns the goroutine whose context another's cancel ends: the first that has one of the
// cancellable kinds of call. It returns -1 if there is none.
func (s Scenario) CancelledBy(canceller int, cancellable []string) int {
	for i, ops := range s.Threads {
		if i != canceller && slices.ContainsFunc(ops, func(op model.Operation) bool { return slices.Contains(cancellable, op.Kind) }) {
			return i
		}
	}
	return -1
}
