package sim

import (
	"slices"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/memory"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// sleep waits until another thread has set the current one's Signalled.
func (x *Execution) sleep(s Site, l *sched.Location) {
	x.Await(s, l, sched.ForSignal)
	x.woken(s)
}

func (x *Execution) woken(s Site) {
	x.Affect(sched.Enables)
	x.Acquire(x.Current.WakeClock)
	// Being woken is news, so a loop around this is never a spin.
	x.Current.Observe(s, 0, uint64(len(x.Taken)))
	x.TraceStep(s, "wakes")
}

func (x *Execution) wake(sleeper *sched.Thread) {
	x.Affect(sched.Enables)
	if len(sleeper.Timers) > 0 {
		x.Affect(sched.DependsOnAll)
	}
	sleeper.Signalled = true
}

func (engine) Queue(s hook.Site, p unsafe.Pointer, op hook.QueueOp) {
	if running == nil {
		startup.release()
		return
	}
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	switch op {
	case hook.Semacquire:
		x.semacquire(site, (*uint32)(p))
	case hook.Semrelease:
		x.semrelease(site, (*uint32)(p))
	case hook.NotifyAdd:
		x.joinWaiters(site, p)
	case hook.NotifyWait:
		x.awaitNotice(site, x.Location(p))
	case hook.NotifyOne:
		x.notify(site, p, 1)
	case hook.NotifyAll:
		x.notify(site, p, sched.MaxThreads)
	}
}

type semaphoreState struct{ sleepers []*sched.Thread }

func (x *Execution) semacquire(s Site, count *uint32) {
	l := x.synchronize(s, unsafe.Pointer(count), sched.ForNothing)
	for *count == 0 {
		state := stateOf[semaphoreState](l)
		state.sleepers = append(state.sleepers, x.Current)
		x.updateAndTrace(s, l, 0, "has to wait")
		x.sleep(s, l)
		x.Affect(sched.Writes)
	}
	x.save(unsafe.Pointer(count), unsafe.Sizeof(*count))
	*count--
	if x.Current.Unordered == 0 {
		x.Acquire(l.Clock)
	}
	x.Update(s, l, uint64(*count))
}

func (x *Execution) semrelease(s Site, count *uint32) {
	l := x.synchronize(s, unsafe.Pointer(count), sched.ForNothing)
	x.save(unsafe.Pointer(count), unsafe.Sizeof(*count))
	*count++
	if x.Current.Unordered == 0 {
		x.Release(&l.Clock)
	}
	if state := stateOf[semaphoreState](l); len(state.sleepers) > 0 {
		x.wake(state.sleepers[0])
		state.sleepers = state.sleepers[1:]
	}
	x.updateAndTrace(s, l, uint64(*count), "")
}

// A notifyList holds the waiters of a sync.Cond, oldest first.
type notifyList struct{ waiters []*condWaiter }

// A condWaiter may be signalled before it has unlocked and gone to sleep.
type condWaiter struct {
	thread *sched.Thread
	asleep bool
}

func (x *Execution) joinWaiters(s Site, p unsafe.Pointer) {
	l := x.synchronize(s, p, sched.ForNothing)
	l.IsCond = true
	list := stateOf[notifyList](l)
	list.waiters = append(list.waiters, &condWaiter{thread: x.Current})
	x.updateAndTrace(s, l, l.Value+1, "joins the waiters")
}

func (x *Execution) awaitNotice(s Site, l *sched.Location) {
	waiters := stateOf[notifyList](l).waiters
	if i := slices.IndexFunc(waiters, func(w *condWaiter) bool { return w.thread == x.Current }); i >= 0 {
		waiters[i].asleep = true
	} else {
		x.Current.Signalled = true
	}
	x.sleep(s, l)
}

func (x *Execution) notify(s Site, p unsafe.Pointer, most int) {
	l := x.synchronize(s, p, sched.ForNothing)
	l.IsCond = true
	list := stateOf[notifyList](l)
	woken := list.waiters[:min(most, len(list.waiters))]
	list.waiters = list.waiters[len(woken):]
	for _, waiter := range woken {
		if waiter.asleep {
			x.wake(waiter.thread)
		}
		x.Affect(sched.Enables)
		x.Release(&waiter.thread.WakeClock)
	}
	text := ""
	if len(woken) == 0 {
		text = "wakes nobody"
	}
	x.updateAndTrace(s, l, l.Value+uint64(len(woken)), text)
}

func (engine) Annotate(s hook.Site, p unsafe.Pointer, what hook.Annotation) {
	defer hook.Resume(hook.Suspend())
	x := running
	switch what {
	case hook.RaceDisable:
		x.Current.Unordered++
	case hook.RaceEnable:
		x.Current.Unordered--
	case hook.RaceAcquire:
		x.Acquire(*stateOf[sched.VectorClock](x.Location(p)))
	case hook.RaceReleaseMerge:
		x.Release(stateOf[sched.VectorClock](x.Location(p)))
	case hook.RaceRead, hook.RaceWrite:
		// These mark a misuse. A scenario is small enough to reach the panic that it leads to.
		if x.Subject.IsTest {
			x.Access(x.LocateAccess(Site(s)), uintptr(p), 1, memory.AccessKind(bit(what == hook.RaceWrite)), 0)
		}
	}
}
