// Package heap is the template for a priority queue under one lock.
package heap

import (
	"cmp"
	"github.com/concgen/concgen/templates/internal/spin"
	"sync"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// Williams's heap (1964). Every operation takes effect under the mutex.
//
// A call makes all its comparisons before it moves anything, so one that panics changes nothing.

// Queue is a priority queue for any number of goroutines, from which the least element comes first.
// Equal elements are all kept, and come out in no particular order. Its operations are linearizable
// and blocking. The zero value is an empty queue. It must not be copied after first use.
//
// Its elements are in one slice, so it allocates only to grow, or to shrink after a long time at a
// quarter of its size.
//
//concgen:type priority-queue progress=blocking zero=ready
type Queue[T cmp.Ordered] struct {
	mu sync.Mutex
	// slots holds the elements in its first count. None is less than its parent.
	slots []T
	count int
	// slack counts the removals since it was last over a quarter full.
	slack int
}

//concgen:shrink 1
const fewestSlots = 16

// New returns an empty queue.
func New[T cmp.Ordered]() *Queue[T] { return &Queue[T]{} }

// Push adds v. It is blocking.
//
//concgen:op push
func (q *Queue[T]) Push(v T) {
	spin.LockBriefly(&q.mu)
	defer q.mu.Unlock()
	if q.count == len(q.slots) {
		q.resize(2*q.count + fewestSlots)
	}
	slots, place := q.slots, q.count
	for place > 0 && ordering.Less[T](v, slots[(place-1)/arity]) {
		place = (place - 1) / arity
	}
	for i := q.count; i > place; i = (i - 1) / arity {
		slots[i] = slots[(i-1)/arity]
	}
	slots[place] = v
	//concgen:lp ok
	q.count++
}

// TryPop removes and returns a least element. It returns false only if the queue was empty at
// some instant during the call. It is blocking.
//
//concgen:op pop
func (q *Queue[T]) TryPop() (T, bool) {
	spin.LockBriefly(&q.mu)
	defer q.mu.Unlock()
	var zero T
	if q.count == 0 {
		//concgen:lp empty
		return zero, false
	}
	rest, carried := q.slots[:q.count-1], q.slots[q.count-1]
	if len(rest) > 0 {
		// Each element on the way moves up a level, and the root comes off the top.
		for i := placeBelowRoot[T](rest, carried); ; i = (i - 1) / arity {
			rest[i], carried = carried, rest[i]
			if i == 0 {
				break
			}
		}
	}
	q.slots[len(rest)] = zero // or the slice would keep the element alive
	//concgen:lp ok
	q.count--
	q.shrink()
	return carried, true
}

// Peek returns a least element, and leaves it there. It returns false only if the queue was
// empty at some instant during the call. It is blocking.
//
//concgen:op peek
func (q *Queue[T]) Peek() (least T, ok bool) {
	spin.LockBriefly(&q.mu)
	defer q.mu.Unlock()
	if q.count == 0 {
		//concgen:lp empty
		return least, false
	}
	//concgen:lp ok
	return q.slots[0], true
}

// Len returns the number of elements. It is linearizable and blocking.
//
//concgen:op len
func (q *Queue[T]) Len() int {
	spin.LockBriefly(&q.mu)
	defer q.mu.Unlock()
	//concgen:lp ok
	return q.count
}

// placeBelowRoot returns where v belongs once the root has gone. As in Floyd's version, it follows
// the least children to a leaf and then comes back up, since v is from the bottom.
func placeBelowRoot[T cmp.Ordered](heap []T, v T) (place int) {
	first := 1
	for ; first+arity <= len(heap); first = arity*place + 1 {
		place = first + leastOf[T]((*[arity]T)(heap[first:]))
	}
	// The last parent may have fewer children.
	for i := first; i < len(heap); i++ {
		if i == first || ordering.Less[T](heap[i], heap[place]) {
			place = i
		}
	}
	for place > 0 && ordering.Less[T](v, heap[place]) {
		place = (place - 1) / arity
	}
	return place
}

// oneIf takes no branch. One on a comparison would be mispredicted half of the time.
func oneIf(isSo bool) int {
	if isSo {
		return 1
	}
	return 0
}

// shrink waits for as many removals as there are slots, so that a queue which keeps filling and
// emptying does not allocate.
func (q *Queue[T]) shrink() {
	q.slack++
	if q.count > len(q.slots)/4 {
		q.slack = 0
	} else if q.slack > len(q.slots) && len(q.slots) > 4*fewestSlots {
		q.resize(2*q.count + fewestSlots)
	}
}

func (q *Queue[T]) resize(length int) {
	q.slots, q.slack = append(make([]T, 0, length), q.slots[:q.count]...)[:length], 0
}
