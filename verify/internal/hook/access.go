package hook

import (
	"runtime"
	"unsafe"
)

// Read reports a plain read of *p, and returns p.
func Read[T any](s Site, p *T) *T {
	if Current == Running {
		Sim.Access(s, unsafe.Pointer(p), unsafe.Sizeof(*p), false)
	}
	return p
}

// Write reports a plain write to *p, and returns p.
func Write[T any](s Site, p *T) *T {
	if Current == Running {
		Sim.Access(s, unsafe.Pointer(p), unsafe.Sizeof(*p), true)
	}
	return p
}

// Access reports an access to a range of memory.
func Access(s Site, p unsafe.Pointer, size uintptr, writes bool) {
	if Current == Running && size > 0 {
		Sim.Access(s, p, size, writes)
	}
}

// WriteLater is [Write] for an assignment that has calls yet to make. [Commit] reports it.
func WriteLater[T any](s Site, p *T) *T {
	if Current == Running {
		Sim.PutOffWrite(s, unsafe.Pointer(p), unsafe.Sizeof(*p))
	}
	return p
}

// Commit reports the last count writes that were put off.
func Commit(count int) {
	if Current == Running {
		Sim.Commit(count)
	}
}

// Go does not say whether a variable is read before or after a call beside it. A probe reports
// such reads, apart from making them.

// A Probed is an argument that has a probe run before the next argument's call.
type Probed struct{}

// Before runs a probe.
func Before(probe func()) Probed {
	if Current == Running && !Sim.IsAlone() {
		try(probe)
	}
	return Probed{}
}

// After runs a probe, and returns the result of the call before it.
func After[T any](_ Probed, result T, probe func()) T {
	if Current == Running {
		try(probe)
	}
	return result
}

// try forgives a probe that comes at a moment when its operands are not valid.
func try(probe func()) {
	defer func() {
		value := recover()
		if _, isInvalid := value.(runtime.Error); value != nil && !isInvalid {
			panic(value)
		}
	}()
	probe()
}

// Via returns the receiver of a call through an interface. If the method has a value receiver, the
// call may copy what a pointer leads to.
func Via[T any](s Site, receiver T, method string) T {
	if Current == Running {
		Sim.Dispatch(s, receiver, method)
	}
	return receiver
}

// Declared holds lines of a package's path and its methods, as "T.M" or "*T.M".
var Declared []string

// Declare adds to [Declared].
func Declare(line string) { Declared = append(Declared, line) }

// AsNumber returns a pointer as a number that is the same in every run.
func AsNumber[P ~unsafe.Pointer](p P) uintptr {
	if Current == Native {
		return uintptr(p)
	}
	return Sim.Number(unsafe.Pointer(p))
}

// AsAddress undoes [AsNumber].
func AsAddress[N ~uintptr](number N) N {
	if Sim == nil {
		return number
	}
	return N(Sim.Pointer(uintptr(number)))
}
