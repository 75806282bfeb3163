package sim

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// Locks are modelled, since the real ones take many steps and do not say who holds them. Whether
// one is held is also kept where the real one keeps it. So a lock that is copied, overwritten or
// taken during initialization behaves as it really does.

// lockWords is the memory of a sync.RWMutex. A sync.Mutex has only the first.
type lockWords struct {
	locked  int32
	_       [3]int32
	readers int32
	_       int32
}

var _ = [1]byte{}[unsafe.Sizeof(sync.RWMutex{})-unsafe.Sizeof(lockWords{})]

// A lock is one in the course of an operation.
type lock struct {
	*sched.Location
	x          *Execution
	site       Site
	p          unsafe.Pointer
	hasReaders bool
}

func (engine) Lock(s hook.Site, p unsafe.Pointer, op hook.LockOp) bool {
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	l := lock{x.Location(p), x, site, p, op >= hook.LockWriter}
	switch op {
	case hook.LockMutex, hook.LockWriter:
		l.step(sched.ForLock)
		l.take()
		if len(l.Readers) > 0 {
			// As in the real one, a writer that is waiting for readers keeps new ones out.
			l.step(sched.ForReaders)
			l.update("the readers have left")
		}
		l.followReaders()
	case hook.TryLockMutex, hook.TryLockWriter:
		l.step(sched.ForNothing)
		if l.Holder != nil || len(l.Readers) > 0 {
			l.update("fails")
			return false
		}
		l.take()
		l.followReaders()
	case hook.UnlockMutex, hook.UnlockWriter:
		l.unlock()
	case hook.LockReader:
		return l.share(sched.ForLock)
	case hook.TryLockReader:
		return l.share(sched.ForNothing)
	case hook.UnlockReader:
		l.unshare()
	}
	return true
}

// processors are what goroutines pin themselves to, through a linkname directive. Nothing else runs
// on a processor meanwhile, so each is a lock.
var processors [2]sync.Mutex

// Pin stands in for the runtime's procPin.
func (at CallSite) Pin() (processor int) {
	if hook.IsRunning() {
		processor = ThreadID() % len(processors)
		hook.Mutex(hook.Site(at), &processors[processor]).Lock()
	}
	return processor
}

// Unpin stands in for procUnpin.
func (at CallSite) Unpin() {
	if hook.IsRunning() {
		hook.Mutex(hook.Site(at), &processors[ThreadID()%len(processors)]).Unlock()
	}
}

func (l lock) locked() *int32 { return (*int32)(l.p) }

func (l lock) readers() *int32 { return &(*lockWords)(l.p).readers }

// readMemory takes in what plain code has done to the lock.
func (l lock) readMemory() {
	if *l.locked() == 0 {
		l.Holder = nil
	} else if l.Holder == nil {
		l.Holder = sched.Nobody
	}
	for l.hasReaders && len(l.Readers) < int(*l.readers()) {
		l.Readers = append(l.Readers, sched.Nobody)
	}
	if l.hasReaders {
		l.Readers = l.Readers[:max(0, *l.readers())]
	}
}

func (l lock) step(wait sched.WaitKind) {
	l.readMemory()
	l.x.Await(l.site, l.Location, wait)
	l.x.Affect(sched.Writes | sched.AlwaysBacktrack)
	l.readMemory()
	if wait == sched.ForLock {
		// What the last holder did to the lock's memory comes before this.
		l.x.Acquire(l.Clock)
	}
	l.x.AccessAtomically(l.site, l.Address, unsafe.Sizeof(*l.locked()))
}

func (l lock) update(text string) {
	l.x.updateAndTrace(l.site, l.Location, uint64(2*len(l.Readers))+uint64(bit(l.Holder != nil)), text)
}

func (l lock) setHolder(t *sched.Thread) {
	l.x.save(l.p, unsafe.Sizeof(*l.locked()))
	l.Holder, *l.locked() = t, int32(bit(t != nil))
	l.update("")
}

func (l lock) setReaders(readers []*sched.Thread) {
	l.x.save(unsafe.Pointer(l.readers()), unsafe.Sizeof(*l.readers()))
	l.Readers, *l.readers() = readers, int32(len(readers))
	l.update("")
}

func (l lock) take() {
	l.HeldAt = l.site
	l.x.Acquire(l.Clock)
	l.setHolder(l.x.Current)
}

// The readers' clock is kept apart from the lock's, since readers do not order each other.
func (l lock) followReaders() {
	if clock, ok := l.State.(*sched.VectorClock); ok {
		l.x.Acquire(*clock)
	}
}

func (l lock) unlock() {
	l.step(sched.ForNothing)
	switch isHeld := l.Holder != nil && len(l.Readers) == 0; {
	case !isHeld && l.hasReaders:
		l.x.fatal(l.site, "sync: Unlock of unlocked RWMutex")
	case !isHeld:
		l.x.fatal(l.site, "sync: unlock of unlocked mutex")
	}
	l.x.Release(&l.Clock)
	l.setHolder(nil)
}

func (l lock) share(wait sched.WaitKind) bool {
	l.step(wait)
	if l.Holder != nil {
		l.update("fails")
		return false
	}
	l.x.Acquire(l.Clock)
	l.setReaders(append(l.Readers, l.x.Current))
	return true
}

func (l lock) unshare() {
	l.step(sched.ForNothing)
	if len(l.Readers) == 0 {
		l.x.fatal(l.site, "sync: RUnlock of unlocked RWMutex")
	}
	i := max(0, slices.Index(l.Readers, l.x.Current))
	l.x.Release(stateOf[sched.VectorClock](l.Location))
	l.setReaders(slices.Delete(l.Readers, i, i+1))
}
