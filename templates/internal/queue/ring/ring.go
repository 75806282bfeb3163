// Package ring is the template for the lock-free bounded queue.
package ring

import (
	"reflect"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
)

// A ring of stamped cells, after Vyukov's bounded queue. His is neither lock-free
// nor linearizable: a goroutine that stalls inside a cell makes the ring look
// empty or full. Here the ring holds pointers to its cells, and a cell with a
// stalled goroutine in it is replaced.
//
// Elements have positions 0, 1, 2 and so on. A producer claims position tail,
// writes the cell, and stamps it filled. It claims only once the position before
// is filled, so the filled positions are a prefix, and the elements are those from
// head on. A consumer claims position head, reads the cell, and stamps it free for
// the next lap.
//
// An enqueue takes effect when its position becomes filled, and a dequeue when it
// moves head. A claimed position is never wasted, so the capacity is exact: if its
// producer stalls, another condemns the cell and fills the position itself. A
// condemned cell stays so, and its stalled user finishes with it harmlessly.

// Queue is a bounded first-in, first-out queue for any number of goroutines. Its
// operations are linearizable and lock-free, leaving aside Go's allocator,
// collector and scheduler. It must be made by [New], and not copied.
//
// {notes} After it is made, it allocates only to replace a cell in which a
// goroutine has stalled.
//
//concgen:type queue progress=lock-free
type Queue[T any] struct {
	slots []atomic.Pointer[cell[T]]
	_     spin.Padding
	tail  atomic.Uint64
	_     spin.Padding
	head  atomic.Uint64
	_     spin.Padding
}

type cell[T any] struct {
	// stamp only grows. It is a position times [stampStep], plus a state.
	stamp atomic.Uint64
	// value belongs to whoever claimed the position: the producer until it is
	// filled, and then the consumer.
	value T
}

const (
	free = iota
	condemned
	filled
	stampStep
)

func makeSlots[T any](count int) []atomic.Pointer[cell[T]] {
	slots, cells := make([]atomic.Pointer[cell[T]], count), make([]cell[T], count)
	for i := range cells {
		cells[i].stamp.Store(uint64(i)*stampStep + free)
		slots[i].Store(&cells[i])
	}
	return slots
}

func (q *Queue[T]) size() uint64 {
	if len(q.slots) == 0 {
		panic("{name}: not made by {new}")
	}
	return uint64(len(q.slots))
}

// TryEnqueue adds v at the back of the queue. It returns false only if the queue
// was full at some instant during the call. It is lock-free.
//
//concgen:op enqueue
func (q *Queue[T]) TryEnqueue(v T) bool {
	var backoff spin.Backoff
	size := q.size()
	for {
		tail := q.tail.Load()
		i := tail % size
		before := i - 1
		if i == 0 {
			before = size - 1
		}
		last := q.slots[before].Load()
		if stamp := last.stamp.Load(); stamp+stampStep < tail*stampStep+filled {
			// The producer of the position before is still in its cell.
			if last.hasStalled(stamp) && q.takeOver(&q.slots[before], last, stamp, tail-1, v) {
				return true
			}
			backoff.Pause()
			continue
		}

		c := q.slots[i].Load()
		stamp := c.stamp.Load()
		if stamp < tail*stampStep+free {
			//concgen:lp full if head+size == tail
			head := q.head.Load()
			if head+size == tail {
				return false
			}
			// There is room, but the last lap's consumer is still in the cell.
			if c.hasStalled(stamp) && q.tail.CompareAndSwap(tail, tail+1) && q.takeOver(&q.slots[i], c, stamp, tail, v) {
				return true
			}
			continue
		}
		if q.tail.CompareAndSwap(tail, tail+1) {
			c.value = v
			//concgen:lp ok if swapped
			if c.stamp.CompareAndSwap(stamp, tail*stampStep+filled) {
				return true
			}
			var zero T
			c.value = zero // or the condemned cell would keep v alive
		}
		backoff.Pause()
	}
}

// Len returns the number of elements. It is bounded wait-free, and not linearizable: it is exact only
// while no other call is in progress.
//
//concgen:op len progress=bounded-wait-free steps=2 unfixed=ok
func (q *Queue[T]) Len() int {
	// head comes first, so that it cannot have passed tail.
	head := q.head.Load()
	if length := q.tail.Load() - head; length < q.size() {
		return int(length)
	}
	return len(q.slots)
}

// hasStalled reports whether the cell's user has had time to copy a value, and has not
// moved the stamp on.
func (c *cell[T]) hasStalled(stamp uint64) bool {
	var patience spin.Patience
	for patience.WaitForCopy(reflect.TypeFor[T]().Size()) {
		if c.stamp.Load() != stamp {
			return false
		}
	}
	return true
}

// takeOver fills a claimed position with v, in a new cell, unless the old one
// has moved on from stamp.
func (q *Queue[T]) takeOver(slot *atomic.Pointer[cell[T]], old *cell[T], stamp, position uint64, v T) bool {
	if !old.stamp.CompareAndSwap(stamp, position*stampStep+condemned) {
		return false
	}
	replacement := &cell[T]{value: v}
	replacement.stamp.Store(position*stampStep + filled)
	//concgen:lp ok if swapped
	return slot.CompareAndSwap(old, replacement)
}

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is lock-free.
//
//concgen:op dequeue
func (q *Queue[T]) TryDequeue() (T, bool) {
	var zero T
	var backoff spin.Backoff
	size := q.size()
	for {
		head := q.head.Load()
		// The cell may be replaced by a filled one before its stamp is read. But
		// stamps only grow, so a low one shows that the queue was empty here.
		//concgen:lp empty tentative
		c := q.slots[head%size].Load()
		//concgen:confirm empty if stamp < head*stampStep+filled
		stamp := c.stamp.Load()
		if stamp < head*stampStep+filled {
			return zero, false
		}
		//concgen:lp ok if swapped
		if q.head.CompareAndSwap(head, head+1) {
			v := c.value
			c.value = zero // or the ring would keep the element alive
			// This fails if a producer has tired of waiting, and condemned the cell.
			c.stamp.CompareAndSwap(stamp, (head+size)*stampStep+free)
			return v, true
		}
		backoff.Pause()
	}
}
