package sim

import (
	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A Gate lets the checker's own code wait for another goroutine. Opening it takes no step.
type Gate struct {
	isOpen   bool
	sleepers []*sched.Thread
	clock    sched.VectorClock
}

// Open lets through all who wait, now or later.
func (g *Gate) Open() {
	defer hook.Resume(hook.Suspend())
	x := running
	if g.isOpen || x.Ending {
		return
	}
	g.isOpen = true
	x.Release(&g.clock)
	for _, t := range g.sleepers {
		x.wake(t)
	}
}

// Wait returns once the gate is open, and is ordered after its opening.
func (g *Gate) Wait(s Site) {
	x := running
	if t := x.Current; !g.isOpen {
		g.sleepers, t.IsJoining = append(g.sleepers, t), true
		x.Await(s, nil, sched.ForSignal)
		x.Affect(sched.Enables)
		t.IsJoining = false
	}
	x.Acquire(g.clock)
}
