// Package rcu is the template for read-copy-update under the garbage collector.
package rcu

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
)

// Read-copy-update, after McKenney and Slingwine (1998), with the collector to tell when
// the readers of an old value have gone.
//
// A published value never changes, so every call takes effect at its last access to current.

// Register holds one value, which readers get without writing or waiting. What a value
// refers to is shared with them, so must not change once it is stored. Each write takes
// one allocation. Its operations are linearizable, and their progress leaves aside Go's
// allocator, collector and scheduler. The zero value holds its element's zero value. It must
// not be copied.
//
//concgen:type register progress=lock-free
type Register[T any] struct {
	current atomic.Pointer[T] // nil in the zero value, until the first write
}

// New returns a register that holds initial.
func New[T any](initial T) *Register[T] {
	r := &Register[T]{}
	r.current.Store(&initial)
	return r
}

// Load returns the value. It is bounded wait-free.
//
//concgen:op load progress=bounded-wait-free steps=1
func (r *Register[T]) Load() T {
	//concgen:lp ok
	if current := r.current.Load(); current != nil {
		return *current // a helper would copy a large value twice
	}
	var zero T
	return zero
}

// Read calls use with the value. It is bounded wait-free, leaving use aside.
//
//concgen:op read progress=bounded-wait-free steps=1
func (r *Register[T]) Read(use func(T)) {
	//concgen:lp ok
	current := r.current.Load()
	use(valueAt[T](current))
}

// Store replaces the value. It is bounded wait-free.
//
//concgen:op store progress=bounded-wait-free steps=1
func (r *Register[T]) Store(v T) {
	//concgen:lp ok
	r.current.Store(&v)
}

// Update replaces the value with what change makes of it. If another write comes in
// between, it calls change again. It is lock-free.
//
//concgen:op update
func (r *Register[T]) Update(change func(T) T) {
	var backoff spin.Backoff
	for {
		old := r.current.Load()
		changed := change(valueAt[T](old))
		//concgen:lp ok if swapped
		if r.current.CompareAndSwap(old, &changed) {
			return
		}
		backoff.Pause()
	}
}

// UpdateIf is like [Register.Update], but changes nothing if change returns false. It reports
// whether it has replaced the value. It is lock-free.
//
//concgen:op updateif
func (r *Register[T]) UpdateIf(change func(T) (T, bool)) bool {
	var backoff spin.Backoff
	for {
		//concgen:lp mismatch
		old := r.current.Load()
		changed, isWanted := change(valueAt[T](old))
		if !isWanted {
			return false
		}
		published := changed // so that only a write allocates
		//concgen:lp ok if swapped
		if r.current.CompareAndSwap(old, &published) {
			return true
		}
		backoff.Pause()
	}
}

func valueAt[T any](published *T) (v T) {
	if published == nil {
		return v
	}
	return *published
}
