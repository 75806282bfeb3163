package modelcheck

import (
	"fmt"
	"slices"
	"time"

	"github.com/concgen/concgen/internal/wording"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// An exploration is the checking of one spec.
type exploration struct {
	Options
	subject  *subject
	pool     *pool
	report   *Report
	deadline time.Time

	found *finding
	// misannotated is a wrong linearization point. The search goes on without
	// points, since the algorithm may be at fault and not the annotation.
	misannotated *finding

	reached   map[protocol.Site]bool
	mostSteps map[string]int
	distinct  int
	random    bool
	// crowded counts the jobs of the latest search that were only sampled.
	crowded int
	// work is the length of all runs so far.
	work int
	// dealt counts the jobs so far, which go to the shards in turn. passed holds
	// those that went to others.
	dealt  int
	passed []protocol.Job
}

type finding struct {
	job     protocol.Job
	failure *protocol.Failure
}

const (
	// requiredLimit is where the search of one small scenario runs out of budget.
	requiredLimit = 4_000_000
	// optionalLimit keeps one larger scenario from taking the whole budget.
	optionalLimit = 50_000
	// cycleLimit bounds the search of one pair of calls for a livelock.
	cycleLimit = 1_000
)

func (e *exploration) status(format string, args ...any) {
	if e.Progress != nil {
		e.Progress(e.report.Name + ": " + fmt.Sprintf(format, args...))
	}
}

func (e *exploration) explore() {
	e.reached, e.mostSteps = map[protocol.Site]bool{}, map[string]int{}
	if e.Timeout > 0 {
		e.deadline = time.Now().Add(e.Timeout)
	}
	stages := []func(){
		e.searchSmall, e.searchZero, e.searchGrowth, e.searchSleepers, e.searchPanics, e.searchAsides, e.searchOthers, e.soak, e.endure, e.starve,
		e.huntLivelocks, e.searchStalls, e.searchLarger, e.searchFour, e.sample, e.searchThresholds, e.reachPoints,
	}
	for _, stage := range stages {
		if e.found == nil && len(e.report.Doubts) == 0 {
			stage()
		}
	}
	if e.found == nil {
		e.found = e.misannotated
	}
	if e.found != nil {
		e.status("shrinking a violation")
		e.reportViolation(e.shrink(*e.found))
		return
	}
	e.reportCoverage()
}

func (e *exploration) isLate() bool { return !e.deadline.IsZero() && time.Now().After(e.deadline) }

func (e *exploration) doubt(format string, args ...any) {
	const mostDoubts = 5
	text := fmt.Sprintf(format, args...)
	if len(e.report.Doubts) < mostDoubts && !slices.Contains(e.report.Doubts, text) {
		e.report.Doubts = append(e.report.Doubts, text)
	}
}

// deal returns this shard's jobs: one like template for its share of scenarios.
func (e *exploration) deal(scenarios []protocol.Scenario, template protocol.Job) (jobs []protocol.Job) {
	template.Unreduced = e.Unreduced
	if !e.deadline.IsZero() {
		template.Deadline = e.deadline.UnixNano()
	}
	for _, template.Scenario = range scenarios {
		e.dealt++
		// Scenarios come in regular patterns, which plain turns would follow.
		template.Seed = e.Seed<<32 + uint64(e.dealt)
		if (e.dealt+e.dealt/e.Shards)%e.Shards == e.Shard-1 {
			jobs = append(jobs, template)
		} else if e.missesPoint() {
			e.passed = append(e.passed, template)
		}
	}
	return jobs
}

// run does jobs until one fails or they have used the budget. It returns how many
// schedules they ran, and how many were complete.
func (e *exploration) run(what string, jobs []protocol.Job, budget int) (schedules, complete int) {
	for i := range jobs {
		jobs[i].IgnorePoints = e.misannotated != nil
	}
	for i, result := range e.pool.results(jobs) {
		schedules += result.Schedules
		e.absorb(result)
		e.status("%s, scenario %d of %d; %s schedules", what, i+1, len(jobs), wording.Grouped(e.report.Schedules))
		switch {
		case result.Failure != nil && result.Failure.Kind == protocol.WrongPoint:
			e.misannotated = &finding{jobs[i], result.Failure}
			more, moreComplete := e.run(what, slices.Clone(jobs[i:]), budget-schedules)
			return schedules + more, complete + moreComplete
		case result.Failure != nil:
			e.found = &finding{jobs[i], result.Failure}
		case result.Doubt != "":
			e.doubt("%s", e.subject.explain(result, result.Doubt))
			if e.subject.isCustom() {
				return schedules, complete // its other scenarios would only say the same in other words
			}
		case result.Complete:
			complete++
		}
		if e.found != nil || schedules >= budget || e.isLate() || result.Schedules == 0 {
			break
		}
	}
	return schedules, complete
}

func (e *exploration) absorb(result protocol.Result) {
	e.report.Schedules += result.Schedules
	e.crowded, e.work = e.crowded+bit(result.IsCrowded), e.work+result.Work
	e.distinct, e.random = max(e.distinct, result.Distinct), e.random || result.Random
	e.report.Timers = max(e.report.Timers, protocol.EarlyExpiries*bit(result.UsedTimers))
	for _, site := range result.Presumed {
		addOnce(&e.report.Spins, e.subject.explain(result, site.String()))
	}
	for _, note := range result.Notes {
		addOnce(&e.subject.notes, note)
	}
	for _, site := range result.Reached {
		e.reached[site] = true
	}
	for kind, steps := range result.MostSteps {
		e.mostSteps[kind] = max(e.mostSteps[kind], steps)
	}
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func addOnce(list *[]string, text string) {
	if !slices.Contains(*list, text) {
		*list = append(*list, text)
	}
}

// A tier is the scenarios of one shape, and its row in the report.
type tier struct {
	shape       shape
	scenarios   []protocol.Scenario
	row, weight int
}

func (e *exploration) tiers(shapes []shape) (tiers []tier) {
	for _, s := range shapes {
		if scenarios, all := e.subject.scenarios(s, e.Seed); len(scenarios) > 0 {
			tiers = append(tiers, e.newTier(s, scenarios, all))
		}
	}
	return tiers
}

func (e *exploration) newTier(s shape, scenarios []protocol.Scenario, all bool) tier {
	e.report.Searched = append(e.report.Searched, Searched{Operations: s.String(), Scenarios: len(scenarios), Zero: scenarios[0].Zero, Panics: scenarios[0].Panics, AllScenarios: all, Preemptions: -1})
	return tier{s, scenarios, len(e.report.Searched) - 1, 1 << (2 * max(0, s.operations()-3))}
}

// search runs a tier to a bound, and reports whether it completed it.
func (e *exploration) search(t tier, bound, limit, budget int) (schedules int, completed bool) {
	row := &e.report.Searched[t.row]
	jobs := e.deal(t.scenarios, protocol.Job{Strategy: protocol.Exhaustive, Bound: bound, Limit: limit})
	e.crowded = 0
	schedules, complete := e.run(fmt.Sprintf("%s operations, %s", row.Operations, wording.Counted(bound, "preemption")), jobs, budget)
	row.Schedules, row.Crowded = row.Schedules+schedules, max(row.Crowded, e.crowded)
	if complete == len(jobs) {
		row.Preemptions = bound
	}
	return schedules, complete == len(jobs)
}

func (e *exploration) searchSmall() {
	tiers := e.tiers(smallShapes)
	if len(tiers) == 0 {
		e.doubt("the spec allows no scenario with two goroutines")
	}
	if e.subject.description.Scenarios.Meets && e.subject.capacities[0] > mostThreads {
		e.doubt("a round of %d is never complete with %d goroutines; check a smaller %s", e.subject.capacities[0], mostThreads, e.subject.Structure)
	}
	e.searchFully(slices.Concat(tiers, e.turnoverTiers(), e.endTiers(), e.overtakingTiers()), e.Preemptions)
	if e.subject.isCustom() {
		e.Schedules, e.Samples = e.Schedules/e.heaviness(), e.Samples/e.heaviness()
	}
}

// heaviness is how many runs of a plain structure are as long as one of this subject's.
func (e *exploration) heaviness() int {
	const plainWork = 250
	return max(1, e.work/max(1, e.report.Schedules)/plainWork)
}

// searchFully raises the bound on all the tiers together. One that cannot be finished makes the
// verdict inconclusive.
func (e *exploration) searchFully(tiers []tier, highest int) {
	for bound := range highest + 1 {
		for i, t := range tiers {
			if e.subject.isCustom() && bound > 0 {
				t = e.thinned(t, e.estimate(t, bound)*e.heaviness())
				tiers[i] = t
			}
			if e.subject.description.Scenarios.StartsGoroutines && bound > 1 {
				// No reduction applies then, so higher bounds get only what the budget allows.
				if e.report.Searched[t.row].Preemptions == bound-1 && e.found == nil {
					e.search(t, bound, e.Schedules/2+1, e.Schedules/2+1)
				}
				continue
			}
			schedules, completed := e.search(t, bound, requiredLimit, max(10*requiredLimit, e.Schedules))
			if e.found != nil {
				return
			}
			if !completed && len(e.report.Doubts) == 0 {
				e.doubt("out of budget before every schedule of %s operations with %s had run; allow more time, use shards, or lower --preemptions",
					e.report.Searched[t.row].Operations, wording.Counted(bound, "preemption"))
				return
			}
			if bound < highest && !e.subject.isCustom() {
				tiers[i] = e.thinned(t, schedules)
			}
		}
	}
}

// estimate guesses how many schedules a tier has within a bound, from a few of its scenarios.
func (e *exploration) estimate(t tier, bound int) (schedules int) {
	const tried, limit = 6, 8000
	var jobs []protocol.Job
	for _, scenario := range spread(t.scenarios, tried) {
		jobs = append(jobs, protocol.Job{Scenario: scenario, Strategy: protocol.Exhaustive, Bound: bound, Limit: limit})
	}
	for _, result := range e.pool.results(jobs) {
		schedules += result.Schedules
	}
	return schedules * len(t.scenarios) / len(jobs)
}

// somePairs is for the stages that spend long on each pair of calls.
func (e *exploration) somePairs() []protocol.Scenario {
	pairs, _ := e.subject.scenarios(shape{1, 1}, e.Seed)
	if e.subject.isKeyed() || e.subject.isCustom() {
		return spread(pairs, 60)
	}
	return pairs
}

// spread returns up to count items, evenly spaced.
func spread[T any](items []T, count int) []T {
	if len(items) <= count {
		return items
	}
	chosen := make([]T, count)
	for i := range chosen {
		chosen[i] = items[i*len(items)/count]
	}
	return chosen
}

func (e *exploration) starve() {
	jobs := e.deal(append(e.subject.adversaries(), e.subject.waiterAdversaries()...), protocol.Job{Strategy: protocol.Starving, Limit: 1})
	var complete int
	if e.report.Adversaries, complete = e.run("adversaries", jobs, len(jobs)+1); complete < len(jobs) && e.found == nil && len(e.report.Doubts) == 0 {
		e.doubt("out of time before every adversary had run; allow more")
	}
}

// huntLivelocks searches pairs of calls with no bound on preemptions, since two
// goroutines can only keep undoing each other's work by preempting for ever.
func (e *exploration) huntLivelocks() {
	jobs := e.deal(e.somePairs(), protocol.Job{Strategy: protocol.Exhaustive, Bound: protocol.Unbounded, Limit: cycleLimit})
	e.report.Cycles.Pairs, e.crowded = len(jobs), 0
	e.report.Cycles.Schedules, e.report.Cycles.Exhausted = e.run("cycles", jobs, len(jobs)*cycleLimit+1)
	e.report.Cycles.Exhausted -= e.crowded
}

func (e *exploration) searchLarger() {
	if e.Schedules == 0 {
		return
	}
	tiers, budget := e.tiers(largerShapes), e.Schedules/e.Shards
	// The cheapest level that is left goes next. Each is guessed to cost a few
	// times the one before, and the first in proportion to its scenarios. Long
	// scenarios count as dearer, since most faults show in short ones.
	costs, bounds := make([]int, len(tiers)), make([]int, len(tiers))
	for i, t := range tiers {
		costs[i], bounds[i] = 10*t.weight*len(t.scenarios)/e.Shards, min(1, e.Preemptions)
	}
	const done = 1 << 30
	for len(tiers) > 0 && budget > 0 && e.found == nil && len(e.report.Doubts) == 0 && !e.isLate() {
		i := slices.Index(costs, slices.Min(costs))
		if costs[i] == done {
			break
		}
		// Shards may do different levels, but must split each in the same way.
		e.dealt = (i+1)<<20 + bounds[i]<<12
		schedules, completed := e.search(tiers[i], bounds[i], max(optionalLimit, e.Schedules/6), budget)
		budget, costs[i], bounds[i] = budget-schedules, min(tiers[i].weight*schedules, done-1), bounds[i]+1
		if !completed || bounds[i] > e.Preemptions {
			costs[i] = done
		}
	}
}

func (e *exploration) sample() {
	var scenarios []protocol.Scenario
	shapes, leastEach := sampledShapes, 20
	if e.subject.isCustom() {
		// Each scenario is first run in every sequential order.
		shapes, leastEach = sampledShapes[:2], 100
	}
	for _, s := range shapes {
		more, _ := e.subject.scenarios(s, e.Seed)
		scenarios = append(scenarios, more...)
	}
	scenarios = spread(scenarios, (e.Samples+leastEach-1)/leastEach)
	if len(scenarios) == 0 || e.isLate() {
		return
	}
	e.dealt = 0
	jobs := e.deal(scenarios, protocol.Job{Strategy: protocol.Sampled, Limit: max(1, e.Samples/len(scenarios))})
	for i := range jobs {
		jobs[i].Bound = 2 + int(jobs[i].Seed%4)
	}
	e.report.Sampled.Seed = e.Seed
	e.report.Sampled.Schedules, e.report.Sampled.Scenarios = e.run("random schedules", jobs, e.Samples+1)
}

// reachPoints does other shards' jobs, if this one's have missed a point. A shard
// cannot know what the others reach, and a point that none does is not a pass.
func (e *exploration) reachPoints() {
	for batch := range slices.Chunk(e.passed, 16) {
		if !e.missesPoint() || e.found != nil || e.isLate() || e.report.Schedules > 10*requiredLimit {
			return
		}
		e.run("reaching every point", batch, requiredLimit)
	}
}
