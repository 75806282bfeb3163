package hook

import "unsafe"

// A Loop is room for the engine's account of one run of a loop.
type Loop [16]uint64

// A LoopKind is what the source says about how a loop can end.
type LoopKind uint8

const (
	// Stateful is a loop that carries local variables from one iteration to the next.
	Stateful LoopKind = iota
	// Stateless is one that does not.
	Stateless
	// Finite is one that counts towards a limit, or ranges over a collection.
	Finite
)

// Iterate comes at the top of the loop's body. limits are the local variables that decide how
// long it goes on.
func (l *Loop) Iterate(s Site, kind LoopKind, limits ...uint64) {
	if Current == Running {
		var hash uint64
		for _, limit := range limits {
			hash = Mix(hash + limit + 1)
		}
		// The engine does not keep the pointer, so the loop can stay on the stack.
		address := uintptr(unsafe.Pointer(l))
		Sim.Iterate(*(**Loop)(unsafe.Pointer(&address)), s, kind, hash)
	}
}

// Flag is a boolean as a limit.
func Flag[B ~bool](b B) uint64 { return uint64(bit(bool(b))) }
