package sim

import (
	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/heap"
	"github.com/concgen/concgen/verify/internal/sim/memory"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A Site numbers a place in the source.
type Site = protocol.Site

// running is the execution in progress, if any.
var running *Execution

// engine is the [hook.Engine]. Its methods are with the models that they lead to.
type engine struct{}

// The code under test imports this package, so its initialization comes later.
func init() { hook.Sim, hook.Current = engine{}, hook.Initializing }

// An Execution runs a program many times, reusing its memory.
type Execution struct {
	memory.Checker
	sched.Execution
	undo *heap.UndoLog
	// loaded holds how often a location had changed when a thread last read it. Only
	// a trace needs that.
	loaded map[threadAt]int
	ranks  ranks
	// spareClocks are for the messages in channels.
	spareClocks []sched.VectorClock
	modelState
}

// modelState starts afresh in each run.
type modelState struct {
	clockState
	spareTimers []*timerThread
	// files orders reads of any file after earlier writes, as Go's race detector does.
	files                            sched.VectorClock
	watchesCollector, changedProcess bool
	// value is the call of a method of atomic.Value that is in progress.
	value valueCall
}

// New ends the program's initialization, and prepares to run code that makes the given claims.
// Each run starts from the state that there is now.
func New(subject protocol.Subject) *Execution {
	x := &Execution{undo: heap.NewUndoLog()}
	x.Execution = sched.New(subject)
	x.Checker = memory.NewChecker(&x.Execution, heap.NewWalker(subject.Packages))
	startup.end()
	return x
}

// Run runs main as the first goroutine, until it returns or something goes wrong.
func (x *Execution) Run(scheduler sched.Scheduler, main func()) sched.Outcome {
	if startup.doubt != "" {
		return sched.Outcome{Doubt: startup.doubt, Abandoned: true}
	}
	x.Checker.Reset()
	x.ranks.reset()
	x.modelState = modelState{}
	running = x
	outcome := x.Execution.Run(scheduler, startup.before(main))
	running = nil
	x.undo.Undo()
	if x.changedProcess {
		startup.restoreProcess()
	}
	return outcome
}

// Trace is [Execution.Run], and also returns what happened, with the plain accesses at some sites.
func (x *Execution) Trace(scheduler sched.Scheduler, main func(), accesses []Site) (sched.Outcome, []protocol.Event) {
	x.loaded = map[threadAt]int{}
	x.StartTrace(accesses)
	outcome := x.Run(scheduler, main)
	return outcome, x.StopTrace()
}

// Explore turns the hooks on, for a call of the code under test. Defer [hook.Resume] of its result.
func Explore() hook.Phase {
	was := hook.Current
	hook.Current = hook.Running
	return was
}

// Explored returns a function that calls body with the hooks on.
func Explored(body func()) func() {
	return func() {
		defer hook.Resume(Explore())
		body()
	}
}

// enter is for a hook that has turned the others off. It returns the execution, and the site.
func enter(s hook.Site) (*Execution, Site) { return running, running.Locate(Site(s)) }

// Running reports whether an execution is in progress.
func Running() bool { return running != nil }

// ThreadID numbers the current goroutine.
func ThreadID() int { return running.Current.ID }
