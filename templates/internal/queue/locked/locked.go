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

//template:if fixed-capacity

//concgen:capacity
//template:value
const capacity = 1024

// NewFixed returns an empty queue.
func NewFixed[T any]() *Queue[T] { return &Queue[T]{ring: make([]T, capacity)} }

//template:end
//template:if runtime-capacity

// NewSized returns an empty queue that holds exactly capacity elements. It
// panics unless capacity is from 1 to 2^30.
func NewSized[T any](capacity int) *Queue[T] {
	if capacity < 1 || capacity > 1<<30 {
		panic("{name}: capacity must be from 1 to 2^30")
	}
	return &Queue[T]{ring: make([]T, capacity)}
}

// mustBeMade needs the lock to be held.
func (q *Queue[T]) mustBeMade() {
	if len(q.ring) == 0 {
		panic("{name}: not made by {new}")
	}
}

//template:end
//template:if bounded

// TryEnqueue adds v at the back of the queue. It returns false only if the queue
// was full at some instant during the call. It is blocking.
//
//concgen:op enqueue
func (q *Queue[T]) TryEnqueue(v T) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	//template:if fixed-capacity
	if len(q.ring) == 0 {
		q.ring = make([]T, capacity)
	}
	//template:end
	//template:if runtime-capacity
	q.mustBeMade()
	//template:end
	if q.count == len(q.ring) {
		//concgen:lp full
		return false
	}
	q.ring[q.index(q.count)] = v
	//concgen:lp ok
	q.count++
	return true
}

//template:end
//template:if !bounded

// keptSize is the size up to which a ring is never given back.
//
//concgen:shrink 1
const keptSize = 1024

// New returns an empty queue with no limit on its length.
func New[T any]() *Queue[T] { return &Queue[T]{} }

// Enqueue adds v at the back of the queue. It is blocking.
//
//concgen:op enqueue
func (q *Queue[T]) Enqueue(v T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.count == len(q.ring) {
		q.resize(2*q.count + 1)
	}
	q.ring[q.index(q.count)] = v
	//concgen:lp ok
	q.count++
}

//template:end

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is blocking.
//
//concgen:op dequeue
func (q *Queue[T]) TryDequeue() (T, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	//template:if runtime-capacity
	q.mustBeMade()
	//template:end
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
	//template:if !bounded
	// Waiting until three quarters are unused keeps the copying O(1) an operation.
	if len(q.ring) > keptSize && q.count <= len(q.ring)/4 {
		q.resize(len(q.ring) / 2)
	}
	//template:end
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

func (q *Queue[T]) resize(size int) {
	ring := make([]T, size)
	for i := range q.count {
		ring[i] = q.ring[q.index(i)]
	}
	q.ring, q.front = ring, 0
}
