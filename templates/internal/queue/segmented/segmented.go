// Package segmented is the template for the queue on linked segments.
package segmented

import (
	"reflect"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/reclaim"
	"github.com/concgen/concgen/templates/internal/spin"
)

//template:set BatchSize=1 depotSize=32 abandonBacklog=32

// A list of arrays, linked as in Michael and Scott's queue (1996). Each cell is
// used once, as in Correia and Ramalhete's FAAArrayQueue (2016).
//
// A producer claims the next cell, writes it, and marks it filled, which is where an
// enqueue takes effect. First, though, it sees that every earlier cell is settled: filled,
// or else abandoned, which is what it does to one whose producer has stalled. That producer
// starts again. So the settled cells are a prefix, and elements take effect in their order.
//
// A dequeue takes effect when it moves the count of taken cells past a filled one. If the
// cell at that count is unsettled, no later one is filled, so the queue is empty.
//
// Producers could abandon each other's cells for ever, but for one thing: a new
// segment is linked with its first cell already filled.

// Queue is an unbounded first-in, first-out queue {users}. Its operations are
// linearizable and lock-free, leaving aside Go's allocator, collector and
// scheduler. It must be made by [New], and not copied.
//
// {notes}
//
//concgen:type queue reclamation=gc progress=lock-free
type Queue[T any] struct {
	_    spin.Padding
	head reclaim.Link[node[T]]
	tail reclaim.Link[node[T]]
	// holes counts the abandoned cells that no consumer has passed. Only Len reads it.
	holes atomic.Int64
	_     spin.Padding
	//template:if single_consumer
	taken uint32 // a count of the cells of head; only the consumer touches it
	_     spin.Padding
	//template:end
	domain reclaim.Domain[node[T]]
}

//concgen:shrink 2
const segmentSize = 128

// A node is one segment.
//
//concgen:node
type node[T any] struct {
	// next comes first, so that the collector need not scan cells that hold no pointers.
	next reclaim.Link[node[T]]
	reclaim.Header
	// cellsBefore is set before the segment is linked.
	cellsBefore uint64
	// claimed counts the cells that producers have claimed. One more than there are is a
	// claim on making the next segment.
	claimed atomic.Uint32
	_       spin.Padding
	//template:if !single_consumer
	// taken counts the cells that consumers have passed.
	taken atomic.Uint32
	_     spin.Padding
	//template:end
	cells [segmentSize]cell[T]
}

type cell[T any] struct {
	state atomic.Uint32 // changes once
	// value belongs to the cell's producer until it is filled, and then to the consumer
	// that takes it.
	value T
}

const (
	unsettled = iota
	filled
	abandoned
)

const notMade = "{name}: not made by {new}"

// New returns an empty queue.
func New[T any]() *Queue[T] {
	q := &Queue[T]{}
	g := q.domain.Acquire()
	defer g.Release()
	first := g.Allocate()
	q.head.Store(first)
	q.tail.Store(first)
	return q
}

// Enqueue adds v at the back of the queue. It is lock-free.
//
//concgen:op enqueue
//template:absorb enqueue unless reuses
func (q *Queue[T]) Enqueue(v T) {
	g := q.domain.Acquire()
	defer g.Release()
	q.enqueue(g, v)
}

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is lock-free.
//
//concgen:op dequeue
//template:absorb dequeue unless reuses
func (q *Queue[T]) TryDequeue() (T, bool) {
	g := q.domain.Acquire()
	defer g.Release()
	return q.dequeue(g)
}

// Len returns the number of elements. It is lock-free, and not linearizable: it is exact only
// while no other call is in progress. Any goroutine may call it.
//
//concgen:op len unfixed=ok
func (q *Queue[T]) Len() int {
	g := q.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	head := q.segmentAt(g, &q.head, 1)
	passed := head.cellsBefore + uint64(q.takenFrom(head))
	tail := q.segmentAt(g, &q.tail, 0)
	claimed := tail.claimed.Load()
	if claimed > segmentSize {
		claimed = segmentSize
	}
	if length := int64(tail.cellsBefore+uint64(claimed)-passed) - q.holes.Load(); length > 0 {
		return int(length)
	}
	return 0
}

// segmentAt returns the segment at one end, which is then safe to use.
func (q *Queue[T]) segmentAt(g *reclaim.Guard[node[T]], end *reclaim.Link[node[T]], slot int) *node[T] {
	n := end.Load()
	if n == nil {
		panic(notMade)
	}
	//template:if announces
	for g.Protect(slot, n); end.Load() != n; g.Protect(slot, n) {
		n = end.Load()
	}
	//template:end
	return n
}

func (q *Queue[T]) enqueue(g *reclaim.Guard[node[T]], v T) {
	g.Enter()
	defer g.Exit()
	var zero T
	var backoff spin.Backoff
	for {
		tail := q.tail.Load()
		if tail == nil {
			panic(notMade)
		}
		//template:if announces
		// The segment may have been reclaimed before it was announced. If it is the
		// tail afterwards, it is safe until this call ends.
		g.Protect(0, tail)
		if q.tail.Load() != tail {
			continue
		}
		//template:end
		i := tail.claimed.Load()
		if i <= segmentSize && !tail.claimed.CompareAndSwap(i, i+1) {
			backoff.Pause()
			continue
		}
		if i < segmentSize {
			c := &tail.cells[i]
			c.value = v
			if i > 0 && tail.cells[i-1].state.Load() != filled {
				tail.settle(i, &q.holes)
			}
			//concgen:lp ok if swapped
			if c.state.CompareAndSwap(unsettled, filled) {
				return
			}
			c.value = zero // or the abandoned cell would keep v alive
			continue
		}

		if next := tail.successor(i == segmentSize); next != nil {
			// The producer of next may have stalled, so finish its work.
			q.tail.CompareAndSwap(tail, next)
			continue
		}
		tail.settle(segmentSize, &q.holes)
		fresh := g.Allocate()
		fresh.cellsBefore = tail.cellsBefore + segmentSize
		fresh.cells[0].value = v
		fresh.cells[0].state.Store(filled)
		fresh.claimed.Store(1)
		//concgen:lp ok if swapped
		if tail.next.CompareAndSwap(nil, fresh) {
			q.tail.CompareAndSwap(tail, fresh)
			return
		}
		q.discard(g, fresh, zero)
	}
}

// settle sees that the first count cells, which have all been claimed, are settled. It
// works back to one that is filled, since its producer has done the same for the rest.
func (n *node[T]) settle(count uint32, holes *atomic.Int64) {
	var patience spin.Patience
	for i := count; i > 0; i-- {
		c := &n.cells[i-1]
		for patience.WaitForCopy(reflect.TypeFor[T]().Size()) && c.state.Load() == unsettled {
		}
		if c.state.CompareAndSwap(unsettled, abandoned) {
			holes.Add(1)
		} else if c.state.Load() == filled {
			return
		}
	}
}

// successor returns the next segment, or nil if the caller is to make it. One that has no
// claim on that waits briefly, or every producer in the race would allocate a segment.
func (n *node[T]) successor(hasClaim bool) *node[T] {
	var patience spin.Patience
	next := n.next.Load()
	for next == nil && !hasClaim && patience.WaitForCopy(segmentSize*reflect.TypeFor[T]().Size()) {
		next = n.next.Load()
	}
	return next
}

// slots is how many segments a guard protects: one at each end, so that both
// announcements usually stay as they are from call to call.
const slots = 2
