// Package claiming is the template for the obstruction-free universal construction.
package claiming

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/hooks"
	"github.com/concgen/concgen/templates/internal/spin"
)

// One object of Herlihy, Luchangco, Moir and Scherer, "Software Transactional Memory for
// Dynamic-Sized Data Structures" (2003), with their polite contention manager.
//
// A call claims the state before it works on a copy. Others hold off for a while, and then
// take the claim over, which dooms that work. A call takes effect when it puts its copy in
// the place of its own claim.

// Object makes a sequential type linearizable, by running each operation on a copy. Few
// copies are wasted, since a call holds off briefly while another is at work. It is
// obstruction-free: slow operations can keep undoing each other's work. It must be made by
// [New], and not copied.
//
//concgen:type object progress=obstruction-free
type Object[T, R any] struct {
	current atomic.Pointer[version[T, R]]
	clone   func(T) T // fixed by the constructor; nil in the zero value
}

// A version never changes, and neither does its state.
type version[T, R any] struct {
	state   *T
	claimed bool
}

// courtesy is how many times a call pauses for the claims of others. The first pauses are
// very short, so it takes this many to outlast the copying of a large state.
//
//concgen:shrink 0
const courtesy = 12

// New returns an object in the state initial, which the caller must not change afterwards.
func New[T, R any](initial T) *Object[T, R] { return NewHooked[T, R](initial, hooks.SpecClone[T]) }

// NewHooked lets tests use values that cannot be cloned.
func NewHooked[T, R any](initial T, clone func(T) T) *Object[T, R] {
	o := &Object[T, R]{clone: clone}
	o.current.Store(&version[T, R]{state: &initial})
	return o
}

// Apply runs operation as one atomic step, and returns its result. It may run it on several
// copies, of which only the last counts, so operation must change nothing else. If that
// panics, the object is as it was. It is obstruction-free.
//
//concgen:op apply
func (o *Object[T, R]) Apply(operation func(*T) R) R {
	o.checkMade()
	var claim *version[T, R]
	defer func() {
		// Operation did not return. The next call must not hold off for work that has ended.
		if claim != nil {
			o.current.CompareAndSwap(claim, &version[T, R]{state: claim.state})
		}
	}()
	for {
		claim = o.claim()
		state := o.clone(*claim.state)
		result := operation(&state)
		//concgen:lp ok if swapped
		if o.current.CompareAndSwap(claim, &version[T, R]{state: &state}) {
			claim = nil
			return result
		}
	}
}

func (o *Object[T, R]) claim() *version[T, R] {
	var backoff spin.Backoff
	for pauses := 0; ; pauses++ {
		old := o.current.Load()
		if !old.claimed || pauses >= courtesy {
			claim := &version[T, R]{state: old.state, claimed: true}
			if o.current.CompareAndSwap(old, claim) {
				return claim
			}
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
	return *o.current.Load().state
}

func (o *Object[T, R]) checkMade() {
	if o.clone == nil {
		panic("{name}: not made by {new}")
	}
}
