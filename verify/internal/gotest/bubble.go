package gotest

import (
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// bubble runs body as package synctest does: the clock starts afresh and moves only when every
// goroutine is blocked, and none may be left when body returns.
func (r *runner) bubble(s protocol.Site, body func()) {
	x, site := r.x, r.x.Locate(s)
	bubble := &sched.Bubble{Origin: x.Time}
	var ended sim.Gate
	x.Bubbles++
	x.SpawnQuietly(site, func() {
		x.Current.Bubble = bubble
		defer ended.Open()
		sim.Explored(body)()
	}, false)
	ended.Wait(site)
	left := r.settle(site, bubble)
	x.Bubbles--
	if len(left) > 0 {
		x.Fail(protocol.Deadlock, "the bubble's function has returned, and blocked goroutines remain: %s", x.DescribeWaits(left))
	}
}

func (r *runner) waitInBubble(s protocol.Site) {
	if r.x.Current.Bubble == nil {
		panic("goroutine is not in a bubble")
	}
	site := r.x.Locate(s)
	r.settle(site, r.x.Current.Bubble)
	r.x.TraceStep(site, "")
}

// settle waits until no other goroutine can run, and is then ordered after all of a bubble's. It
// returns those that have not ended.
func (r *runner) settle(s protocol.Site, bubble *sched.Bubble) (left []*sched.Thread) {
	x := r.x
	x.AwaitIdle(s)
	for _, t := range x.Threads {
		if t.Bubble != bubble || t == x.Current || t.IsSpare {
			continue
		}
		t.Release(&x.Current.Clock)
		if x.Unfinished.Has(t.ID) {
			left = append(left, t)
		}
	}
	return left
}
