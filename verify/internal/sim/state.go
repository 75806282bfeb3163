package sim

import (
	"unsafe"

	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// stateOf returns a model's state, which starts as a zero value.
func stateOf[State any](l *sched.Location) *State {
	state, ok := l.State.(*State)
	if !ok {
		state = new(State)
		l.State = state
	}
	return state
}

// synchronize takes a step on a lock or the like. Follow it with Update.
func (x *Execution) synchronize(s Site, p unsafe.Pointer, wait sched.WaitKind) *sched.Location {
	l := x.Location(p)
	x.Await(s, l, wait)
	x.Affect(sched.Writes | sched.AlwaysBacktrack)
	return l
}

// updateAndTrace is Update, and a line in the trace.
func (x *Execution) updateAndTrace(s Site, l *sched.Location, value uint64, text string) {
	x.Update(s, l, value)
	x.TraceStep(s, text)
}

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}
