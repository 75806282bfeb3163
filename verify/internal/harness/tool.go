package harness

import (
	"context"
	"slices"

	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/play"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
)

// toolRun is the state of a run on a structure that is no collection.
type toolRun[K, V any] struct {
	rules play.Rules
	// players has one for each goroutine, and then main's.
	players []play.Player[V, K]
	ledger  *play.Ledger
	relay   *sim.Relay
	holds   []hold
	uses    []use
	// arrivals are the moments at which goroutines came to a barrier.
	arrivals []sim.Moment
}

// A stage is a [play.Stage] under the checker.
type stage[K, V any] struct {
	*runner[K, V]
	participant int
}

func (e *elements[T]) numbering() play.Numbering[T] {
	return play.Numbering[T]{Values: e.Values, Number: e.number}
}

func (r *runner[K, V]) prepareTool() {
	r.rules = protocol.Rules(r.subject, r.scenario.Capacity)
	r.model, r.relay, r.players = r.rules.Sequential(), nil, nil
	for i := range len(r.scenario.Threads) + 1 {
		who := i % len(r.scenario.Threads)
		r.players = append(r.players, play.Player[V, K]{Rules: &r.rules, Values: r.values.numbering(), Results: r.keys.numbering(), Who: who, Venue: stage[K, V]{r, who}})
	}
	// What the setup holds, it keeps. Otherwise all that is taken is given back, and only the
	// calls that wait for something else can rightly sleep for ever.
	r.x.MayStick = r.rules.Has[model.OpArrive] || r.rules.Has[model.OpWhen] || r.rules.Permits() > 0 && len(r.scenario.Setup) > 0
	if r.scenario.IsRelay(r.subject) {
		r.bodies = nil
		for i := range r.scenario.Threads {
			r.bodies = append(r.bodies, func() { r.runRelay(i) })
		}
	}
}

// mainOfTool is the first goroutine of a run.
func (r *runner[K, V]) mainOfTool() {
	r.used, r.holds, r.uses, r.arrivals = 0, r.holds[:0], r.uses[:0], r.arrivals[:0]
	if r.subject.Releases {
		r.ledger = play.OpenLedger(len(r.values.Values))
	}
	construct := r.driver.NewTool
	if r.scenario.Zero {
		construct = r.driver.ZeroTool
	}
	structure, calls := construct(play.SettingFor(&r.rules, r.players[0].Values, r.released))
	r.x.NoteEmpty(structure)
	r.makeContexts()
	for i := range r.players {
		p := &r.players[i]
		if p.Calls, p.Books, p.Context = calls, r.ledger, context.Background(); i < len(r.contexts) {
			p.Context = r.contexts[i].ctx
		}
	}
	own := &r.players[len(r.players)-1]
	for _, move := range r.scenario.Setup {
		own.Play(move, true)
	}
	if r.starver != nil {
		r.starver.VictimID = r.x.NextThreadID()
	} else if r.relay != nil {
		r.relay.VictimID = r.x.NextThreadID() + r.relay.Victim
	}
	finished := r.x.Parallel(r.bodies)
	if r.scenario.Adversary != nil {
		return // the history is too long to judge, and shorter ones have been
	}
	if !finished {
		finished = r.releaseToolSleepers()
	}
	concurrent := r.used
	if finished {
		r.inspectTool(own)
	}
	r.excuseTries()
	r.checkHistory(concurrent)
}

func (r *runner[K, V]) inspectTool(own *play.Player[V, K]) {
	moves := r.rules.Inspection()
	if len(moves) == 0 && r.rules.Has[model.OpLock] && len(r.scenario.Setup) == 0 {
		moves = []model.Operation{{Kind: model.OpLock}}
	}
	for _, move := range moves {
		own.Play(move, false)
	}
	if r.ledger != nil {
		r.complain(protocol.Leak, r.ledger.Audit(r.records[r.used-1].op.Result))
	}
	if r.rules.Has[model.OpFinish] {
		own.Play(model.Operation{Kind: model.OpFinish}, false)
		r.complain(protocol.Leak, r.ledger.Audit(0))
	}
}

func (r *runner[K, V]) complain(kind protocol.Kind, complaint string) {
	if complaint != "" {
		r.x.Fail(kind, "%s", complaint)
	}
}

// Perform implements [play.Stage].
func (s stage[K, V]) Perform(op model.Operation, perform func(*model.Operation)) model.Operation {
	rec := s.newRecord(op)
	if op.Kind == model.OpArrive {
		s.arrivals = append(s.arrivals, s.x.Now())
	}
	s.enter(rec, s.participant)
	perform(&rec.op)
	s.leave(rec)
	if half, has := model.SecondHalf(rec.op); has {
		second := s.newRecord(half)
		second.Claim, second.Began, second.Ended = claimsNothing, rec.Began, rec.Ended
	}
	if op.Kind == model.OpArrive && rec.op.OK {
		s.checkRoundOrdered()
	}
	if weight, _ := s.rules.Weight(op); weight > 0 && rec.op.OK && s.relay == nil {
		s.checkTurn(rec)
	}
	return rec.op
}

// excuseTries leaves out of the history the failed tries that another call may have caused.
func (r *runner[K, V]) excuseTries() {
	records := r.records[:r.used]
	for _, try := range records {
		try.isLeftOut = try.Ended == 0 || !try.op.OK && slices.ContainsFunc(records, func(other *record) bool {
			overlaps := other != try && other.Began != 0 && other.Began < try.Ended && (other.Ended == 0 || try.Began < other.Ended)
			return overlaps && r.rules.IsExcused(try.op, other.op)
		})
	}
}
