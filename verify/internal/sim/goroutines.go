package sim

import (
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

func (engine) Go(s hook.Site, body func()) {
	if running == nil {
		startup.hold(Site(s), body)
		return
	}
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	x.Spawn(site, Explored(body))
}

func (engine) Goroutines() (count int) {
	if running == nil {
		return 1 + len(startup.goroutines)
	}
	defer hook.Resume(hook.Suspend())
	x := running
	// A goroutine's end takes no step, so others must have the chance to get there.
	x.Await(0, x.Location(goroutineCount), sched.ForNothing)
	x.Affect(sched.DependsOnAll)
	for id := x.Unfinished.First(); id >= 0; id = x.Unfinished.Next(id) {
		count += int(bit(!x.Threads[id].IsSpare))
	}
	x.Current.Unseen++
	return count
}

var goroutineCount = unsafe.Pointer(new(byte))

// Yield takes no step in a run, since others may run before the next one anyway.
func (engine) Yield() {
	if running == nil {
		startup.release()
	}
}

// The hook's room for a loop must be enough.
var _ [unsafe.Sizeof(hook.Loop{}) - unsafe.Sizeof(sched.Loop{})]byte

func (engine) Iterate(room *hook.Loop, s hook.Site, kind hook.LoopKind, limits uint64) {
	x, l := running, (*sched.Loop)(unsafe.Pointer(room))
	// With nobody to disturb it, a retry loop ends in its first iteration.
	if x.Alone && !l.HasBegun {
		l.HasBegun = true
		return
	}
	defer hook.Resume(hook.Suspend())
	x.Iterate(l, Site(s), kind, limits)
}

func (engine) Reach(s hook.Site) { running.Reach(Site(s)) }

func (engine) Fatal(s hook.Site, message string) {
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	x.fatal(site, message)
}

// EndsProgram is in the message of a fatal error.
const EndsProgram = "ends the program"

// fatal is for the runtime's errors that no recover can stop. It does not return.
func (x *Execution) fatal(s Site, message string) {
	x.Fail(protocol.Panic, "%v "+EndsProgram+" at %v: %s", x.Current, s, message)
}

func (engine) Unmodelled(s hook.Site, what string) {
	defer hook.Resume(hook.Suspend())
	if running != nil && sched.IsOnThread() {
		running.unmodelled(Site(s), what)
	}
}

// unmodelled ends the run before the code does something that cannot be controlled.
func (x *Execution) unmodelled(s Site, what string) {
	x.GiveUp("%v: %s is not modelled", x.Pinpoint(s), what)
}

func (engine) Notice(s hook.Site, what hook.Event) {
	x := running
	if x == nil {
		return
	}
	defer hook.Resume(hook.Suspend())
	switch what {
	case hook.WatchesCollector:
		x.watchesCollector = true
	case hook.Collects:
		if x.watchesCollector {
			x.unmodelled(Site(s), "waiting for the collector to free something")
		}
	case hook.ChangesProcess:
		x.changedProcess = true
		x.Affect(sched.DependsOnAll)
	case hook.ReadsFile:
		x.Affect(sched.DependsOnAll)
		x.Acquire(x.files)
	case hook.WritesFile:
		x.Affect(sched.DependsOnAll)
		x.Release(&x.files)
	}
	x.Current.Unseen++
}
