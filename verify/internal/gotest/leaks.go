package gotest

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// Once a test has returned, its leftover goroutines run until they block, and time passes. Whoever
// is then blocked with no timer, and has not moved while other timers expired, is leaked.

const (
	// quietExpiries is how many timers expire when nobody looks leaked, and mostExpiries when somebody does.
	quietExpiries = 4
	mostExpiries  = 1000
)

func (r *runner) drain() {
	x := r.x
	if x.Unfinished.Count() == 1 {
		return
	}
	x.Drain()
	x.AwaitIdle(0)
	if !r.subject.ChecksLeaks {
		return
	}
	// since holds the steps that each suspect had taken when it was first seen blocked.
	since := map[*sched.Thread]int{}
	for expiries := 0; ; expiries++ {
		blocked := r.blocked()
		suspects := slices.DeleteFunc(slices.Clone(blocked), func(t *sched.Thread) bool {
			if _, seen := since[t]; !seen {
				since[t] = t.Steps
			}
			return since[t] != t.Steps
		})
		if len(suspects) == 0 && expiries >= quietExpiries {
			return
		} else if expiries == mostExpiries {
			r.failLeaked(suspects)
		} else if expiries == quietExpiries {
			x.StopExploring()
			x.MuteTrace()
		}
		found, isShort := x.ExpireNext()
		if !found {
			r.failLeaked(blocked)
			return
		}
		// The process would probably have ended first, so what a watchdog does now is no failure.
		r.isPastLongTimer = r.isPastLongTimer || !isShort
		x.AwaitIdle(0)
	}
}

// blocked lists the test's goroutines that only another could wake.
func (r *runner) blocked() (threads []*sched.Thread) {
	x := r.x
	for id := x.Unfinished.Next(0); id >= 0; id = x.Unfinished.Next(id) {
		if t := x.Threads[id]; !t.IsSpare && !t.IsBackground && !t.HasArmedTimer() {
			threads = append(threads, t)
		}
	}
	return threads
}

func (r *runner) failLeaked(leaked []*sched.Thread) {
	if len(leaked) > 0 {
		r.x.Fail(protocol.LeakedGoroutine, "the test has returned, and %s, which it started at %v, can never go on: %s",
			count(leaked), leaked[0].StartedAt, r.x.DescribeWaits(leaked))
	}
}

func count(threads []*sched.Thread) string {
	if len(threads) == 1 {
		return threads[0].String()
	}
	return fmt.Sprintf("%d goroutines such as %v", len(threads), threads[0])
}
