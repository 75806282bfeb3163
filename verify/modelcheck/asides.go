package modelcheck

import (
	"slices"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// An operation that is marked as an aside gets scenarios of its own: against each call, against two
// in a row, and against two at once.

const asidePreemptions = 2

// asideSamples is how many scenarios an operation gets of each shape.
var asideSamples = []struct {
	shape shape
	most  int
}{{shape{1, 1}, 160}, {shape{1, 2}, 200}, {shape{1, 1, 1}, 16}}

func (sub *subject) asideScenarios(kind string, s shape) (scenarios []protocol.Scenario) {
	asides := sub.rules.Offered(sub.description.Asides(), sub.kinds)
	own := slices.DeleteFunc(slices.Clone(asides), func(op model.Operation) bool { return op.Kind != kind })
	// Calls that only look cannot disturb it.
	rivals := slices.DeleteFunc(slices.Concat(sub.alphabet(), asides), func(op model.Operation) bool {
		described := sub.byKind[op.Kind]
		if sub.isKeyed() && s.operations() > 2 { // whose other writes are much like these two
			return op.Kind != sub.rules.Overwrite && op.Kind != sub.rules.Remove
		}
		return op.Kind != kind && (described.ReadOnly || described.Weaker != "" && !described.Waits || op.Kind == sub.rules.Limit)
	})
	for _, start := range sub.starts() {
		add := func(threads ...[]model.Operation) {
			for _, ops := range threads {
				for i := range ops {
					ops[i] = sub.shifted(ops[i], start)
				}
			}
			if start.Threads = threads; len(threads) <= sub.mostThreads && sub.allows(start) {
				scenarios = append(scenarios, sub.numbered(start))
			}
		}
		for _, op := range own {
			for i, first := range rivals {
				if s.operations() == 2 {
					add([]model.Operation{op}, []model.Operation{first})
					continue
				}
				for j, second := range rivals {
					if len(s) == 2 {
						add([]model.Operation{op}, []model.Operation{first, second})
					} else if j >= i {
						add([]model.Operation{op}, []model.Operation{first}, []model.Operation{second})
					}
				}
			}
		}
	}
	return scenarios
}

func (e *exploration) searchAsides() {
	sub := e.subject
	for _, op := range sub.description.Operations {
		if !op.Aside || !sub.has(op.Name) {
			continue
		}
		var tiers []tier
		for _, sample := range asideSamples {
			scenarios := sub.asideScenarios(op.Name, sample.shape)
			// An estimate or a constant has no order of steps to get wrong.
			if isPlain := op.Name == sub.rules.Count || op.Name == sub.rules.Limit; len(scenarios) == 0 || isPlain && sample.shape.operations() > 2 {
				continue
			}
			t := e.newTier(sample.shape, spread(scenarios, sample.most), len(scenarios) <= sample.most)
			e.report.Searched[t.row].Operation = op.Name
			tiers = append(tiers, t)
		}
		for _, t := range tiers {
			e.searchOptional(t, min(e.Preemptions, asidePreemptions))
		}
		if e.found != nil || len(e.report.Doubts) > 0 {
			return
		}
	}
}

// searchOptional raises a tier's bound for as long as its share of the budget lasts.
func (e *exploration) searchOptional(t tier, highest int) {
	budget := max(e.Schedules/6, optionalLimit/10)
	for bound := min(1, highest); bound <= highest && e.found == nil && !e.isLate(); bound++ {
		schedules, completed := e.search(t, bound, optionalLimit, budget)
		// The next bound costs several times as much.
		if budget -= schedules; !completed || budget < 3*schedules {
			return
		}
	}
}
