package modelcheck

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/instrument"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// If a step has never run, one goroutine fills the structure and empties it again, to see whether
// some size leads there. Pairs of calls are then explored from just before that size.

// probeSizes rise, so that emptying is tried from the smallest that shows something.
var probeSizes = []int{70, 520, 4200}

const (
	mostThresholds       = 6
	thresholdPreemptions = 2
	// thresholdWork is the budget for the scenarios of one threshold, for each schedule in the budget for larger ones.
	thresholdWork = 400
)

func (e *exploration) isUnreached(site protocol.Site) bool {
	return e.subject.Sites[site].Kind != instrument.Other && (!e.reached[site] || e.Shards > 1)
}

// needKeys gives the workers enough keys for some ballast. They start with few, since a spec's
// sample need not have more.
func (e *exploration) needKeys(ballast int) {
	if ballast += protocol.Keys; e.subject.isKeyed() && ballast > e.subject.Keys {
		e.subject.Keys = ballast
		e.pool.restart()
	}
}

func (e *exploration) searchThresholds() {
	sub := e.subject
	in, _ := sub.description.Filling(sub.has)
	isSized := sub.isKeyed() || sub.description.Family == structure.Container && sub.capacities[0] == 0
	if !isSized || in == "" || sub.mostThreads < 2 || e.Schedules == 0 || len(unreached(e.places(instrument.Step))) == 0 && e.Shards == 1 {
		return
	}
	e.dealt = 1 << 25
	tried, found := 0, map[protocol.Site]bool{}
	for _, size := range probeSizes {
		e.needKeys(size)
		probe := e.pool.do(protocol.Job{Scenario: protocol.Scenario{Probes: size}, Strategy: protocol.Starving, Limit: 1})
		for _, threshold := range probe.Thresholds {
			isNew := slices.ContainsFunc(threshold.Sites, func(site protocol.Site) bool { return e.isUnreached(site) && !found[site] })
			for _, site := range threshold.Sites {
				found[site] = true
			}
			if isNew && threshold.Puts > 1 && tried < mostThresholds && e.found == nil && !e.isLate() {
				tried++
				e.searchThreshold(threshold, size)
			}
		}
		if e.found != nil || probe.Doubt != "" || probe.Failure != nil {
			return
		}
	}
}

func (e *exploration) searchThreshold(threshold protocol.Threshold, size int) {
	scenarios := e.subject.atThreshold(threshold, threshold.Puts == size)
	if len(scenarios) == 0 {
		return
	}
	t := e.newTier(shape{1, 1}, scenarios, true)
	row := &e.report.Searched[t.row]
	row.Size = threshold.Puts - threshold.Takes
	for bound := range min(thresholdPreemptions, e.Preemptions) + 1 {
		jobs := e.deal(scenarios, protocol.Job{Strategy: protocol.Exhaustive, Bound: bound, Limit: optionalLimit, Work: thresholdWork * e.Schedules / len(scenarios)})
		e.crowded = 0
		schedules, complete := e.run(fmt.Sprintf("1+1 operations at a size of %d", row.Size), jobs, len(jobs)*optionalLimit)
		row.Schedules, row.Crowded = row.Schedules+schedules, max(row.Crowded, e.crowded)
		if len(e.report.Doubts) > 0 {
			// Moving so much may be too long a call to explore.
			e.subject.notes = append(e.subject.notes, fmt.Sprintf("a size of %d was not explored in full: %s", row.Size, e.report.Doubts[0]))
			e.report.Doubts = nil
			return
		} else if complete < len(jobs) {
			return
		}
		row.Preemptions = bound
	}
}

// atThreshold has one goroutine make the call that crosses a threshold, and another each call.
func (sub *subject) atThreshold(threshold protocol.Threshold, isEmptying bool) (scenarios []protocol.Scenario) {
	in, out := sub.description.Filling(sub.has)
	start := protocol.Scenario{Setup: slices.Concat(repeated(in, threshold.Puts), repeated(out, threshold.Takes))}
	crossing := model.Operation{Kind: in}
	if isEmptying {
		crossing.Kind = out
	}
	if sub.isKeyed() {
		// Key 2 is there for the other call to work on, and key 1 if it is to be taken out.
		present := []int{2}
		if isEmptying {
			present = []int{1, 2}
		}
		crossing.Key, start = 1, protocol.Scenario{Setup: sub.onKeys(present), Ballast: threshold.Puts - len(present)}
		start.Unloaded = min(threshold.Takes, start.Ballast)
	}
	for _, rival := range sub.alphabet() {
		start.Threads = [][]model.Operation{{crossing}, {rival}}
		if sub.allows(start) {
			scenarios = append(scenarios, sub.numbered(start))
		}
	}
	return scenarios
}
