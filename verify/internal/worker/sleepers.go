package worker

import (
	"slices"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// releaseSleepersAtEnds is for when every goroutine that is left is asleep in a container's call. It
// fails the run if one of them could go on, and otherwise cancels them all.
func (r *runner) releaseSleepersAtEnds() {
	held, isClosed := r.contents()
	for _, rec := range r.records[:r.used] {
		switch it := "the " + r.subject.Structure; {
		case rec.Ended != 0:
		case r.contexts[rec.participant].cancelled:
			r.failAsleep(rec, "its context is cancelled")
		case isClosed:
			r.failAsleep(rec, it+" is closed")
		case (rec.op.Kind == r.Rules.WaitingTake || rec.op.Kind == r.Rules.Watch) && held > 0:
			r.failAsleep(rec, it+" holds an element")
		case rec.op.Kind == r.Rules.WaitingPut && (r.size == 0 || held < r.size):
			r.failAsleep(rec, it+" has room")
		}
	}
	r.checkSleepersCameFirst()
	r.cancelAll()
}

// releaseSleepers is for when every goroutine that is left is stuck in a move that may wait. It fails
// the run if one of them should not be. Otherwise it cancels them, and reports whether they could all be.
func (r *runner) releaseSleepers() bool {
	r.excuseTries()
	var history []model.Event
	var sleepers []*record
	for _, rec := range r.records[:r.used] {
		if !rec.isLeftOut {
			history = append(history, rec.event())
		} else if rec.Ended == 0 {
			sleepers = append(sleepers, rec)
		}
	}
	// A call that has two instants has had its first.
	for _, rec := range sleepers {
		if r.Rules.SecondInstant[rec.op.Kind] != "" {
			history = append(history, model.Event{Op: model.Operation{Kind: rec.op.Kind, OK: true}, Call: rec.Began, Return: forEver})
		}
	}
	// A waiter for permits may be in line behind one for whom there are too few.
	isHeldUp := r.Rules.Permits != nil && slices.ContainsFunc(sleepers, func(rec *record) bool { return !r.canGoOn(rec.op, history) })
	areCancellable := len(r.contexts) > 0
	for _, rec := range sleepers {
		isCancellable := len(r.contexts) > 0 && slices.Contains(r.Rules.Cancellable, rec.op.Kind)
		areCancellable = areCancellable && isCancellable
		if isCancellable && r.contexts[rec.participant].cancelled {
			r.failAsleep(rec, "its context is cancelled")
		} else if !isHeldUp && r.canGoOn(rec.op, history) {
			r.failAsleep(rec, "it could go on")
		}
	}
	if areCancellable {
		r.cancelAll()
	}
	return areCancellable
}

const forEver = 1 << 60

// canGoOn reports whether the model lets a call succeed after a history, finding any value that has
// been put.
func (r *runner) canGoOn(op model.Operation, history []model.Event) bool {
	op.OK = true
	if second := r.Rules.SecondInstant[op.Kind]; second != "" {
		op.Kind = second
	}
	canFind := func(value int) bool {
		op.Result = value
		return r.isLinearizable(append(history, model.Event{Op: op, Call: forEver + 1, Return: forEver + 1}))
	}
	return slices.ContainsFunc(history, func(e model.Event) bool { return canFind(e.Op.Value) }) || canFind(model.InitialValue)
}

func (r *runner) failAsleep(rec *record, reason string) {
	r.x.Fail(protocol.LostWakeUp, "%s's %s sleeps at %v though %s, and no goroutine is left to wake it",
		protocol.ThreadName(rec.thread), rec.Claim.Name, r.x.ShowSleeper(rec.thread), reason)
}

func (r *runner) cancelAll() {
	r.settled = true
	r.x.WindDown(func() {
		for i := range r.contexts {
			r.contexts[i].end()
		}
	})
}
