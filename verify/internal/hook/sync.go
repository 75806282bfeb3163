package hook

import "unsafe"

// The methods of Mutex, RWMutex, Pool and atomic.Value begin by asking the engine, so it sees them
// however they are reached. A direct call goes through one of these stand-ins, to say where it is.

// caller is the site of the stand-in whose method is about to ask, or 0.
var caller Site

// Caller returns the site of the call in progress, or failing that the library's own.
func Caller(own Site) Site {
	if caller != 0 {
		own, caller = caller, 0
	}
	return own
}

func calling(s Site) {
	if Current == Running {
		caller = s
	}
}

// A LockOp is a method of a lock.
type LockOp uint8

const (
	LockMutex LockOp = iota
	TryLockMutex
	UnlockMutex
	LockWriter
	TryLockWriter
	UnlockWriter
	LockReader
	TryLockReader
	UnlockReader
)

type mutex interface {
	Lock()
	TryLock() bool
	Unlock()
}

// A MutexCall is a call on a sync.Mutex.
type MutexCall struct {
	site Site
	real mutex
}

func Mutex(s Site, real mutex) MutexCall { return MutexCall{s, real} }

func (c MutexCall) Lock()         { calling(c.site); c.real.Lock() }
func (c MutexCall) TryLock() bool { calling(c.site); return c.real.TryLock() }
func (c MutexCall) Unlock()       { calling(c.site); c.real.Unlock() }

type readerMutex interface {
	RLock()
	TryRLock() bool
	RUnlock()
}

// A ReaderCall is a reader's call on a sync.RWMutex.
type ReaderCall struct {
	site Site
	real readerMutex
}

func Reader(s Site, real readerMutex) ReaderCall { return ReaderCall{s, real} }

func (c ReaderCall) RLock()         { calling(c.site); c.real.RLock() }
func (c ReaderCall) TryRLock() bool { calling(c.site); return c.real.TryRLock() }
func (c ReaderCall) RUnlock()       { calling(c.site); c.real.RUnlock() }

type pool interface {
	Get() any
	Put(any)
}

// A PoolCall is a call on a sync.Pool.
type PoolCall struct {
	site Site
	real pool
}

func Pool(s Site, real pool) PoolCall { return PoolCall{s, real} }

func (c PoolCall) Get() any      { calling(c.site); return c.real.Get() }
func (c PoolCall) Put(value any) { calling(c.site); c.real.Put(value) }

type value interface {
	Load() any
	Store(any)
	Swap(any) any
	CompareAndSwap(any, any) bool
}

// A ValueCall is a call on an atomic.Value.
type ValueCall struct {
	site Site
	real value
}

func Value(s Site, real value) ValueCall { return ValueCall{s, real} }

func (c ValueCall) Load() any      { calling(c.site); return c.real.Load() }
func (c ValueCall) Store(v any)    { calling(c.site); c.real.Store(v) }
func (c ValueCall) Swap(v any) any { calling(c.site); return c.real.Swap(v) }
func (c ValueCall) CompareAndSwap(old, v any) bool {
	calling(c.site)
	return c.real.CompareAndSwap(old, v)
}

// A QueueOp is one of the runtime's operations on sleeping goroutines: those of a semaphore, on
// which WaitGroup is built, and those of a notify list, on which Cond is.
type QueueOp uint8

const (
	Semacquire QueueOp = iota
	Semrelease
	NotifyAdd
	NotifyWait
	NotifyOne
	NotifyAll
)

// Queues performs an operation in a run, and reports whether it did. If not, the caller must.
func Queues(s Site, p unsafe.Pointer, op QueueOp) bool {
	isRunning := Current == Running
	if Current != Native {
		Sim.Queue(s, p, op)
	}
	return isRunning
}

// An Annotation is what the library tells Go's race detector, where it promises less order than
// its atomic steps give.
type Annotation uint8

const (
	RaceDisable Annotation = iota
	RaceEnable
	RaceAcquire
	RaceReleaseMerge
	RaceRead
	RaceWrite
)

// An Annotator makes an annotation.
type Annotator struct {
	Site Site
	What Annotation
}

// On takes the arguments of the function in internal/race.
func (a Annotator) On(addresses ...unsafe.Pointer) {
	var p unsafe.Pointer
	if len(addresses) > 0 {
		p = addresses[0]
	}
	if Current == Running {
		Sim.Annotate(a.Site, p, a.What)
	}
}
