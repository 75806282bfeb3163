package modelcheck

import (
	"slices"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// Some faults need four goroutines: two readers that each hold what a writer waits for, or two that
// see two writes in opposite orders. They are two of one kind and two of another.

var fourShape = shape{1, 1, 1, 1}

const fourPreemptions = 2

// fours returns a scenario for each two kinds of call. The two calls of a kind have different keys.
func (sub *subject) fours() (scenarios []protocol.Scenario) {
	alphabet := sub.alphabet()
	twoOf := func(op model.Operation) [][]model.Operation {
		other := op
		if other.Key++; !slices.Contains(alphabet, other) {
			other = op
		}
		return [][]model.Operation{{op}, {other}}
	}
	firsts := slices.DeleteFunc(slices.Clone(alphabet), func(op model.Operation) bool { return op.Key > 1 || op.Kind == model.Cancel })
	starts := slices.DeleteFunc(sub.starts(), func(start protocol.Scenario) bool { return start.Handles != sub.handles || len(start.Setup) > 2 })
	for _, start := range starts[:min(len(starts), 2)] {
		for i, a := range firsts {
			for _, b := range firsts[i+1:] {
				start.Threads = append(twoOf(a), twoOf(b)...)
				if sub.allows(start) && sub.mayInterfere(start) {
					scenarios = append(scenarios, sub.numbered(start))
				}
			}
		}
	}
	return scenarios
}

func (e *exploration) searchFour() {
	scenarios, budget := e.subject.fours(), e.Schedules/e.Shards
	if !e.subject.generated && !e.subject.isCustom() {
		budget *= 3 // the templates have had their share when they were written
	} else {
		budget /= 4
	}
	if !e.subject.allowsFour || len(scenarios) == 0 || budget == 0 {
		return
	}
	t := e.newTier(fourShape, scenarios, false)
	for bound := min(1, e.Preemptions); bound <= min(fourPreemptions, e.Preemptions) && e.found == nil && !e.isLate(); bound++ {
		e.dealt = 1<<24 + bound<<12
		schedules, completed := e.search(t, bound, budget, budget)
		if budget -= schedules; !completed || budget <= 0 {
			return
		}
	}
}
