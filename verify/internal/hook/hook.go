// Package hook is what instrumented code calls. It passes each access and each synchronizing
// operation to an [Engine] during a run, and otherwise does what the original code would.
//
// The standard library is instrumented too, so this package is built as a part of it, and imports
// only the runtime. Any change here recompiles the library, so it holds types and no policy.
//
// A worker has one processor and no asynchronous preemption. So outside a run, plain reads and
// writes serve for atomic ones.
package hook

import "unsafe"

// A Site numbers a place in the source. Those in the standard library are negative.
type Site int32

// A Phase says what the hooks do.
type Phase uint8

const (
	// Native is for the checker's own code, which shares the library, and for the parts of the
	// library that are not explored.
	Native Phase = iota
	// Initializing is for what a program does before the first run.
	Initializing
	Running
)

var (
	Current Phase
	// Sim is set before Current is.
	Sim Engine
)

// IsRunning reports whether the caller is being explored.
func IsRunning() bool { return Current == Running }

// IsModelled reports whether the caller gets the engine's time, chance and goroutines.
func IsModelled() bool { return Current != Native }

// Suspend turns the hooks off, until its result is given to [Resume].
func Suspend() Phase {
	was := Current
	Current = Native
	return was
}

// Pause is [Suspend] for a function of the library's that is not explored.
func Pause() Phase {
	Notice(-1, KeepsState)
	return Suspend()
}

// Opaque returns the receiver of a method that is not instrumented.
func Opaque[T any](receiver T) T {
	Notice(-1, KeepsState)
	return receiver
}

// Resume ends a [Suspend].
func Resume(was Phase) { Current = was }

// Natively returns a function that calls f with the hooks off.
func Natively(f func()) func() {
	return func() {
		defer Resume(Suspend())
		f()
	}
}

// NativelyOne is [Natively] for a function with a result.
func NativelyOne[T any](f func() T) func() T {
	return func() T {
		defer Resume(Suspend())
		return f()
	}
}

// NativelyTwo is [Natively] for a function with two results.
func NativelyTwo[A, B any](f func() (A, B)) func() (A, B) {
	return func() (A, B) {
		defer Resume(Suspend())
		return f()
	}
}

// NativeOnce is a sync.Once with which the library sets itself up. That is done once in a process,
// and is part of no run.
type NativeOnce struct{ Once interface{ Do(func()) } }

func (o NativeOnce) Do(f func()) {
	defer Resume(Suspend())
	o.Once.Do(f)
}

// An Engine explores a program. Its methods are called only in a run, unless they say otherwise.
type Engine interface {
	Access(s Site, p unsafe.Pointer, size uintptr, writes bool)
	// PutOffWrite notes a write that Commit reports.
	PutOffWrite(s Site, p unsafe.Pointer, size uintptr)
	Commit(count int)
	WriteMap(s Site, m any, isPutOff bool)
	// Dispatch comes before a call through an interface.
	Dispatch(s Site, receiver any, method string)
	// IsAlone reports that no access could race.
	IsAlone() bool

	Atomic(w RawWord, op AtomicOp, a, b uint64) (old uint64)
	// BeginValue and EndValue go around a method of atomic.Value. The first returns false if a
	// compare-and-swap has failed already.
	BeginValue(s Site, p *any, op AtomicOp, expected any) bool
	EndValue()
	Lock(s Site, p unsafe.Pointer, op LockOp) bool
	PoolPut(s Site, p unsafe.Pointer, value any)
	PoolGet(s Site, p unsafe.Pointer) any
	// Queue is also called during initialization, where it does not perform the operation.
	Queue(s Site, p unsafe.Pointer, op QueueOp)
	Annotate(s Site, p unsafe.Pointer, what Annotation)

	// Select is called at any time.
	Select(s Site, hasDefault bool, cases []*Case) int
	Close(s Site, channel any)
	ChannelLength(s Site, channel any) int
	Iterate(l *Loop, s Site, kind LoopKind, limits uint64)
	Reach(s Site)
	Fatal(s Site, message string)

	// These are also called during initialization.

	Go(s Site, body func())
	Goroutines() int
	Yield()
	Now(s Site) int64
	Sleep(s Site, duration int64)
	NewTimer(s Site, t Timer)
	// SetTimer stops a timer if duration is negative.
	SetTimer(s Site, p unsafe.Pointer, duration, period int64) (wasArmed bool)
	Random(s Site) uint64
	// Arrange returns the order in which to visit a slice of keys.
	Arrange(s Site, keys any) []int
	// Rank gives the pointers in a map's key a place in the order of all such.
	Rank(key any)
	Number(p unsafe.Pointer) uintptr
	Pointer(number uintptr) uintptr
	Notice(s Site, what Event)

	// These are called at any time.

	Unmodelled(s Site, what string)
	Hash(seed uint64, value any) uint64
}

// An Event is something that a program does beside its goroutines.
type Event uint8

const (
	// WatchesCollector is a finalizer, a cleanup or a weak pointer.
	WatchesCollector Event = iota
	Collects
	// ChangesProcess is a change of the environment or of the working directory.
	ChangesProcess
	ReadsFile
	WritesFile
	// KeepsState is code that is not instrumented, and may do something else when it is called again.
	KeepsState
)

// Notice reports an event.
func Notice(s Site, what Event) {
	if Current != Native {
		Sim.Notice(s, what)
	}
}

// Unmodelled ends a run before it does something that the engine cannot control.
func Unmodelled(s Site, what string) {
	if Current == Running {
		Sim.Unmodelled(s, what)
	}
}

// Refuse is [Unmodelled] for use inside an expression.
func Refuse[T any](s Site, what string, value T) T {
	Unmodelled(s, what)
	return value
}

// Fatal is for the errors that no recover can stop.
func Fatal(s Site, message string) {
	if Current == Running {
		Sim.Fatal(s, message)
	}
}

// Reaching marks a site as reached, and returns the receiver of the call there.
func Reaching[T any](s Site, receiver T) T {
	if Current == Running {
		Sim.Reach(s)
	}
	return receiver
}

// Go stands in for a go statement.
func Go(s Site, body func()) {
	if Current == Native {
		go body()
	} else {
		Sim.Go(s, body)
	}
}

// Instrumented code cannot count on the predeclared names, which a package may redeclare.
const True, False = true, false

type Uint = uint64

// Address returns p without its type.
func Address[T any](p *T) unsafe.Pointer { return unsafe.Pointer(p) }

// Pack makes an interface of a type's descriptor and a value that is one pointer.
func Pack(typ, value unsafe.Pointer) (packed any) {
	*(*[2]unsafe.Pointer)(unsafe.Pointer(&packed)) = [2]unsafe.Pointer{typ, value}
	return packed
}
