// Package segmented is the template for the queue on linked segments.
package segmented

import (
	"reflect"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/reclaim"
	"github.com/concgen/concgen/templates/internal/spin"
)

//template:set BatchSize=1 shelfCount=32 abandonBacklog=32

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
	_    spin.Padding
	//template:if single-consumer
	taken uint32 // a count of the cells of head; only the consumer touches it
	_     spin.Padding
	//template:end
	//template:if reuses
	domain reclaim.Domain[node[T]]
	//template:end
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
	// claimed counts the cells that producers have claimed. One more than there are is a
	// claim on making the next segment.
	claimed atomic.Uint32
	_       spin.Padding
	//template:if !single-consumer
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

const unmadeComplaint = "{name}: not made by {new}"

// New returns an empty queue.
func New[T any]() *Queue[T] {
	q := &Queue[T]{}
	//template:if reuses
	g := q.domain.Acquire()
	defer g.Release()
	//template:end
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

func (q *Queue[T]) enqueue(g *reclaim.Guard[node[T]], v T) {
	g.Enter()
	defer g.Exit()
	var zero T
	var backoff spin.Backoff
	for {
		tail := q.tail.Load()
		if tail == nil {
			panic(unmadeComplaint)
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
				tail.settle(i)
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
		tail.settle(segmentSize)
		fresh := g.Allocate()
		fresh.cells[0].value = v
		fresh.cells[0].state.Store(filled)
		fresh.claimed.Store(1)
		//concgen:lp ok if swapped
		if tail.next.CompareAndSwap(nil, fresh) {
			q.tail.CompareAndSwap(tail, fresh)
			return
		}
		//template:if reuses
		fresh.cells[0].value = zero
		g.Retire(fresh)
		//template:end
	}
}

// settle sees that the first count cells, which have all been claimed, are settled. It
// works back to one that is filled, since its producer has done the same for the rest.
func (n *node[T]) settle(count uint32) {
	var patience spin.Patience
	for i := count; i > 0; i-- {
		c := &n.cells[i-1]
		for patience.WaitForCopy(reflect.TypeFor[T]().Size()) && c.state.Load() == unsettled {
		}
		if !c.state.CompareAndSwap(unsettled, abandoned) && c.state.Load() == filled {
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

//template:if !single-consumer

func (q *Queue[T]) dequeue(g *reclaim.Guard[node[T]]) (T, bool) {
	g.Enter()
	defer g.Exit()
	var zero T
	var backoff spin.Backoff
	for {
		head := q.head.Load()
		if head == nil {
			panic(unmadeComplaint)
		}
		//template:if announces
		g.Protect(1, head)
		if q.head.Load() != head {
			continue
		}
		//template:end
		if i := head.taken.Load(); i < segmentSize {
			c := &head.cells[i]
			//concgen:lp empty if state == unsettled
			state := c.state.Load()
			if state == unsettled {
				return zero, false
			}
			//concgen:lp ok if swapped
			if !head.taken.CompareAndSwap(i, i+1) {
				backoff.Pause()
			} else if state == filled {
				v := c.value
				c.value = zero // or the segment would keep the element alive
				return v, true
			}
			continue
		}

		// The segment is used up.
		//concgen:lp empty if next == nil
		next := head.next.Load()
		if next == nil {
			return zero, false
		}
		// tail must not be left on a removed segment.
		q.tail.CompareAndSwap(head, next)
		if q.head.CompareAndSwap(head, next) {
			//template:if abandons
			// A stalled goroutine holding this segment must not keep every later one
			// alive. A link to itself, unlike nil, accepts no new segment.
			head.next.Store(head)
			//template:end
			g.Retire(head)
		}
	}
}

//template:end
//template:if single-consumer

// With one consumer, taking a cell needs no locked instruction. Nobody else can see an
// element go, so a dequeue takes effect when it finds the cell filled.
//
//template:as dequeue
func (q *Queue[T]) dequeueAlone(g *reclaim.Guard[node[T]]) (T, bool) {
	var zero T
	for {
		head := q.head.Load()
		if head == nil {
			panic(unmadeComplaint)
		}
		if q.taken < segmentSize {
			c := &head.cells[q.taken]
			//concgen:lp empty if state == unsettled
			//concgen:lp ok if state == filled
			state := c.state.Load()
			if state == unsettled {
				return zero, false
			}
			q.taken++
			if state == filled {
				v := c.value
				c.value = zero // or the segment would keep the element alive
				return v, true
			}
			continue
		}

		// The segment is used up.
		//concgen:lp empty if next == nil
		next := head.next.Load()
		if next == nil {
			return zero, false
		}
		q.tail.CompareAndSwap(head, next)
		q.head.Store(next)
		q.taken = 0
		// A stalled producer holding this segment must not keep every later one alive.
		// A link to itself, unlike nil, accepts no new segment.
		head.next.Store(head)
	}
}

//template:end

// slots is how many segments a guard protects: one at each end, so that both
// announcements usually stay as they are from call to call.
const slots = 2

//template:if reuses

// reset makes a free segment as good as new.
func (n *node[T]) reset() {
	n.claimed.Store(0)
	n.taken.Store(0)
	for i := range n.cells {
		n.cells[i] = cell[T]{}
	}
	n.next.Store(nil)
}

// A Handle has the operations of [Queue], for one goroutine at a time. It
// keeps a guard and its free segments between calls, which makes hot loops faster.
//
//concgen:handle Queue
type Handle[T any] struct {
	queue *Queue[T]
	guard *reclaim.Guard[node[T]]
}

// Handle returns a handle on q, which the caller must release. It is lock-free.
func (q *Queue[T]) Handle() *Handle[T] { return &Handle[T]{q, q.domain.Acquire()} }

// Enqueue adds v at the back of the queue. It is lock-free.
//
//concgen:op enqueue
func (h *Handle[T]) Enqueue(v T) { h.queue.enqueue(h.held(), v) }

// TryDequeue removes and returns the front element. It returns false only if the
// queue was empty at some instant during the call. It is lock-free.
//
//concgen:op dequeue
func (h *Handle[T]) TryDequeue() (T, bool) { return h.queue.dequeue(h.held()) }

//template:include reclaim/handle

//template:end
