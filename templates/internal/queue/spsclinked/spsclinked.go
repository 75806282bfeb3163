// Package spsclinked is the template for the unbounded single-producer,
// single-consumer queue.
package spsclinked

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
)

// Lamport's ring (1983), unrolled over a list of segments.
//
// The producer counts the elements that it has ever added, and publishes that
// count. The store covers the element and any new segment, and is where an enqueue
// takes effect. With no bound to enforce, the consumer publishes nothing.
//
// The consumer remembers the count, and looks again only when it has caught up.

// Queue is an unbounded first-in, first-out queue. One goroutine at a time may
// enqueue, and one at a time may dequeue. Its operations are linearizable and
// bounded wait-free, leaving aside Go's allocator, collector and scheduler. It
// must be made by [New], and not copied.
//
// {notes}
//
//concgen:type queue progress=bounded-wait-free producers=single consumers=single
type Queue[T any] struct {
	_     spin.Padding
	added atomic.Uint64
	_     spin.Padding
	spare atomic.Pointer[segment[T]] // a used segment, on its way back to the producer
	_     spin.Padding

	producer cursor[T] // only the producer touches this
	_        spin.Padding
	consumer cursor[T] // only the consumer touches these two
	seen     uint64
	_        spin.Padding
}

// A cursor is how many elements one side has passed, and the segment of the last.
type cursor[T any] struct {
	count   uint64
	segment *segment[T]
}

func (c *cursor[T]) checkMade() {
	if c.segment == nil {
		panic("{name}: not made by {new}")
	}
}

//concgen:shrink 2
const segmentSize = 256

type segment[T any] struct {
	elements [segmentSize]T
	next     *segment[T]
}

// New returns an empty queue.
func New[T any]() *Queue[T] {
	first := &segment[T]{}
	return &Queue[T]{producer: cursor[T]{segment: first}, consumer: cursor[T]{segment: first}}
}

// Enqueue adds v at the back of the queue. It is bounded wait-free, in at most
// two atomic steps, and is for one goroutine at a time.
//
//concgen:op enqueue steps=2
func (q *Queue[T]) Enqueue(v T) {
	p := &q.producer
	p.checkMade()
	i := p.count % segmentSize
	if i == 0 && p.count > 0 {
		next := q.spare.Swap(nil)
		if next == nil {
			next = &segment[T]{}
		}
		p.segment.next, p.segment = next, next
	}
	p.segment.elements[i] = v
	p.count++
	//concgen:lp ok
	q.added.Store(p.count)
}

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is bounded wait-free, in at
// most two atomic steps, and is for one goroutine at a time.
//
// No other goroutine can see an element go, so a dequeue that finds one may take
// effect anywhere after it was added. Most take no atomic step to point to.
//
//concgen:op dequeue steps=2 unfixed=ok
func (q *Queue[T]) TryDequeue() (T, bool) {
	var zero T
	c := &q.consumer
	count := c.count
	if count == q.seen {
		//concgen:lp empty if count == added
		added := q.added.Load()
		if count == added {
			c.checkMade()
			return zero, false
		}
		q.seen = added
	}
	i := count % segmentSize
	if i == 0 && count > 0 {
		used := c.segment
		c.segment, used.next = used.next, nil
		q.spare.Store(used)
	}
	v := c.segment.elements[i]
	c.segment.elements[i] = zero // or the segment would keep the element alive
	c.count++
	return v, true
}

// Len returns the number of elements. It is bounded wait-free, and not linearizable: it is exact only
// while no other call is in progress. Any goroutine may call it.
//
//concgen:op len steps=1 unfixed=ok
func (q *Queue[T]) Len() int {
	taken := q.glanceAtTaken()
	if length := int(uintptr(q.added.Load()) - taken); length > 0 {
		return length
	}
	return 0
}

// glanceAtTaken reads a count that the consumer may be changing. An atomic count would slow every
// dequeue, and Go's memory model lets a racing read of one word see only some value that was written.
//
//go:norace
func (q *Queue[T]) glanceAtTaken() uintptr { return uintptr(q.consumer.count) }
