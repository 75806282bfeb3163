package strategy

import (
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A Replayer follows a recorded schedule. Past its end it preempts nobody.
type Replayer struct {
	Schedule protocol.Schedule

	turn, stepsBefore int
}

// Misfit is the doubt about a run that cannot follow its schedule.
const Misfit = "the schedule does not fit this code, which has probably changed since it was recorded"

func (r *Replayer) Took(*sched.Execution, sched.Step) {}

func (r *Replayer) Explores() bool { return true }

func (r *Replayer) Choose(x *sched.Execution, options int) int {
	if len(x.Choices) >= len(r.Schedule.Choices) {
		return 0
	}
	choice := r.Schedule.Choices[len(x.Choices)]
	if choice >= options {
		x.GiveUp(Misfit)
	}
	return choice
}

func (r *Replayer) Pick(x *sched.Execution, enabled sched.ThreadSet, current int) int {
	turns := r.Schedule.Turns
	for r.turn < len(turns) && len(x.Taken) >= r.stepsBefore+turns[r.turn].Steps {
		r.turn, r.stepsBefore = r.turn+1, r.stepsBefore+turns[r.turn].Steps
	}
	switch {
	case r.turn == len(turns) && current >= 0:
		return current
	case r.turn == len(turns):
		return x.Default(enabled)
	case !enabled.Has(turns[r.turn].Thread) && !x.Expirable.Has(turns[r.turn].Thread):
		x.GiveUp(Misfit)
	}
	return turns[r.turn].Thread
}
