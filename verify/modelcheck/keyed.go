package modelcheck

import (
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A history is keys to put in, or if they are negative to take out, and the lower of the two
// keys that the goroutines then work on.
type history struct {
	keys  []int
	first int
}

var (
	// With tiny tables, these are about to grow, have just grown, and are about to shrink.
	histories = []history{{nil, 1}, {[]int{1}, 1}, {[]int{2}, 1}, {[]int{3}, 1}, {[]int{1, 2}, 1}, {[]int{1, 2, -2}, 1}, {[]int{2, 1, 3}, 1}}
	// With tiny nodes, these have a root that is about to split, the keys on either side of
	// a root's separator, a root that is about to go, and a full leaf that both keys are bound for.
	deepHistories = []history{{[]int{1, 2, 3, 4, 5}, 5}, {[]int{1, 2, 3, 4, 5, 6}, 2}, {[]int{1, 2, 3, 4, 5, 6, -6, -5}, 3}, {[]int{2, 1, 5, 4, 3}, 2}, {[]int{1, 2}, 3}}
)

// onKeys returns operations that put in or take out each key. Those that the structure
// cannot do are left out.
func (sub *subject) onKeys(keys []int) (ops []model.Operation) {
	for _, key := range keys {
		kinds := sub.description.Scenarios.Inserts
		if key < 0 {
			kinds, key = sub.description.Scenarios.Removes, -key
		}
		if i := slices.IndexFunc(kinds, sub.has); i >= 0 {
			ops = append(ops, model.Operation{Kind: kinds[i], Key: key})
		}
	}
	return ops
}

func (sub *subject) keyedStarts() (starts []protocol.Scenario) {
	all := histories
	if sub.description.Scenarios.IsTree {
		all = slices.Concat(histories, deepHistories)
	}
	for _, h := range all {
		starts = append(starts, protocol.Scenario{Setup: sub.onKeys(h.keys), KeyOffset: h.first - 1, Handles: sub.handles})
	}
	// The plain methods add only the borrowing of a guard.
	if sub.handles {
		starts = append(starts, protocol.Scenario{Setup: sub.onKeys([]int{1})})
	}
	return starts
}

// A turnover is keys that leave and arrive while one is read, as in a history. They are
// counted from the lower of a start's two.
type turnover struct {
	writes []int
	sought int
}

// These are how a reader comes upon a reused slot or node, which is too important to leave
// to a sample. In the longer ones, a neighbour's node comes back in another role.
var (
	shortTurnovers = []turnover{{[]int{-1, 1}, 1}, {[]int{-1, 2}, 1}, {[]int{-1, 2}, 2}, {[]int{-2, 2}, 2}, {[]int{-2, 1}, 2}, {[]int{-2, 1}, 1}}
	// With two reads, this shows a key that is seen before it is fully back, and then missed.
	returningKey  = []turnover{{[]int{-1, 1}, 1}}
	longTurnovers = []turnover{{[]int{-2, 2, -2}, 1}, {[]int{-1, 1, -1}, 2}}
)

// turnoverTiers puts each turnover to every start that has the key to leave first.
func (e *exploration) turnoverTiers() (tiers []tier) {
	sub := e.subject
	if !sub.has(sub.rules.Lookup) || sub.mostThreads < 2 {
		return nil
	}
	type family struct {
		turnovers []turnover
		reads     int
	}
	families := []family{{shortTurnovers, 1}, {returningKey, 2}}
	if contract.Scheme(sub.Scheme).Reuses() {
		families = append(families, family{longTurnovers, 1})
	}
	for _, family := range families {
		var scenarios []protocol.Scenario
		for _, start := range sub.keyedStarts() {
			for _, t := range family.turnovers {
				start.Threads = [][]model.Operation{sub.onKeys(t.writes), slices.Repeat([]model.Operation{{Kind: sub.rules.Lookup, Key: t.sought}}, family.reads)}
				for _, ops := range start.Threads {
					for i := range ops {
						ops[i] = sub.shifted(ops[i], start)
					}
				}
				if writes := start.Threads[0]; len(writes) == len(t.writes) && leavesPresent(start.Setup, writes[0].Key) {
					scenarios = append(scenarios, sub.numbered(start))
				}
			}
		}
		if len(scenarios) > 0 {
			tiers = append(tiers, e.newTier(shape{len(family.turnovers[0].writes), family.reads}, scenarios, false))
		}
	}
	return tiers
}

// endTiers reads the least or the greatest entry while a key beyond it comes and goes. Meanwhile the
// entry has a value that it never has at the end, which takes more writes than the small shapes make.
func (e *exploration) endTiers() []tier {
	sub := e.subject
	var scenarios []protocol.Scenario
	for _, end := range []struct {
		read          string
		inner, beyond int
	}{{sub.rules.Least, 2, 1}, {sub.rules.Greatest, 1, 2}} {
		writes := sub.onKeys([]int{end.beyond, end.inner, end.inner, -end.beyond})
		if sub.has(end.read) && len(writes) == 4 && sub.mostThreads > 1 {
			threads := [][]model.Operation{writes, {{Kind: end.read}}}
			scenarios = append(scenarios, sub.numbered(protocol.Scenario{Setup: sub.onKeys([]int{end.inner}), Threads: threads, Handles: sub.handles}))
		}
	}
	if len(scenarios) == 0 {
		return nil
	}
	return []tier{e.newTier(shape{4, 1}, scenarios, false)}
}

// leavesPresent reports whether a setup ends with a key in. Each use of a key undoes the last.
func leavesPresent(setup []model.Operation, key int) (present bool) {
	for _, op := range setup {
		present = present != (op.Key == key)
	}
	return present
}

// shifted moves an operation of the alphabet to the keys that a start is about.
func (sub *subject) shifted(op model.Operation, start protocol.Scenario) model.Operation {
	if sub.hasKey(op.Kind) {
		op.Key += start.KeyOffset
	}
	return op
}

// mayInterfere rules out most scenarios that only read keys. One with two iterations is long
// for what it can show.
func (sub *subject) mayInterfere(scenario protocol.Scenario) bool {
	ops := slices.Concat(scenario.Threads...)
	if occurrences(ops, sub.rules.Scan) > 1 {
		return false
	}
	return len(ops) == 2 || slices.ContainsFunc(ops, func(op model.Operation) bool {
		return op.Kind != sub.rules.Lookup && op.Kind != sub.rules.Scan
	})
}

// thinned returns a sample of a tier for its next bound, if the last was dear. A keyed
// structure has thousands of pairs of long calls. The sample gets a row of its own in the report. Shards
// are not thinned, since they could not agree on it.
func (e *exploration) thinned(t tier, schedules int) tier {
	affordable := max(e.Schedules, Defaults().Schedules) / 12
	if !e.subject.isKeyed() && !e.subject.isCustom() || e.Shards > 1 || schedules <= affordable {
		return t
	}
	return e.newTier(t.shape, spread(t.scenarios, max(1, len(t.scenarios)*affordable/schedules)), false)
}
