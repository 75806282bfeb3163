//go:build single_consumer

package segmented

import "github.com/concgen/concgen/templates/internal/reclaim"

// With one consumer, taking a cell needs no locked instruction. Nobody else can see an
// element go, so a dequeue takes effect when it finds the cell filled.
func (q *Queue[T]) dequeue(g *reclaim.Guard[node[T]]) (T, bool) {
	var zero T
	for {
		head := q.head.Load()
		if head == nil {
			panic(notMade)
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
			q.holes.Add(-1)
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

// takenFrom reads a count that the consumer may be changing. An atomic count would slow every
// dequeue, and Go's memory model lets a racing read of one word see only some value that was written.
//
//go:norace
func (q *Queue[T]) takenFrom(*node[T]) uint32 { return q.taken }
