package modelcheck

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/driver"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A method that the model does not have may do anything to the results of other calls. So its
// scenarios are checked only for races, deadlocks and faults of reclamation. A custom structure has
// only such methods, and the worker judges those in another way.

const (
	// otherPreemptions is enough to stop it inside one lock, and its rival inside another.
	otherPreemptions = 2
	// mostOtherScenarios is how many each method gets.
	mostOtherScenarios = 120
)

func (sub *subject) isCustom() bool { return sub.description.Family == structure.Unknown }

func (sub *subject) addOthers(d *driver.Driver, progress protocol.Level) {
	sub.others, sub.omitted, sub.HoldsAcrossCalls = d.Others, d.Omitted, d.HoldsAcrossCalls || sub.rules.Permits != nil
	for _, m := range d.Others {
		claim := protocol.Claim{Name: m.Name(), IsUnmodelled: true, Calls: m.Calls}
		sub.addMethod(m.Name())
		if sub.isCustom() {
			claim.Progress, sub.kinds = progress, append(sub.kinds, m.Name())
		}
		if sub.isCustom() && m.Signature().Results().Len() > 0 {
			sub.Observers = append(sub.Observers, m.Name())
		}
		sub.Claims[m.Name()] = claim
	}
	slices.SortStableFunc(sub.Observers, func(a, b string) int { return len(sub.Claims[a].Calls) - len(sub.Claims[b].Calls) })
}

// customAlphabet lists each variant of each method.
func (sub *subject) customAlphabet() (ops []model.Operation) {
	for _, m := range sub.others {
		for i := range m.Calls {
			ops = append(ops, model.Operation{Kind: m.Name(), Key: i + 1})
		}
	}
	return ops
}

// customStarts are the new structure, and that after each method has been called once or twice.
func (sub *subject) customStarts() []protocol.Scenario {
	starts := []protocol.Scenario{{}}
	for _, op := range sub.customAlphabet() {
		if op.Key <= 2 {
			starts = append(starts, protocol.Scenario{Setup: []model.Operation{op}})
		}
	}
	return starts
}

// otherScenarios puts a method against each operation, against itself, and against the methods before it.
func (sub *subject) otherScenarios(index int) (scenarios []protocol.Scenario) {
	rivals := slices.DeleteFunc(sub.alphabet(), func(op model.Operation) bool { return op.Kind == model.Cancel })
	for _, m := range sub.others[:index+1] {
		if m.Calls != nil {
			rivals = append(rivals, model.Operation{Kind: m.Name(), Key: 1})
		}
	}
	own := rivals[len(rivals)-1]
	for _, rival := range rivals {
		for _, start := range sub.starts() {
			start.Threads = [][]model.Operation{{sub.shifted(own, start)}, {sub.shifted(rival, start)}}
			if sub.allows(start) {
				scenarios = append(scenarios, sub.numbered(start))
			}
		}
	}
	return scenarios
}

func (e *exploration) searchOthers() {
	sub := e.subject
	if sub.isCustom() || sub.mostThreads < 2 {
		return
	}
	for i, m := range sub.others {
		scenarios := sub.otherScenarios(i)
		t := e.newTier(shape{1, 1}, spread(scenarios, mostOtherScenarios), len(scenarios) <= mostOtherScenarios)
		e.report.Searched[t.row].Method = m.Name()
		e.searchFully([]tier{t}, min(e.Preemptions, otherPreemptions))
		if e.found != nil || m.IsNamed && len(e.report.Doubts) > 0 || e.isLate() {
			return
		} else if len(e.report.Doubts) > 0 {
			// Nobody asked for this method, so it does not spoil the verdict on the others.
			sub.omitted = append(sub.omitted, driver.Omission{Method: m.Name(), Reason: fmt.Sprintf("it could not be explored (%s)", e.report.Doubts[0])})
			sub.others[i].Calls = nil
			e.report.Doubts, e.report.Searched = nil, e.report.Searched[:t.row]
		}
	}
}
