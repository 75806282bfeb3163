package worker

import (
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A record is one call, finished or not.
type record struct {
	sched.Call
	thread, participant int
	op                  model.Operation
	// isLeftOut keeps it out of the history.
	isLeftOut bool
	// results words those of a custom structure's call.
	results, panicPlace string
}

func (rec *record) event() model.Event {
	return model.Event{Client: rec.thread, Op: rec.op, Call: rec.Began, Return: rec.Ended}
}

// claimsNothing is for a part of a call, which has no point of its own.
var claimsNothing = &protocol.Claim{}

// act does what a scenario says, and returns the boolean result. keeps is for the permits of a move.
func (r *runner) act(c *model.Client, op model.Operation, keeps bool) bool {
	switch {
	case r.isUnmodelled && r.claims[op.Kind].IsUnmodelled:
	case r.Family == structure.Coordination && op.Kind != model.Cancel:
		return c.Play(r.Rules, op, keeps)
	case op.Kind == r.Rules.Scan, op.Kind == r.Rules.ScanFrom, op.Kind == r.Rules.ScanBack:
		r.scan(c, op)
		return true
	}
	return r.perform(c, op).op.OK
}

// perform makes one call, and records it.
func (r *runner) perform(c *model.Client, op model.Operation) *record {
	claim := r.claims[op.Kind]
	rec := r.newRecord(op, &claim.Claim)
	rec.participant = c.Call.Client
	isMeeting := r.Scenarios.Meets && op.Kind == r.Rules.Awaits
	if isMeeting {
		r.arrivals = append(r.arrivals, r.x.Now())
	}
	r.enter(rec)
	if op.Kind == model.Cancel {
		rec.op.OK = true
		r.contexts[r.scenario.CancelledBy(rec.participant, r.Rules.Cancellable)].end()
	} else if r.Family == customFamily {
		r.invokeCustom(c, rec)
	} else {
		rec.op = invoke(c, op)
	}
	r.leave(rec)
	claim.mostSteps = max(claim.mostSteps, rec.Steps)
	// A count that has no point is an estimate while other calls are in progress.
	if op.Kind == r.Rules.Count && claim.WhenTrue == "" && rec.thread != 0 {
		rec.isLeftOut = rec.op.Result >= 0 && rec.op.Result == model.Limited(rec.op.Result, r.size)
	}
	if second := r.Rules.SecondInstant[op.Kind]; second != "" && rec.op.OK {
		op = rec.op
		op.Kind = second
		r.recordWithin(rec, op)
	}
	if isMeeting && rec.op.OK {
		r.checkRoundOrdered()
	}
	return rec
}

func (r *runner) newRecord(op model.Operation, claim *protocol.Claim) *record {
	if r.used == len(r.records) {
		r.records = append(r.records, new(record))
	}
	r.used++
	rec := r.records[r.used-1]
	*rec = record{Call: sched.Call{Claim: claim}, thread: sim.ThreadID(), op: op}
	return rec
}

// recordWithin adds an operation that took effect at some time during a call.
func (r *runner) recordWithin(call *record, op model.Operation) {
	rec := r.newRecord(op, claimsNothing)
	rec.Began, rec.Ended = call.Began, call.Ended
}

func (r *runner) describe(rec *record) string {
	if rec.Claim.IsUnmodelled {
		return strings.TrimSuffix(rec.Claim.Wording(rec.op)+" = "+rec.results, " = ")
	}
	return r.Rules.Describe(rec.op)
}

func (r *runner) enter(rec *record) {
	if r.x.Tracing() {
		rec.Label, _, _ = strings.Cut(r.describe(rec), " = ")
	}
	if s := r.starvation; s != nil && s.Victim == nil && rec.thread == s.VictimID && rec.thread != 0 {
		s.Victim = &rec.Call
	}
	r.x.Enter(&rec.Call)
}

func (r *runner) leave(rec *record) {
	r.x.Leave()
	if r.x.Tracing() {
		_, result, _ := strings.Cut(r.describe(rec), " = ")
		r.x.ShowResult(result)
	}
}
