// Package spscring is the template for the single-producer, single-consumer
// ring.
package spscring

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
)

// Lamport's ring, from "Specifying Concurrent Program Modules" (1983).
//
// The elements are in the slots from head up to tail. One slot stays unused, so
// that a full ring differs from an empty one. The producer alone moves tail and
// the consumer alone moves head: each store hands a slot to the other side, and
// is where its operation takes effect.
//
// Each side remembers the other's index, which can only understate what it may
// do. It looks again only when it seems to be stuck, and that load is where a
// full or empty result takes effect.

// Queue is a bounded first-in, first-out queue. One goroutine at a time may
// enqueue, and one at a time may dequeue. Its operations are linearizable and
// bounded wait-free, leaving aside Go's collector and scheduler. It must be made
// by [New], and not copied.
//
// {notes} It allocates only when it is made.
//
//concgen:type queue progress=bounded-wait-free producers=single consumers=single
type Queue[T any] struct {
	slots []T
	_     spin.Padding
	tail  atomic.Uint32
	_     spin.Padding
	head  atomic.Uint32
	_     spin.Padding

	producer view // only the producer touches this
	_        spin.Padding
	consumer view // only the consumer touches this
	_        spin.Padding
}

// A view is one side's copy of the indexes: its own exactly, and the other
// side's as last seen.
type view struct{ head, tail uint32 }

// TryEnqueue adds v at the back of the queue. It returns false only if the queue
// was full at some instant during the call. It is bounded wait-free, in at most
// two atomic steps, and is for one goroutine at a time.
//
//concgen:op enqueue steps=2
func (q *Queue[T]) TryEnqueue(v T) bool {
	q.checkMade()
	tail := q.producer.tail
	next := q.advanced(tail, 1)
	if next == q.producer.head {
		//concgen:lp full if next == head
		head := q.head.Load()
		if next == head {
			return false
		}
		q.producer.head = head
	}
	q.slots[tail] = v
	q.producer.tail = next
	//concgen:lp ok
	q.tail.Store(next)
	return true
}

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is bounded wait-free, in at
// most two atomic steps, and is for one goroutine at a time.
//
//concgen:op dequeue steps=2
func (q *Queue[T]) TryDequeue() (T, bool) {
	q.checkMade()
	var zero T
	head := q.consumer.head
	if head == q.consumer.tail {
		//concgen:lp empty if head == tail
		tail := q.tail.Load()
		if head == tail {
			return zero, false
		}
		q.consumer.tail = tail
	}
	v := q.slots[head]
	q.slots[head] = zero // or the ring would keep the element alive
	next := q.advanced(head, 1)
	q.consumer.head = next
	//concgen:lp ok
	q.head.Store(next)
	return v, true
}

// TryEnqueueBatch adds the first n of elements, all at one instant, and returns n.
// It leaves some out only if, at some instant during the call, the queue had room
// for no more. It is bounded wait-free, in at most two atomic steps, and is for the
// goroutine that enqueues.
//
//concgen:op enqueuebatch steps=2
func (q *Queue[T]) TryEnqueueBatch(elements []T) int {
	q.checkMade()
	tail, n := q.producer.tail, len(elements)
	if next := q.advanced(tail, 1); n == 0 || n > q.distance(next, q.producer.head) {
		//concgen:lp ok if n == 0 || next == head
		head := q.head.Load()
		if n == 0 || next == head {
			return 0
		}
		q.producer.head = head
		if room := q.distance(next, head); n > room {
			n = room
		}
	}
	first, second := q.span(tail, n)
	for i := range first {
		first[i] = elements[i]
	}
	for i := range second {
		second[i] = elements[len(first)+i]
	}
	q.producer.tail = q.advanced(tail, n)
	//concgen:lp ok
	q.tail.Store(q.producer.tail)
	return n
}

// TryDequeueBatch moves the front n elements to the start of into, all at one
// instant, and returns n. It leaves into short only if, at some instant during the
// call, the queue held no more. It is bounded wait-free, in at most two atomic
// steps, and is for the goroutine that dequeues.
//
//concgen:op dequeuebatch steps=2
func (q *Queue[T]) TryDequeueBatch(into []T) int {
	q.checkMade()
	head, n := q.consumer.head, len(into)
	if n == 0 || n > q.distance(head, q.consumer.tail) {
		//concgen:lp ok if n == 0 || head == tail
		tail := q.tail.Load()
		if n == 0 || head == tail {
			return 0
		}
		q.consumer.tail = tail
		if held := q.distance(head, tail); n > held {
			n = held
		}
	}
	first, second := q.span(head, n)
	var zero T
	for i := range first {
		into[i], first[i] = first[i], zero // or the ring would keep the elements alive
	}
	for i := range second {
		into[len(first)+i], second[i] = second[i], zero
	}
	q.consumer.head = q.advanced(head, n)
	//concgen:lp ok
	q.head.Store(q.consumer.head)
	return n
}

// Len returns the number of elements. It is bounded wait-free, and not linearizable: it is exact only
// while no other call is in progress. Any goroutine may call it.
//
//concgen:op len steps=2 unfixed=ok
func (q *Queue[T]) Len() int {
	q.checkMade()
	head := q.head.Load()
	return q.distance(head, q.tail.Load())
}

func (q *Queue[T]) checkMade() {
	if len(q.slots) == 0 {
		panic("{name}: not made by {new}")
	}
}

// advanced is the index n slots after i.
func (q *Queue[T]) advanced(i uint32, n int) uint32 {
	if i += uint32(n); i >= uint32(len(q.slots)) {
		i -= uint32(len(q.slots))
	}
	return i
}

// distance is how many slots there are from one index up to another.
func (q *Queue[T]) distance(from, to uint32) int {
	if to < from {
		to += uint32(len(q.slots))
	}
	return int(to - from)
}

// span returns the n slots from an index on, which may wrap around.
func (q *Queue[T]) span(from uint32, n int) (first, second []T) {
	if first = q.slots[from:]; n <= len(first) {
		return first[:n], nil
	}
	return first, q.slots[:n-len(first)]
}
