package modelcheck

import (
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// zeroBound is the most preemptions from a zero value, for more than two calls. Two are enough
// to stop one goroutine before it initializes, and another while it does.
const zeroBound = 2

// uncheckedZero is the note for a type that says zero=ready, when no scenario can start from one.
func uncheckedZero(capacity spec.Capacity) string {
	if capacity.Runtime {
		return "zero=ready was not checked, since a zero value cannot be given a capacity"
	}
	return "zero=ready was not checked; the implementation must be of the annotated type, or an adapter with that as its only field"
}

// mostZeroScenarios is how many of one shape start from a zero value.
func (sub *subject) mostZeroScenarios(s shape) int {
	if sub.isKeyed() && s.operations() > 2 {
		return sub.mostScenarios(s) / 3
	}
	return sub.mostScenarios(s)
}

// zeroTier has no setup, so that the goroutines race to be the first to use the value.
func (e *exploration) zeroTier(s shape) (t tier, ok bool) {
	sub := e.subject
	starts := []protocol.Scenario{{Capacity: sub.capacities[0], Zero: true}}
	scenarios, all := sub.scenariosFrom(starts, s, sub.mostZeroScenarios(s), e.Seed)
	if len(scenarios) == 0 {
		return tier{}, false
	}
	// Main takes the handles, so then it is first. A few pairs show that it can be.
	if sub.handles && s.operations() == 2 {
		const withHandles = 4
		for _, scenario := range spread(scenarios, withHandles) {
			scenario.Handles = true
			scenarios = append(scenarios, scenario)
		}
	}
	return e.newTier(s, scenarios, all), true
}

// searchZero runs the small shapes again from a zero value, if the type says that one is ready.
func (e *exploration) searchZero() {
	if !e.subject.hasZero {
		return
	}
	for _, s := range smallShapes {
		bound := e.Preemptions
		if s.operations() > 2 {
			bound = min(bound, zeroBound)
		}
		if t, ok := e.zeroTier(s); ok {
			e.searchFully([]tier{t}, bound)
		}
		if e.found != nil || len(e.report.Doubts) > 0 {
			return
		}
	}
}
