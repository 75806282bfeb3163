// Package copying is the template for the lock-free universal construction.
package copying

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/hooks"
	"github.com/concgen/concgen/templates/internal/spin"
)

// Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects" (1993), with the
// collector to manage the copies.
//
// A published state never changes, so every call takes effect at its last access to current.

// Object makes a sequential type linearizable, by running each operation on a copy. It is
// lock-free, leaving aside Go's allocator, collector and scheduler. It must be made by [New],
// and not copied.
//
//concgen:type object progress=lock-free
type Object[T, R any] struct {
	current atomic.Pointer[T]
	clone   func(T) T // fixed by the constructor; nil in the zero value
}

// New returns an object in the state initial, which the caller must not change afterwards.
func New[T, R any](initial T) *Object[T, R] { return NewHooked[T, R](initial, hooks.SpecClone[T]) }

// NewHooked lets tests use values that cannot be cloned.
func NewHooked[T, R any](initial T, clone func(T) T) *Object[T, R] {
	o := &Object[T, R]{clone: clone}
	o.current.Store(&initial)
	return o
}

// Apply runs operation as one atomic step, and returns its result. It may run it on several
// copies, of which only the last counts, so operation must change nothing else. If that
// panics, the object is as it was. It is lock-free.
//
//concgen:op apply
func (o *Object[T, R]) Apply(operation func(*T) R) R {
	o.checkMade()
	var backoff spin.Backoff
	for {
		old := o.current.Load()
		state := o.clone(*old)
		result := operation(&state)
		//concgen:lp ok if swapped
		if o.current.CompareAndSwap(old, &state) {
			return result
		}
		backoff.Pause()
	}
}

// Load returns the state, which the caller must not change. It is bounded wait-free.
//
//concgen:op load progress=bounded-wait-free steps=1
func (o *Object[T, R]) Load() T {
	o.checkMade()
	//concgen:lp ok
	return *o.current.Load()
}

func (o *Object[T, R]) checkMade() {
	if o.clone == nil {
		panic("{name}: not made by {new}")
	}
}
