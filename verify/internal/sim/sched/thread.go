package sched

import (
	"bytes"
	"fmt"
	"iter"
	"runtime/debug"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// MaxThreads is the most goroutines that one run may start.
const MaxThreads = 1 << 14

// A Thread is a goroutine of the program. Its coroutine serves run after run.
type Thread struct {
	ID     int
	resume func() (struct{}, bool)
	yield  func(struct{}) bool
	// hasExited reports that its goroutine has called runtime.Goexit, and needs replacing.
	hasExited bool
	watched   []watch

	Clock VectorClock
	// WakeClock is what the thread acquires when it wakes.
	WakeClock VectorClock
	// Timers are those that can end its next wait.
	Timers []*Timer
	threadRun
}

// threadRun is the part of a thread that lasts for one run.
type threadRun struct {
	body func()
	// parent is set until the thread reaches its first step, and hands back.
	parent *Thread
	// daemon marks a goroutine that the code under test started, which it did at StartedAt.
	daemon    bool
	StartedAt protocol.Site
	// IsSpare marks one that only waits to run a timer's function.
	IsSpare bool
	// IsJoining marks one that waits for a subtest, or for its parent to return.
	IsJoining bool
	// Steps counts those that it has taken.
	Steps int
	Heritage

	// The step that the thread will take next.
	Site      protocol.Site
	Location  *Location
	Wait      WaitKind
	Signalled bool
	sleep     Timer
	// wasTimed reports that a timer could have ended its last wait.
	wasTimed bool

	// InScheme counts the allocate and reclaim functions that it is in, and Unordered the reasons why
	// its atomic steps order nothing.
	InScheme, Unordered int32
	// Draws counts its random numbers.
	Draws int32
	Swap  SwapResult

	// Call is the one in progress, or nil.
	Call *Call
	loopState
}

// A Heritage is what a goroutine passes on to those that it starts.
type Heritage struct {
	// IsBackground marks one that initialization started.
	IsBackground bool
	Bubble       *Bubble
}

// A Bubble is one of package synctest's. Its clock starts at the time of its Origin.
type Bubble struct{ Origin int64 }

// A SwapResult is how a goroutine's last compare-and-swap ended.
type SwapResult uint8

const (
	NoSwap SwapResult = iota
	SwapFailed
	SwapSucceeded
)

func (t *Thread) String() string { return protocol.ThreadName(t.ID) }

// IsDaemon reports whether the code under test started the goroutine.
func (t *Thread) IsDaemon() bool { return t.daemon }

func (x *Execution) newThread(body func()) *Thread {
	id := len(x.Threads)
	if id == len(x.pool) {
		x.pool = append(x.pool, &Thread{ID: id})
	}
	x.Threads = x.pool[:id+1]
	t := x.Threads[id]
	if t.resume == nil {
		t.resume, _ = iter.Pull(func(yield func(struct{}) bool) {
			t.yield = yield
			for x.runThread(t); yield(struct{}{}); x.runThread(t) {
			}
		})
	}
	t.threadRun = threadRun{body: body}
	t.watched, t.Timers, t.WakeClock, t.Clock = t.watched[:0], t.Timers[:0], t.WakeClock[:0], t.Clock[:0]
	for range id {
		t.Clock = append(t.Clock, 0)
	}
	t.Clock = append(t.Clock, 1)
	x.Unfinished.Add(id)
	return t
}

// NextThreadID is the number that the next goroutine to start will have.
func (x *Execution) NextThreadID() int { return len(x.Threads) }

// resume runs a thread until it hands over.
func (x *Execution) resume(t *Thread) {
	x.Current = t
	t.resume()
	if !t.hasExited {
		return
	}
	// Goexit spreads to whichever goroutine resumes the coroutine.
	gone := make(chan struct{})
	go func() {
		defer close(gone)
		t.resume()
	}()
	<-gone
	t.resume, t.hasExited = nil, false
}

func (x *Execution) runThread(t *Thread) {
	hasReturned := false
	defer func() {
		if !hasReturned {
			x.finish(t)
			t.hasExited = true
			t.yield(struct{}{})
		}
	}()
	x.runBody(t)
	hasReturned = true
	x.finish(t)
}

// IsOnThread reports whether the caller is a goroutine of the run. Parts of the library that are not
// explored may start real ones, which must not end it.
func IsOnThread() bool {
	return bytes.Contains(debug.Stack(), []byte("sched.(*Execution).runBody"))
}

func (x *Execution) runBody(t *Thread) {
	defer func() {
		if value := recover(); value != nil && !x.Ending {
			x.record(protocol.Panic, fmt.Sprintf("%v panics%s: %v", t, x.PanicPlace(), value))
			x.Ending, x.next = true, nil
		}
	}()
	t.body()
}

// finish picks the thread that follows one that has ended.
func (x *Execution) finish(t *Thread) {
	x.Unfinished.Remove(t.ID)
	defer func() {
		if value := recover(); value != nil && value != (unwinding{}) {
			panic(value)
		}
	}()
	switch {
	case x.Ending:
	case t.Call != nil:
		x.Fail(protocol.Panic, "%v calls runtime.Goexit in its %s", t, t.Call.Claim.Name)
	case t.parent != nil:
		x.next = t.parent
	case t.ID != 0:
		x.next = x.schedule()
	}
}

// start runs a new thread up to its first step. What it does until then is
// ordered after its parent and before nothing, so its timing cannot matter.
func (x *Execution) start(s protocol.Site, body func(), daemon bool) *Thread {
	x.StopIfEnding()
	if len(x.Threads) == MaxThreads {
		x.GiveUp("%v: one run starts more than %d goroutines, which is too many to explore", x.Pinpoint(s), MaxThreads)
	}
	parent, child := x.Current, x.newThread(body)
	child.parent, child.daemon, child.StartedAt = parent, daemon, s
	child.Heritage = parent.Heritage
	parent.Unseen++
	x.Release(&child.Clock)
	x.Alone = false
	x.handOver(child)
	return child
}

func (x *Execution) handOver(next *Thread) {
	x.next = next
	x.Current.yield(struct{}{})
	x.StopIfEnding()
}

// Spawn starts a goroutine for the code under test.
func (x *Execution) Spawn(s protocol.Site, body func()) *Thread {
	if x.Tracing() {
		x.Note(s, "starts "+protocol.ThreadName(len(x.Threads)))
	}
	x.HasRivals = true
	return x.SpawnQuietly(s, body, true)
}

// SpawnQuietly is [Execution.Spawn] with no line in the trace. A daemon is a goroutine that the
// run does not wait for.
func (x *Execution) SpawnQuietly(s protocol.Site, body func(), daemon bool) *Thread {
	x.Spawned = true
	x.step.Effects |= Enables
	return x.start(s, body, daemon)
}

// Parallel runs the goroutines of a scenario, and waits for them. It returns false
// if some are asleep in calls that may wait, with nobody left to wake them. The
// caller must then fail the run, or call [Execution.WindDown].
func (x *Execution) Parallel(bodies []func()) (finished bool) {
	for _, body := range bodies {
		x.start(0, body, false)
	}
	return x.joinScenario()
}

func (x *Execution) joinScenario() (finished bool) {
	x.Await(0, nil, forScenario)
	for _, t := range x.Threads {
		if !t.daemon && x.Unfinished.Has(t.ID) && t.ID != 0 {
			return false
		} else if !t.daemon {
			x.Acquire(t.Clock)
		}
	}
	x.Alone = !x.Spawned
	return true
}

// WindDown calls wake, and waits for the sleepers without exploring how they end.
func (x *Execution) WindDown(wake func()) {
	x.StopExploring()
	x.windingDown, x.IsSerial = true, false
	x.noteProgress()
	wake()
	x.joinScenario()
}

// StopExploring leaves the rest of a run, which cannot matter to a search, to [RoundRobin].
func (x *Execution) StopExploring() {
	truncated := x.outcome.Truncated
	x.finishFairly()
	x.outcome.Truncated = truncated
}

// Drain is for when a test has returned. What its goroutines do now must not go on for ever.
func (x *Execution) Drain() { x.Draining, x.drainedSince = true, len(x.Taken) }

// AwaitIdle returns once no other goroutine can run, before any time passes, or once another
// has set the current one's Signalled.
func (x *Execution) AwaitIdle(s protocol.Site) {
	x.Await(s, nil, forIdle)
	x.Affect(DependsOnAll)
}

// ShowSleeper traces a goroutine's wait, and returns where it is.
func (x *Execution) ShowSleeper(id int) protocol.Site {
	x.noteWait(x.Threads[id])
	return x.Threads[id].Site
}
