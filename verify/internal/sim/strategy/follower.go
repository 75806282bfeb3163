package strategy

import (
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A Follower keeps as near as it can to a schedule that has been edited, and may not fit. A turn
// ends early if its goroutine cannot go on.
type Follower struct {
	Schedule protocol.Schedule

	turn, stepsBefore int
}

func (f *Follower) Took(*sched.Execution, sched.Step) {}

func (f *Follower) Explores() bool { return true }

func (f *Follower) Choose(x *sched.Execution, options int) int {
	if len(x.Choices) >= len(f.Schedule.Choices) {
		return 0
	}
	return f.Schedule.Choices[len(x.Choices)] % options
}

func (f *Follower) Pick(x *sched.Execution, enabled sched.ThreadSet, current int) int {
	for ; f.turn < len(f.Schedule.Turns); f.turn++ {
		turn := f.Schedule.Turns[f.turn]
		if len(x.Taken) < f.stepsBefore+turn.Steps && (enabled.Has(turn.Thread) || x.Expirable.Has(turn.Thread)) {
			return turn.Thread
		}
		f.stepsBefore = min(f.stepsBefore+turn.Steps, len(x.Taken))
	}
	if current >= 0 {
		return current
	}
	return x.Default(enabled)
}
