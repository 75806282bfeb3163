// Package lindenjonsson is the template for the lock-free priority queue.
package lindenjonsson

import (
	"cmp"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
	"github.com/concgen/concgen/templates/internal/keyed/tally"
	"github.com/concgen/concgen/templates/internal/spin"
)

// Lindén and Jonsson, "A Skiplist-Based Concurrent Priority Queue with Minimal Memory
// Contention" (2013).
//
// One list holds the elements that have been removed, and then the rest in order. A node is marked
// as removed in the link that leads to it. Nothing can be inserted at a marked link, so the removed
// nodes are always a prefix, and the first link with no mark leads to the least element.
//
// A pop takes effect when it marks that link, a peek when it reads it, and a push when it links its
// node. No node is ever unlinked from its neighbour: the head just moves past the prefix, now and
// then. The levels above the list are only shortcuts, so losing one in a race costs only time.

// Queue is a priority queue for any number of goroutines, from which the least element comes first.
// Equal elements are all kept, and come out in the order in which they went in. Its operations are
// linearizable and lock-free, leaving aside Go's allocator, collector and scheduler. The zero value
// is an empty queue. It must not be copied after first use.
//
// Each element takes two allocations or more, which the garbage collector reclaims.
//
//concgen:type priority-queue progress=lock-free zero=ready
type Queue[T cmp.Ordered] struct {
	head   atomic.Pointer[node[T]] // a node of the prefix; nil until the first call
	levels [levelCount]shortcut[T] // the first of each, which uses only its right link
	_      spin.Padding
	size   tally.Tally
}

type node[T cmp.Ordered] struct {
	// value is cleared once the node has been removed.
	value atomic.Pointer[T]
	next  atomic.Pointer[link[T]] // once it is marked, it stays so
	// Go has no spare bit in a pointer, so each node holds the two links that can lead to it.
	unmarked, marked link[T]
}

type link[T cmp.Ordered] struct{ to *node[T] }

func (l *link[T]) isMarked() bool { return l != nil && l == &l.to.marked }

// longestPrefix is how many removed nodes a pop walks past before it moves the head.
//
//concgen:shrink 1
const longestPrefix = 8

// New returns an empty queue.
func New[T cmp.Ordered]() *Queue[T] {
	q := &Queue[T]{}
	q.head.Store(&node[T]{})
	return q
}

// Push adds v. It is lock-free.
//
//concgen:op push
func (q *Queue[T]) Push(v T) {
	fresh := &node[T]{}
	fresh.unmarked.to, fresh.marked.to = fresh, fresh
	fresh.value.Store(&v)
	before := q.approach(v, 0).node
	if before == nil {
		before = q.first()
	}
	for {
		next := before.next.Load()
		if next != nil && (next.isMarked() || next.to.precedes(v)) {
			before = next.to
			continue
		}
		fresh.next.Store(next)
		//concgen:lp ok if swapped
		if before.next.CompareAndSwap(next, &fresh.unmarked) {
			q.size.Count(1)
			q.raise(fresh, v)
			return
		}
	}
}

// TryPop removes and returns the least element. It returns false only if the queue was empty at
// some instant during the call. It is lock-free.
//
//concgen:op pop
func (q *Queue[T]) TryPop() (least T, ok bool) {
	var backoff spin.Backoff
	head := q.first()
	for before, passed := head, 0; ; {
		//concgen:lp empty if next == nil
		next := before.next.Load()
		if next == nil {
			return least, false
		} else if next.isMarked() {
			before, passed = next.to, passed+1
			continue
		}
		//concgen:lp ok if swapped
		if before.next.CompareAndSwap(next, &next.to.marked) {
			least = *next.to.value.Swap(nil)
			q.size.Count(-1)
			if passed >= longestPrefix && q.head.CompareAndSwap(head, next.to) {
				q.trimLevels()
			}
			return least, true
		}
		backoff.Pause()
	}
}

// Peek returns the least element, and leaves it there. It returns false only if the queue was
// empty at some instant during the call. It is lock-free.
//
//concgen:op peek
func (q *Queue[T]) Peek() (least T, ok bool) {
	for before := q.first(); ; {
		//concgen:lp empty if next == nil
		//concgen:lp ok if next != nil
		next := before.next.Load()
		if next == nil {
			return least, false
		} else if next.isMarked() {
			before = next.to
		} else if value := next.to.value.Load(); value != nil {
			return *value, true
		}
	}
}

// Len returns the number of elements. It is wait-free, and not linearizable: it is exact only
// while no other call is in progress.
//
//concgen:op len progress=wait-free unfixed=ok
func (q *Queue[T]) Len() int { return q.size.Total() }

func (q *Queue[T]) first() *node[T] {
	if head := q.head.Load(); head != nil {
		return head
	}
	q.head.CompareAndSwap(nil, &node[T]{})
	return q.head.Load()
}

// precedes reports whether v belongs after n. Everything belongs after the prefix.
func (n *node[T]) precedes(v T) bool {
	value := n.value.Load()
	return value == nil || !ordering.Less[T](v, *value)
}
