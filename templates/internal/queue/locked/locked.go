// Package locked is the template for a queue under one lock.
package locked

import "sync"

// A ring buffer under a mutex. Every operation takes effect inside its critical
// section.

// Queue is a first-in, first-out queue for any number of goroutines. Its
// operations are linearizable and blocking. The zero value is an empty queue, unless
// [New] takes a capacity: then its methods panic. It must not be copied after first use.
//
// {notes}
//
//concgen:type queue progress=blocking
type Queue[T any] struct {
	mu    sync.Mutex
	ring  []T
	front int // the index of the oldest element
	count int
}

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is blocking.
//
//concgen:op dequeue
func (q *Queue[T]) TryDequeue() (T, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.mustBeMade()
	var zero T
	if q.count == 0 {
		//concgen:lp empty
		return zero, false
	}
	v := q.ring[q.front]
	q.ring[q.front] = zero // or the ring would keep the element alive
	q.front = q.index(1)
	//concgen:lp ok
	q.count--
	q.shrink()
	return v, true
}

// index locates the slot that is offset places behind the front.
func (q *Queue[T]) index(offset int) int {
	i := q.front + offset
	if i >= len(q.ring) {
		i -= len(q.ring)
	}
	return i
}

// Len returns the number of elements. It is linearizable and blocking.
//
//concgen:op len
func (q *Queue[T]) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.mustBeMade()
	//concgen:lp ok
	return q.count
}
