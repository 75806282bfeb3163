package modelcheck

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A shape is how many operations each goroutine of a scenario has.
type shape []int

func (s shape) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint([]int(s)), "[]"), " ", "+")
}

func (s shape) operations() (total int) {
	for _, length := range s {
		total += length
	}
	return total
}

// Every schedule of the small shapes is searched, up to the preemption bound.
// The larger ones are searched as far as the budget goes, and all are sampled.
var (
	smallShapes   = []shape{{1, 1}, {2, 1}, {1, 1, 1}}
	largerShapes  = []shape{{2, 2}, {3, 1}, {2, 1, 1}, {3, 2}, {2, 2, 1}, {3, 3}, {2, 2, 2}}
	sampledShapes = []shape{{3, 3}, {2, 2, 2}, {3, 2, 2}, {3, 3, 3}}
)

// alphabet lists the operations that a goroutine can be given.
func (sub *subject) alphabet() []model.Operation {
	if sub.isCustom() {
		return sub.customAlphabet()
	}
	return sub.rules.Offered(append(sub.description.Moves(), model.Operation{Kind: model.Cancel}), sub.kinds)
}

// starts lists the states that scenarios begin in, as scenarios with no goroutines.
func (sub *subject) starts() (starts []protocol.Scenario) {
	if sub.isKeyed() {
		return sub.keyedStarts()
	} else if sub.isCustom() {
		return sub.customStarts()
	}
	for _, capacity := range sub.capacities {
		setups := slices.DeleteFunc(sub.setups(capacity), func(setup []model.Operation) bool {
			return slices.ContainsFunc(setup, func(op model.Operation) bool { return !sub.has(op.Kind) })
		})
		for i, setup := range setups {
			if sub.handles {
				starts = append(starts, protocol.Scenario{Capacity: capacity, Setup: setup, Handles: true})
			}
			// The plain methods add only the borrowing of a guard, at several times
			// the cost. They get the newest state and the most used.
			if !sub.handles || i == 0 || i == len(setups)-1 {
				starts = append(starts, protocol.Scenario{Capacity: capacity, Setup: setup})
			}
		}
	}
	return starts
}

func repeated(kind string, count int) []model.Operation {
	return slices.Repeat([]model.Operation{{Kind: kind}}, count)
}

func (sub *subject) setups(capacity int) (setups [][]model.Operation) {
	if sub.isCoordination() {
		return sub.setupsOfMoves()
	}
	// Where calls wait, that is what there is to see, and it needs the container empty or full.
	if sub.has(model.Cancel) {
		put := sub.rules.Put
		if !sub.has(put) {
			put = sub.rules.WaitingPut
		}
		return [][]model.Operation{nil, repeated(put, max(1, min(capacity, mostCapacity)))}
	}
	depths := []int{0, 1, 2}
	// A structure that has been used before has free nodes, or is about to wrap.
	used := 3
	if 0 < capacity && capacity <= mostCapacity {
		depths, used = append(depths[:min(len(depths), capacity)], capacity-1, capacity), capacity
		slices.Sort(depths)
		depths = slices.Compact(depths)
	}
	for _, churn := range []int{0, used} {
		for _, depth := range depths {
			setups = append(setups, slices.Concat(repeated(sub.rules.Put, churn), repeated(sub.rules.Take, churn), repeated(sub.rules.Put, depth)))
		}
	}
	// Refilling uses the free nodes up. Only a removal that finds them all still
	// there overflows a goroutine's cache into the shared free list.
	if capacity == 0 {
		setups = slices.Insert(setups, len(setups)-1, slices.Concat(repeated(sub.rules.Put, used+1), repeated(sub.rules.Take, used)))
	}
	return setups
}

// leavesSurplus reports whether a setup ends with both elements and free nodes.
func (sub *subject) leavesSurplus(setup []model.Operation) bool {
	return occurrences(setup, sub.rules.Put) > occurrences(setup, sub.rules.Take) && setup[len(setup)-1].Kind == sub.rules.Take
}

func occurrences(ops []model.Operation, kind string) (count int) {
	for _, op := range ops {
		if op.Kind == kind {
			count++
		}
	}
	return count
}

// scenarios returns those of one shape, and whether that is all of them.
func (sub *subject) scenarios(s shape, seed uint64) (scenarios []protocol.Scenario, all bool) {
	return sub.scenariosFrom(sub.starts(), s, sub.mostScenarios(s), seed)
}

// scenariosFrom is like scenarios, for the starts and the limit given.
func (sub *subject) scenariosFrom(starts []protocol.Scenario, s shape, mostScenarios int, seed uint64) (scenarios []protocol.Scenario, all bool) {
	if len(s) > sub.mostThreads {
		return nil, true
	}
	alphabet := sub.alphabet()
	// Waiting calls begin by trying, so the tries add little to any but
	// the smallest scenarios.
	if sub.has(sub.rules.WaitingPut) && sub.has(sub.rules.WaitingTake) && s.operations() > 2 {
		alphabet = slices.DeleteFunc(alphabet, func(op model.Operation) bool { return op.Kind == sub.rules.Put || op.Kind == sub.rules.Take })
	}
	seen := map[string]bool{}
	keep := func(scenario protocol.Scenario) {
		if key := sub.encodeScenario(scenario); !seen[key] && sub.allows(scenario) && sub.mayInterfere(scenario) {
			seen[key], scenarios = true, append(scenarios, sub.numbered(scenario))
		}
	}
	// add makes a scenario out of a series of picks.
	add := func(pick func(options int) int) {
		scenario := starts[pick(len(starts))]
		for _, length := range s {
			var ops []model.Operation
			for range length {
				ops = append(ops, sub.shifted(alphabet[pick(len(alphabet))], scenario))
			}
			scenario.Threads = append(scenario.Threads, ops)
		}
		// Goroutines differ only in their operations, unless they are numbered.
		if !sub.takesNumbers {
			slices.SortFunc(scenario.Threads, func(a, b []model.Operation) int { return strings.Compare(sub.encodeOps(a), sub.encodeOps(b)) })
		}
		// But the first handle inherits the setup's free nodes, and only a goroutine
		// that takes can add to them.
		if sub.leavesSurplus(scenario.Setup) {
			slices.SortStableFunc(scenario.Threads, func(a, b []model.Operation) int {
				return occurrences(b, sub.rules.Take) - occurrences(a, sub.rules.Take)
			})
		}
		keep(scenario)
		// A cancel ends the first context, which must also be that of the largest request.
		if sub.rules.Weight != nil && occurrences(slices.Concat(scenario.Threads...), model.Cancel) > 0 && len(s) > 2 {
			scenario.Threads = slices.Clone(scenario.Threads)
			slices.Reverse(scenario.Threads)
			keep(scenario)
		}
	}

	total := float64(len(starts)) * math.Pow(float64(len(alphabet)), float64(s.operations()))
	random := rand.New(rand.NewPCG(seed, uint64(total)))
	if total > float64(20*mostScenarios) {
		for tries := 0; tries < 20*mostScenarios && len(scenarios) < mostScenarios; tries++ {
			add(random.IntN)
		}
		return scenarios, false
	}
	for index := range int(total) {
		add(func(options int) int {
			defer func() { index /= options }()
			return index % options
		})
	}
	if len(scenarios) <= mostScenarios {
		return scenarios, true
	}
	random.Shuffle(len(scenarios), func(i, j int) { scenarios[i], scenarios[j] = scenarios[j], scenarios[i] })
	return scenarios[:mostScenarios], false
}

// mostScenarios is how many of one shape are tried. Keyed structures have millions, and long calls.
func (sub *subject) mostScenarios(s shape) int {
	switch {
	case sub.isCustom() && s.operations() == 2:
		return 3000
	case sub.isCustom() && s.operations() == 3:
		return 400
	case sub.isCustom():
		return 150
	case !sub.isKeyed():
		return 800
	case s.operations() == 2:
		return 2000
	case s.operations() == 3 && len(s) == 3:
		return 12
	}
	return 150
}

// allows reports whether a scenario is worth running.
func (sub *subject) allows(scenario protocol.Scenario) bool {
	for _, op := range slices.Concat(scenario.Threads...) {
		if sub.repeatsWeight(op, scenario.Capacity) {
			return false
		}
	}
	return sub.keepsRoles(scenario)
}

// repeatsWeight reports whether a move asks for no permits, or for as many as an earlier variant.
func (sub *subject) repeatsWeight(move model.Operation, capacity int) bool {
	if !slices.Contains(sub.description.Scenarios.MoreMoves, model.Operation{Kind: move.Kind, Key: move.Key}) {
		return false
	}
	weight, _ := sub.rules.Weight(move, capacity)
	for move.Key--; move.Key > 0; move.Key-- {
		if earlier, _ := sub.rules.Weight(move, capacity); earlier == weight {
			return true
		}
	}
	return weight == 0
}

// keepsRoles reports whether a scenario keeps to the subject's roles.
func (sub *subject) keepsRoles(scenario protocol.Scenario) bool {
	users := func(end structure.End) (count int) {
		for _, ops := range scenario.Threads {
			if slices.ContainsFunc(ops, func(op model.Operation) bool { return sub.byKind[op.Kind].End == end }) {
				count++
			}
		}
		return count
	}
	if scenario.Panics && !sub.survivesPanic(scenario.Threads[0][0].Kind) {
		return false
	}
	for i, ops := range scenario.Threads {
		if occurrences(ops, model.Cancel) > 0 && scenario.CancelledBy(i, sub.rules.Cancellable) < 0 {
			return false
		}
	}
	return (!sub.singleProducer || users(structure.Producer) <= 1) && (!sub.singleConsumer || users(structure.Consumer) <= 1) && users(structure.Owner) <= 1
}

// adversaries returns the scenarios that try to starve each operation that
// claims to be wait-free.
func (sub *subject) adversaries() (scenarios []protocol.Scenario) {
	alphabet := sub.alphabet()
	var patterns [][]model.Operation
	for _, first := range alphabet {
		patterns = append(patterns, []model.Operation{first})
		for _, second := range alphabet {
			if second != first && (len(alphabet) < 8 || second.Key == first.Key) {
				patterns = append(patterns, []model.Operation{first, second})
			}
		}
	}
	victims := slices.DeleteFunc(slices.Clone(alphabet), func(op model.Operation) bool { return sub.Claims[op.Kind].Progress < protocol.WaitFree })
	starts := sub.starts()
	if sub.isCustom() { // whose calls may be hundreds
		victims = slices.DeleteFunc(victims, func(op model.Operation) bool { return op.Key > 1 })
		starts, patterns = spread(starts, 3), spread(patterns, 24)
	}
	for _, pace := range paces() {
		for _, scenario := range starts {
			for _, victim := range victims {
				for _, pattern := range patterns {
					scenario.Threads, scenario.Adversary = [][]model.Operation{{victim}, pattern}, &pace
					if sub.mostThreads > 1 && sub.allows(scenario) {
						scenarios = append(scenarios, sub.numbered(scenario))
					}
				}
			}
		}
	}
	return scenarios
}

func paces() []protocol.Adversary {
	paces := []protocol.Adversary{{Lead: 1, Stride: 1, Burst: 1}, {Lead: 1, Stride: 1, Burst: 2}, {Lead: 1, Stride: 1, Burst: 3}}
	for stride := 2; stride <= 4; stride++ {
		for lead := 1; lead <= stride; lead++ {
			paces = append(paces, protocol.Adversary{Lead: lead, Stride: stride, Burst: 1}, protocol.Adversary{Lead: lead, Stride: stride, Burst: 2})
		}
	}
	return paces
}
