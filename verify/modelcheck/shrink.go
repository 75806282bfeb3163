package modelcheck

import (
	"cmp"
	"slices"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// shrinkLimit bounds the search of each smaller scenario.
const shrinkLimit = 30_000

// shrink looks for the same kind of violation with fewer operations, and then
// with fewer preemptions, until no one step helps.
func (e *exploration) shrink(f finding) finding {
	if f.job.Scenario.Adversary != nil || f.job.Scenario.Endures {
		return f
	}
	bound := max(e.Preemptions, min(f.failure.Preemptions, 5))
	if f.failure.Kind == protocol.Livelock && f.job.Bound == protocol.Unbounded {
		bound = protocol.Unbounded
	}
	for {
		smaller, ok := e.findAgain(f, e.subject.smaller(f.job.Scenario), bound)
		if !ok {
			break
		}
		f = smaller
	}
	for fewer := range min(f.failure.Preemptions, 6) {
		if simpler, ok := e.findAgain(f, []protocol.Scenario{f.job.Scenario}, fewer); ok {
			return simpler
		}
	}
	if f.failure.Preemptions > bound { // the schedule is a random one
		job := f.job
		job.Strategy, job.Schedule, job.Work, job.Deadline = protocol.Shrinking, f.failure.Schedule, shrinkWork, 0
		f.failure = cmp.Or(e.pool.do(job).Failure, f.failure)
	}
	return f
}

func (e *exploration) findAgain(f finding, scenarios []protocol.Scenario, bound int) (finding, bool) {
	var jobs []protocol.Job
	for _, scenario := range scenarios {
		jobs = append(jobs, protocol.Job{Scenario: scenario, Strategy: protocol.Exhaustive, Bound: bound, Limit: shrinkLimit, IgnorePoints: f.job.IgnorePoints})
	}
	for i, result := range e.pool.results(jobs) {
		if result.Failure != nil && result.Failure.Kind == f.failure.Kind {
			return finding{jobs[i], result.Failure}, true
		}
	}
	return f, false
}

// smaller lists the scenarios that are one operation, or one pair, short.
func (sub *subject) smaller(scenario protocol.Scenario) (found []protocol.Scenario) {
	seen := map[string]bool{}
	add := func(s protocol.Scenario) {
		if key := sub.encodeScenario(s); !seen[key] && len(s.Threads) > 0 && sub.allows(s) {
			seen[key], found = true, append(found, sub.numbered(s))
		}
	}
	without := func(ops []model.Operation, i, count int) []model.Operation {
		return slices.Delete(slices.Clone(ops), i, i+count)
	}
	for t, ops := range scenario.Threads {
		for i := range ops {
			s := scenario
			s.Threads = slices.Clone(s.Threads)
			s.Threads[t] = without(ops, i, 1)
			if len(ops) == 1 {
				s.Threads = slices.Delete(s.Threads, t, t+1)
			}
			add(s)
		}
	}
	// A long prefill is there to make the structure full.
	if setup := scenario.Setup; len(setup) <= 32 {
		for i := range setup {
			s := scenario
			if i+1 < len(setup) && setup[i].Kind == sub.rules.Put && setup[i+1].Kind == sub.rules.Take {
				s.Setup = without(setup, i, 2)
				add(s)
			}
			s.Setup = without(setup, i, 1)
			add(s)
		}
	}
	return found
}

// trace runs one schedule, and records it.
func (e *exploration) trace(token *replayToken) protocol.Result {
	return e.pool.do(protocol.Job{Scenario: token.scenario, Strategy: protocol.Replayed, Limit: 1, Schedule: token.schedule, IgnorePoints: token.ignorePoints})
}

func (e *exploration) reportViolation(f finding) {
	token := &replayToken{e.subject.operations, f.job.Scenario, f.failure.Schedule, f.job.IgnorePoints}
	result := e.trace(token)
	if result.Failure == nil || result.Failure.Kind != f.failure.Kind {
		e.report.Verdict = Inconclusive
		e.doubt("a violation was seen once (%s: %s), but not when its schedule was run again, so the code depends on more than the schedule", f.failure.Kind, e.subject.explain(protocol.Result{}, f.failure.Message))
		if result.Doubt != "" {
			e.doubt("%s", e.subject.explain(result, result.Doubt))
		}
		return
	}
	e.report.Verdict, e.report.Doubts = Failed, nil
	e.report.Violation = e.subject.violation(token, result)
}
