// Package twolock is the template for Michael and Scott's two-lock queue.
package twolock

import (
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
)

// The two-lock queue, from Michael and Scott, "Simple, Fast, and Practical
// Non-Blocking and Blocking Concurrent Queue Algorithms" (1996).
//
// head is a dummy node, so the two ends never need each other's lock. They meet
// only at the last node's link, which is atomic for that reason. An enqueue takes
// effect when it sets that link, and a dequeue when it reads the dummy's.
//
// A new queue has no dummy. Until an end has a node, it uses first as that node's link.

// Queue is an unbounded first-in, first-out queue for any number of goroutines.
// Its operations are linearizable and blocking, but an enqueue never waits for a
// dequeue, nor the reverse. The zero value is an empty queue. It must not be copied
// after first use.
//
// {notes}
//
//concgen:type queue progress=blocking
type Queue[T any] struct {
	headLock sync.Mutex
	head     *node[T] // guarded by headLock
	_        spin.Padding
	tailLock sync.Mutex
	tail     *node[T]                // guarded by tailLock
	first    atomic.Pointer[node[T]] // set by the first enqueue, and cleared by the first dequeue
	_        spin.Padding
}

type node[T any] struct {
	value T
	next  atomic.Pointer[node[T]]
}

// New returns an empty queue.
func New[T any]() *Queue[T] { return &Queue[T]{} }

// Enqueue adds v at the back of the queue. It is blocking.
//
//concgen:op enqueue
func (q *Queue[T]) Enqueue(v T) {
	fresh := &node[T]{value: v}
	q.tailLock.Lock()
	defer q.tailLock.Unlock()
	link := q.linkAfter(q.tail)
	//concgen:lp ok
	link.Store(fresh)
	q.tail = fresh
}

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is blocking.
//
//concgen:op dequeue
func (q *Queue[T]) TryDequeue() (T, bool) {
	q.headLock.Lock()
	defer q.headLock.Unlock()
	var zero T
	link := q.linkAfter(q.head)
	//concgen:lp empty if next == nil
	//concgen:lp ok if next != nil
	next := link.Load()
	if next == nil {
		return zero, false
	}
	v := next.value
	next.value = zero // next is the new dummy, and must not keep the element alive
	if q.head == nil {
		q.first.Store(nil) // or it would keep every node alive
	}
	q.head = next
	return v, true
}

func (q *Queue[T]) linkAfter(end *node[T]) *atomic.Pointer[node[T]] {
	if end == nil {
		return &q.first
	}
	return &end.next
}
