package worker

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
)

// A judge checks the history of a run.
type judge struct {
	*structure.Description
	x            *sim.Execution
	subject      protocol.Subject
	size         int
	ignorePoints bool
	// anyOvertakes reports that some operation claims to.
	anyOvertakes bool

	records []*record
	used    int
	checker linear.Checker
	events  []model.Event
}

func (j *judge) isLinearizable(history []model.Event) bool {
	return j.checker.Check(j.Rules, j.size, nil, history)
}

func (j *judge) isPutting(op model.Operation) bool {
	return op.Kind == j.Rules.Put || op.Kind == j.Rules.WaitingPut
}

func (j *judge) isTaking(op model.Operation) bool {
	return op.Kind == j.Rules.Take || op.Kind == j.Rules.TakeFar || op.Kind == j.Rules.WaitingTake || op.Kind == j.Rules.Poll
}

// wantedOutcome is what the call's point must name, or "" if it need have none.
func (rec *record) wantedOutcome() string {
	if rec.op.OK {
		return rec.Claim.WhenTrue
	}
	return rec.Claim.WhenFalse
}

// checkHistory fails the run unless it is linearizable, at the annotated points
// where there are any. The records from concurrent on are the final inspection.
func (j *judge) checkHistory(concurrent int) {
	records := j.records[:j.used]
	isLeftOut := func(rec *record) bool { return rec.isLeftOut }
	if slices.ContainsFunc(records, isLeftOut) {
		inspection := len(records) - concurrent
		records = slices.DeleteFunc(slices.Clone(records), isLeftOut)
		concurrent = len(records) - inspection
	}
	var pointless *record
	j.events = j.events[:0]
	for _, rec := range records {
		event := rec.event()
		if wanted := rec.wantedOutcome(); wanted != "" && !j.ignorePoints && !j.isOvertaken(rec) {
			if rec.Point.Outcome != wanted {
				pointless = cmp.Or(pointless, rec)
			}
			event.Call, event.Return = rec.Point.Stamp, rec.Point.Stamp
			j.x.Reach(rec.Point.Site)
		}
		j.events = append(j.events, event)
	}
	// Each point lies within its call, so an order of points is a linearization.
	if pointless == nil && j.isLinearizable(j.events) {
		return
	}

	history := make([]model.Event, len(records))
	for i, rec := range records {
		history[i] = rec.event()
	}
	switch {
	case !j.isLinearizable(history):
		j.x.Fail(protocol.NotLinearizable, "%s", j.explain(history, concurrent))
	case pointless != nil && pointless.Point.Site == 0:
		j.x.Fail(protocol.WrongPoint, "%s passes no linearization point that holds, and needs one for %q", j.name(pointless.event()), pointless.wantedOutcome())
	case pointless != nil:
		j.x.Fail(protocol.WrongPoint, "the last linearization point of %s, at %v, is for %q and not %q",
			j.name(pointless.event()), pointless.Point.Site, pointless.Point.Outcome, pointless.wantedOutcome())
	}
	j.x.Fail(protocol.WrongPoint, "the history is linearizable, but not at the annotated points: %s", j.explainPoints(records))
}

// isOvertaken reports whether a call was under way, and short of its point, when another
// took effect that may put it before itself.
func (j *judge) isOvertaken(rec *record) bool {
	return j.anyOvertakes && !rec.Claim.Overtakes && slices.ContainsFunc(j.records[:j.used], func(other *record) bool {
		return other.Claim.Overtakes && rec.Began < other.Point.Stamp && other.Point.Stamp < rec.Point.Stamp
	})
}

func (j *judge) name(e model.Event) string {
	return protocol.ThreadName(e.Client) + "'s " + j.Rules.Describe(e.Op)
}

func (j *judge) explainPoints(records []*record) string {
	if slices.ContainsFunc(records, func(rec *record) bool { return rec.wantedOutcome() == "" || j.isOvertaken(rec) }) {
		return "no place among them suits the calls that have none"
	}
	ordered := slices.SortedFunc(slices.Values(records), func(a, b *record) int { return cmp.Compare(a.Point.Stamp, b.Point.Stamp) })
	var state model.State
	var order []string
	for _, rec := range ordered {
		if rec.thread != 0 {
			order = append(order, fmt.Sprintf("%s at %v", j.name(rec.event()), rec.Point.Site))
		}
		var allowed bool
		if state, allowed = j.Rules.Step(state, rec.op, j.size); !allowed {
			return fmt.Sprintf("they give the order %s, in which %s is impossible", strings.Join(order, ", then "), j.name(rec.event()))
		}
	}
	return "they are in an impossible order"
}
