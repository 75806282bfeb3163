package modelcheck

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/internal/wording"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// fits reports whether a scenario is one that the subject could have been given.
func (sub *subject) fits(scenario protocol.Scenario) bool {
	mostThreads := sub.mostThreads + bit(sub.allowsFour)
	fits := (!scenario.Handles || sub.handles) && (!scenario.Zero || sub.hasZero) && slices.Contains(sub.capacities, scenario.Capacity) && len(scenario.Threads) <= mostThreads
	for _, op := range slices.Concat(append(scenario.Threads, scenario.Setup)...) {
		fits = fits && (sub.has(op.Kind) || sub.Claims[op.Kind].IsUnmodelled)
	}
	if scenario.Adversary != nil {
		isWaitFree := len(scenario.Threads) == 2 && sub.Claims[scenario.Threads[0][0].Kind].Progress >= protocol.WaitFree
		fits = fits && (isWaitFree || scenario.StarvesWaiter(sub.Subject))
	}
	if scenario.Endures {
		fits = fits && sub.canEndure() && scenario.Adversary == nil
	}
	if scenario.Ballast > 0 {
		in, out := sub.description.Filling(sub.has)
		fits = fits && sub.isKeyed() && in != "" && (out != "" || scenario.Unloaded == 0)
	}
	return fits && sub.keepsRoles(scenario)
}

func (e *exploration) replay(token *replayToken) error {
	if !e.subject.fits(token.scenario) {
		return fmt.Errorf("%s: %w", e.report.Spec, errForeignToken)
	}
	if token.scenario.Ballast > 0 {
		e.needKeys(token.scenario.Ballast)
	}
	result := e.trace(token)
	e.report.Replayed, e.report.Schedules, e.report.Verdict = true, result.Schedules, Passed
	if result.Failure != nil {
		e.report.Verdict, e.report.Violation = Failed, e.subject.violation(token, result)
		return nil
	} else if result.Doubt != "" {
		e.report.Verdict = Inconclusive
		e.doubt("%s", e.subject.explain(result, result.Doubt))
	}
	if token.scenario.Adversary == nil && !token.scenario.Endures {
		e.searchScenario(token)
	}
	return nil
}

// searchScenario is for a token whose schedule shows nothing. The code may have been mended, or the
// checker may have been, so that the same fault now takes other steps.
func (e *exploration) searchScenario(token *replayToken) {
	job := protocol.Job{Scenario: token.scenario, Strategy: protocol.Exhaustive, Limit: requiredLimit / 10, IgnorePoints: token.ignorePoints}
	// Each turn but a goroutine's first, and main's, follows a preemption or a wait.
	highest := max(e.Preemptions, min(len(token.schedule.Turns)-len(token.scenario.Threads), 6))
	for job.Bound = range highest + 1 {
		result := e.pool.do(job)
		if result.Failure != nil {
			e.reportViolation(finding{job, result.Failure})
			e.report.Notes = []string{"the token's own schedule no longer shows this, since the code or the checker has changed, so its scenario was searched"}
			return
		} else if !result.Complete || result.Doubt != "" {
			return
		}
		e.report.Notes = []string{"its scenario was also searched up to " + wording.Counted(job.Bound, "preemption") + ", with no violation"}
	}
}
