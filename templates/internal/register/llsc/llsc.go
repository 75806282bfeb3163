// Package llsc is the template for load-linked and store-conditional.
package llsc

import "sync/atomic"

// Every write publishes a new box, and a reservation keeps its box from the collector. So
// no later box can have that address, and comparing addresses tells whether there was a
// write. Every call takes effect at its one access to current.

// Register holds one value, with a conditional store that fails just if there has been a
// write, even one of the same value. What a value refers to must not change once it is
// stored. Each write takes one allocation. Its operations are linearizable and bounded
// wait-free, leaving aside Go's allocator, collector and scheduler. The zero value holds its
// element's zero value. It must not be copied.
//
//concgen:type register progress=bounded-wait-free
type Register[T any] struct {
	current atomic.Pointer[box[T]] // nil in the zero value, until the first write
}

type box[T any] struct {
	value T
	_     byte // values of no size may all have one address
}

func (b *box[T]) contents() (v T) {
	if b == nil {
		return v
	}
	return b.value
}

// A Reservation is what [Register.LoadLinked] has seen. It is good for that register alone.
type Reservation[T any] struct{ seen *box[T] }

// New returns a register that holds initial.
func New[T any](initial T) *Register[T] {
	r := &Register[T]{}
	r.current.Store(&box[T]{value: initial})
	return r
}

// Load returns the value. It is bounded wait-free.
//
//concgen:op load steps=1
func (r *Register[T]) Load() T {
	//concgen:lp ok
	return r.current.Load().contents()
}

// Store replaces the value, and ends every reservation. It is bounded wait-free.
//
//concgen:op store steps=1
func (r *Register[T]) Store(v T) {
	//concgen:lp ok
	r.current.Store(&box[T]{value: v})
}

// LoadLinked returns the value, and a reservation that lasts until the next write. It is
// bounded wait-free.
//
//concgen:op loadlinked steps=1
func (r *Register[T]) LoadLinked() (T, Reservation[T]) {
	//concgen:lp ok
	seen := r.current.Load()
	return seen.contents(), Reservation[T]{seen}
}

// StoreConditional is [Register.Store] if the reservation still lasts, and reports whether
// it did. It never fails for another reason. It is bounded wait-free.
//
//concgen:op storeconditional steps=1
func (r *Register[T]) StoreConditional(reservation Reservation[T], v T) bool {
	//concgen:lp ok if swapped
	//concgen:lp mismatch if !swapped
	return r.current.CompareAndSwap(reservation.seen, &box[T]{value: v})
}
