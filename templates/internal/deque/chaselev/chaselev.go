// Package chaselev is the template for Chase and Lev's work-stealing deque.
package chaselev

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
)

// From Chase and Lev, "Dynamic Circular Work-Stealing Deque" (2005).
//
// The elements have the positions from top up to bottom. Thieves move top, by
// compare-and-swap. The owner moves bottom, and joins their race only for the last
// element. It lowers bottom before it reads top, and a thief reads top before
// bottom, so at least one of them sees the other coming.
//
// A thief reads its slot before it knows that it has won, while the owner may be
// reusing the slot. In Go that is a data race, so slots hold atomic pointers to
// boxes, and only the winner opens one.
//
// A push takes effect when it raises bottom. Pops and steals have no fixed point:
// a thief that finds bottom lowered reports empty before it is settled who gets the
// last element, and the winner must be ordered before that thief.

// Deque is an unbounded work-stealing deque. Its owner, one goroutine at a time,
// pushes and pops at one end. Any goroutine may steal from the other. Its
// operations are linearizable and lock-free, leaving aside Go's allocator,
// collector and scheduler. The zero value is an empty deque. It must not be copied
// after first use.
//
// Each push allocates a box for its element, unless it can reuse the last one popped.
// The ring shrinks only during the owner's calls.
//
//concgen:type deque progress=lock-free
type Deque[T any] struct {
	_      spin.Padding
	top    atomic.Int64
	_      spin.Padding
	bottom atomic.Int64
	ring   atomic.Pointer[ring[T]] // set by the owner, before bottom first passes top
	_      spin.Padding
	// Only the owner touches these.
	next  int64 // what bottom is between its calls
	spare *box[T]
}

// A ring's length is a power of two. Once replaced it never changes, so a thief
// that still holds it reads what it should.
type ring[T any] struct{ slots []atomic.Pointer[box[T]] }

type box[T any] struct{ value T }

// smallestRing is the length up to which a ring is never given back.
//
//concgen:shrink 1
const smallestRing = 64

func (r *ring[T]) at(position int64) *atomic.Pointer[box[T]] {
	return &r.slots[position&int64(len(r.slots)-1)]
}

// New returns an empty deque.
func New[T any]() *Deque[T] { return &Deque[T]{} }

// Push adds v at the owner's end. It is wait-free, and only the owner may call it.
//
//concgen:op push progress=wait-free
func (d *Deque[T]) Push(v T) {
	b := d.spare
	d.spare = nil
	if b == nil {
		b = &box[T]{}
	}
	b.value = v
	// A reused box is often in its slot already, which saves a locked instruction.
	if slot := d.fitted(d.top.Load(), d.next+1).at(d.next); slot.Load() != b {
		slot.Store(b)
	}
	d.next++
	//concgen:lp ok
	d.bottom.Store(d.next)
}

// fitted returns a ring that suits the positions from top up to end. Waiting until
// three quarters are unused keeps the copying O(1) an operation.
func (d *Deque[T]) fitted(top, end int64) *ring[T] {
	old := d.ring.Load()
	if old == nil {
		first := &ring[T]{make([]atomic.Pointer[box[T]], smallestRing)}
		d.ring.Store(first)
		return first
	}
	length := len(old.slots)
	if end-top > int64(length) {
		length *= 2
	} else if length > smallestRing && end-top <= int64(length/4) {
		length /= 2
	} else {
		return old
	}
	resized := &ring[T]{make([]atomic.Pointer[box[T]], length)}
	for position := top; position < d.next; position++ {
		resized.at(position).Store(old.at(position).Load())
	}
	d.ring.Store(resized)
	return resized
}

// TryPop removes and returns the newest element. It returns false only if the
// deque was empty at some instant during the call. It is wait-free, and only the
// owner may call it.
//
//concgen:op pop progress=wait-free unfixed=ok,empty
func (d *Deque[T]) TryPop() (T, bool) {
	var zero T
	last := d.next - 1
	d.bottom.Store(last)
	top := d.top.Load()
	b := d.fitted(top, d.next).at(last).Load()
	if top < last {
		d.next = last
	} else {
		won := top == last && d.top.CompareAndSwap(top, top+1)
		d.bottom.Store(d.next)
		if !won {
			return zero, false
		}
	}
	v := b.value
	b.value, d.spare = zero, b
	return v, true
}

// TrySteal removes and returns the oldest element. It returns false only if the
// deque was empty at some instant during the call. It is lock-free.
//
//concgen:op steal unfixed=ok,empty
func (d *Deque[T]) TrySteal() (T, bool) {
	var zero T
	var backoff spin.Backoff
	for {
		top := d.top.Load()
		if top >= d.bottom.Load() {
			return zero, false
		}
		b := d.ring.Load().at(top).Load()
		if d.top.CompareAndSwap(top, top+1) {
			v := b.value
			b.value = zero // or the ring would keep the element alive
			return v, true
		}
		backoff.Pause()
	}
}
