//go:build !single_consumer

package segmented

import (
	"github.com/concgen/concgen/templates/internal/reclaim"
	"github.com/concgen/concgen/templates/internal/spin"
)

func (q *Queue[T]) dequeue(g *reclaim.Guard[node[T]]) (T, bool) {
	g.Enter()
	defer g.Exit()
	var zero T
	var backoff spin.Backoff
	for {
		head := q.head.Load()
		if head == nil {
			panic(notMade)
		}
		//template:if announces
		// The segment is safe only if it is still the head once it has been announced.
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
			} else {
				q.holes.Add(-1)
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

//template:inline
func (q *Queue[T]) takenFrom(head *node[T]) uint32 { return head.taken.Load() }
