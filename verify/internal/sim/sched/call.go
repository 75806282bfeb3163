package sched

import "github.com/concgen/concgen/verify/internal/protocol"

// A Call is one call of an operation.
//
// It begins at its first step and ends with its last. No interval could be
// tighter, so a history that is linearizable with these is so with any.
type Call struct {
	Claim *protocol.Claim
	// Label shows the call in a trace.
	Label string

	Began, Ended int64
	// Waited is when it first had to wait, if the subject claims an order, and WaitedAt where.
	Waited   int64
	WaitedAt protocol.Site
	Steps    int
	// WroteAt is the place of its latest atomic write, or 0.
	WroteAt protocol.Site
	// Point is the last linearization point that held.
	Point Point
	// Tentative is one that is not yet confirmed, and Token is how helpers name the call.
	Tentative Point
	Token     any
}

// A Point is a linearization point that held. The zero value is none.
type Point struct {
	Site    protocol.Site
	Outcome string
	Stamp   int64
}

// Enter tells the execution that the current goroutine is making a call.
func (x *Execution) Enter(call *Call) {
	t := x.Current
	t.Call = call
	t.forgetLoops()
}

func (x *Execution) begin(call *Call) {
	x.stamp++
	call.Began = x.stamp
	x.step.Effects |= Calls
	x.trace(protocol.Called, 0, call.Label)
}

// ensureBegun gives a call that has not synchronized a step of its own, so that
// other goroutines can run before it.
func (x *Execution) ensureBegun() {
	if call := x.Current.Call; call != nil && call.Began == 0 {
		x.Pause()
	}
}

func (x *Execution) count(call *Call) {
	if call.Steps++; call.Claim.Steps > 0 && call.Steps > call.Claim.Steps {
		x.Fail(protocol.TooManySteps, "%v's %s takes atomic step %d at %v, and declares at most %d",
			x.Current, call.Claim.Name, call.Steps, x.Current.Site, call.Claim.Steps)
	}
}

// Leave ends the current goroutine's call.
func (x *Execution) Leave() {
	x.StopIfEnding()
	x.ensureBegun()
	t := x.Current
	x.stamp++
	t.Call.Ended, t.Call = x.stamp, nil
	t.forgetLoops()
	x.step.Effects |= Returns
	x.lastReturn, x.iterations = len(x.Taken), 0
	x.noteProgress()
}

// ShowResult puts the result of the call that has just ended in the trace.
func (x *Execution) ShowResult(text string) { x.trace(protocol.Returned, 0, text) }

// NewPoint stamps a linearization point that holds in the step in progress.
func (x *Execution) NewPoint(s protocol.Site, outcome string) Point {
	x.ensureBegun()
	x.stamp++
	x.step.Effects |= Linearizes
	return Point{s, outcome, x.stamp}
}

// noteWaiters stamps the calls that have begun to wait. A mutex counts only if it is held
// between calls, and so is no brief guard of the structure's own. A subject with waiting ends
// promises a turn only to a call that is asleep.
func (x *Execution) noteWaiters() {
	for id := x.waiting.First(); id >= 0; id = x.waiting.Next(id) {
		t := x.Threads[id]
		if t.Call == nil || t.Call.Waited != 0 || x.canStep(t) || t.HasArmedTimer() {
			continue
		}
		if t.Wait != ForSignal && x.Subject.HasWaitingEnds {
			continue
		}
		if t.Wait == ForLock {
			if holder := t.Location.Holder.Call; holder != nil && holder.Began != 0 {
				continue
			}
		}
		x.stamp++
		t.Call.Waited, t.Call.WaitedAt = x.stamp, t.Site
		x.step.Effects |= Returns // like a return, it matters whether it precedes a call
	}
}
