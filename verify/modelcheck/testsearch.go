package modelcheck

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/internal/wording"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/sim/strategy"
	"github.com/concgen/concgen/verify/internal/workspace"
)

// A test's runs may be a million times as long as another's. So each budget of schedules also comes
// with one of work, which counts steps and accesses.
const (
	searchWork = 100
	sampleWork = 1000
	shrinkWork = 30_000_000
	// A run that takes so many times the steps of the longest so far, and at least so many, is a livelock.
	livelockFactor, leastLivelockSteps = 200, 2_000_000
)

// A sampling is a way of picking random schedules, and its share of the budget in eighths.
type sampling struct {
	strategy       protocol.Strategy
	changes, share int
}

// No way is best on every fault, so samplings has them all. docs/benchmarks.md compares them.
var samplings = []sampling{{protocol.PartialOrder, 0, 4}, {protocol.Sampled, 2, 2}, {protocol.Sampled, 4, 1}, {protocol.RandomWalk, 0, 1}}

// A testSearch is the exploration of one test.
type testSearch struct {
	*testBinary
	report   *TestReport
	status   func(string)
	template protocol.Job
	found    *finding
	// isOver reports that there is a verdict, or no time.
	isOver bool
}

func (b *testBinary) explore(ctx context.Context, test workspace.TestFunction, status func(string)) *TestReport {
	s := &testSearch{testBinary: b, status: status, template: protocol.Job{Test: test.Key(), StepLimit: sched.MostSteps, Unreduced: b.Unreduced}}
	s.report = &TestReport{Package: b.pkg.ImportPath, Test: test.Name, Verdict: Passed, Preemptions: -1, Notes: slices.Clone(b.notes)}
	if b.Timeout > 0 {
		s.template.Deadline = time.Now().Add(b.Timeout).UnixNano()
	}
	if b.token != nil {
		s.replay(*b.token)
		return s.report
	}
	s.search()
	s.sample()
	if s.found != nil {
		s.reportViolation(ctx)
	} else if s.report.Schedules == 0 && len(s.report.Doubts) == 0 {
		s.doubt("the time ran out before its first schedule")
	}
	return s.report
}

func (s *testSearch) doubt(text string) {
	s.report.Verdict, s.report.Doubts, s.isOver = Inconclusive, append(s.report.Doubts, text), true
}

func (s *testSearch) explain(result protocol.Result, text string) string {
	return siteMap{s.sites, result.Places}.withPlaces(text)
}

func (s *testSearch) do(what string, job protocol.Job) protocol.Result {
	r := s.report
	s.status(fmt.Sprintf("%s: %s; %s schedules", r.Test, what, wording.Grouped(r.Schedules)))
	result := s.pool.do(job)
	r.Schedules, r.Goroutines = r.Schedules+result.Schedules, max(r.Goroutines, result.Goroutines)
	for _, site := range result.Presumed {
		addOnce(&r.Notes, "the loop at "+s.explain(result, site.String())+" counts as waiting, since it went on alone for so long")
	}
	switch {
	case result.Failure != nil:
		job.Limit = result.Schedules
		s.found, s.isOver = &finding{job, result.Failure}, true
	case strings.HasSuffix(result.Doubt, strategy.Diverges):
		addOnce(&r.Notes, "it depends on more than the schedule, so it could only be sampled")
	case result.Doubt != "":
		s.doubt(s.explain(result, result.Doubt))
	case result.IsSkipped && r.Schedules == result.Schedules:
		r.Verdict, s.isOver = Skipped, true
	case job.Deadline != 0 && time.Now().UnixNano() > job.Deadline && !result.Unbounded:
		r.Notes, s.isOver = append(r.Notes, "the time ran out, so another machine may get further"), true
	}
	return result
}

// search raises the bound for as long as the budget lasts.
func (s *testSearch) search() {
	job := s.template
	job.Strategy, job.Limit = protocol.Exhaustive, 1
	first := s.do("first run", job)
	s.template.StepLimit = min(max(livelockFactor*first.Steps, leastLivelockSteps), sched.MostSteps)
	job.StepLimit = s.template.StepLimit
	job.Limit, job.Work = s.Schedules, s.Schedules*searchWork-first.Work
	if first.Unbounded && !s.isOver {
		s.report.Exhaustive, s.report.Preemptions, s.isOver = true, 0, true
	}
	for ; !s.isOver && job.Bound <= s.Preemptions && job.Limit > 0 && job.Work > first.Work; job.Bound++ {
		result := s.do(wording.Counted(job.Bound, "preemption"), job)
		if !result.Complete || result.Doubt != "" || s.found != nil {
			return
		}
		s.report.Preemptions = job.Bound
		if result.Unbounded {
			s.report.Exhaustive, s.isOver = true, true
		}
		job.Limit, job.Work = job.Limit-result.Schedules, job.Work-result.Work
		if job.Bound == 0 {
			s.searchAll(job)
		}
		// The next bound repeats this one, and more.
		if job.Work < 2*result.Work {
			return
		}
	}
}

// searchAll gives a third of the budget to a search with no bound, which a small test finishes.
func (s *testSearch) searchAll(job protocol.Job) {
	job.Strategy, job.Limit, job.Work = protocol.Complete, job.Limit/3, job.Work/3
	if s.isOver || s.Preemptions != AnyPreemptions || s.Unreduced || job.Work <= 0 {
		return
	}
	if result := s.do("any preemptions", job); result.Complete && result.Doubt == "" {
		s.report.Exhaustive, s.isOver = true, true
	}
}

func (s *testSearch) sample() {
	for i, way := range samplings {
		job := s.template
		job.Strategy, job.Bound, job.Seed = way.strategy, way.changes, s.Seed<<8+uint64(i)
		job.Limit = (s.Samples*way.share + 7) / 8
		job.Work = job.Limit * sampleWork
		if s.isOver || job.Limit == 0 {
			return
		}
		result := s.do("random schedules", job)
		s.report.Sampled += result.Schedules
		if result.Work > s.Samples*sampleWork {
			return // one run has taken the whole budget
		}
	}
}

// mostToken is the longest schedule that a token spells out. Otherwise it names the job that finds it.
const mostToken = 400

func (s *testSearch) reportViolation(ctx context.Context) {
	s.status(s.report.Test + ": shrinking a violation")
	job := s.found.job
	token := testToken{stepLimit: job.StepLimit, schedule: s.shrink(job, s.found.failure)}
	if len(token.String()) > mostToken {
		token = testToken{stepLimit: job.StepLimit, job: &job}
	}
	s.replay(token)
	r := s.report
	r.Replayed, r.Doubts = false, nil
	if r.Violation == nil || r.Violation.Kind != string(s.found.failure.Kind) {
		r.Violation = nil
		s.doubt(fmt.Sprintf("a violation was seen once (%s), but not when its schedule was run again, so the test depends on more than the schedule", s.found.failure.Kind))
	} else if r.Violation.Preemptions == 0 {
		r.FailsUnscheduled = s.failsUnscheduled(ctx, s.found.failure.Kind)
	}
}

func (s *testSearch) shrink(job protocol.Job, failure *protocol.Failure) protocol.Schedule {
	if job.Strategy != protocol.Exhaustive { // whose bound has risen no further than it had to
		job.Strategy, job.Schedule, job.Work, job.Deadline = protocol.Shrinking, failure.Schedule, shrinkWork, 0
		if result := s.pool.do(job); result.Failure != nil {
			return result.Failure.Schedule
		}
	}
	return failure.Schedule
}

// checkerFrames matches the checker's own calls, in a list of callers such as testify logs.
var checkerFrames = regexp.MustCompile(`\n\s+(concgen\.invalid/\S+|iter/iter\.go:\d+|runtime/\S+:\d+)`)

func (s *testSearch) replay(token testToken) {
	job := protocol.Job{Test: s.template.Test, StepLimit: token.stepLimit, Strategy: protocol.Replayed, Limit: 1, Schedule: token.schedule}
	r := s.report
	r.Replayed, r.Schedules = true, max(r.Schedules, 1)
	if token.job != nil {
		finder := protocol.Job{Test: job.Test, StepLimit: job.StepLimit, Strategy: token.job.Strategy, Bound: token.job.Bound, Seed: token.job.Seed, Limit: token.job.Limit}
		result := s.pool.do(finder)
		if result.Failure == nil {
			s.doubt(strategy.Misfit)
			return
		}
		job.Schedule = s.shrink(finder, result.Failure)
	}
	result := s.pool.do(job)
	if failure := result.Failure; failure != nil {
		sites := siteMap{s.sites, result.Places}
		r.Verdict, r.Log = Failed, nil
		for _, entry := range result.Log {
			r.Log = append(r.Log, checkerFrames.ReplaceAllString(entry, ""))
		}
		r.Violation = &Violation{
			Kind: string(failure.Kind), Message: sites.withPlaces(failure.Message), Setup: "the start of the test",
			Preemptions: failure.Preemptions, Events: sites.events(result.Trace, failure), Token: token.String(),
		}
	} else if result.Doubt != "" {
		s.doubt(s.explain(result, result.Doubt))
	}
}

// failsUnscheduled runs a test once under plain "go test", which sees neither races nor leaks.
func (s *testSearch) failsUnscheduled(ctx context.Context, kind protocol.Kind) bool {
	if kind == protocol.DataRace || kind == protocol.LeakedGoroutine {
		return false
	}
	s.status(s.report.Test + ": running it without the scheduler")
	_, subtests, _ := strings.Cut(s.Run, "/")
	output := golist.Output(ctx, s.Dir, s.goTest(s.pkg, "-count=1", "-timeout=5s", "-run="+strings.TrimSuffix("^"+s.report.Test+"$/"+subtests, "/"))...)
	if strings.Contains(output, "panic: test timed out") {
		return kind == protocol.Deadlock || kind == protocol.Livelock
	}
	return strings.Contains(output, "--- FAIL: "+s.report.Test) || strings.Contains(output, "\nFAIL\t") && strings.Contains(output, "\ngoroutine ")
}
