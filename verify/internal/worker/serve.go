package worker

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"runtime/debug"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/sim/strategy"
)

// Serve answers the jobs on standard input until it ends.
func Serve(driver Driver) {
	ServeJobs(func(subject protocol.Subject) JobDoer { return newWorker(driver, subject) })
}

// A JobDoer does a job, and lets chores be done between its runs.
type JobDoer func(job *protocol.Job, chores *Housekeeping) protocol.Result

// The code under test gets nothing from standard input, and prints to nowhere.
var jobs, answers = os.Stdin, os.Stdout

// ServeJobs is [Serve] for any kind of job. It calls prepare once, with the subject.
func ServeJobs(prepare func(protocol.Subject) JobDoer) {
	debug.SetMemoryLimit(math.MaxInt64) // GOMEMLIMIT would start the collector in a run
	debug.SetMaxStack(256 << 20)
	input := json.NewDecoder(jobs)
	if null, err := os.OpenFile(os.DevNull, os.O_RDWR, 0); err == nil {
		os.Stdin, os.Stdout = null, null
	}
	var subject protocol.Subject
	if input.Decode(&subject) != nil {
		return
	}
	do := prepare(subject)
	debug.SetGCPercent(-1)
	chores := &Housekeeping{alive: func() { fmt.Fprintf(answers, "\n%s\n", protocol.Marker) }}
	for {
		var job protocol.Job
		if input.Decode(&job) != nil {
			return
		}
		chores.deadline, chores.skip = job.Deadline, 0
		answer, err := json.Marshal(do(&job, chores))
		if err != nil {
			panic(err)
		}
		fmt.Fprintf(answers, "\n%s%s\n", protocol.Marker, answer)
	}
}

func newWorker(driver Driver, subject protocol.Subject) JobDoer {
	keys, values := driver.Keys(subject.Keys), driver.Values(subject.Elements)
	r := &runner{driver: driver, keys: keys, values: values, claims: map[string]*claim{}}
	r.Description, r.subject = structure.Name(subject.Structure).Description(), subject
	r.x, r.remembered, *driver.Report = sim.New(subject), map[string]*sequentialRuns{}, r.report
	for kind, promised := range subject.Claims {
		r.claims[kind] = &claim{Claim: promised}
		r.anyOvertakes = r.anyOvertakes || promised.Overtakes
	}
	return func(job *protocol.Job, chores *Housekeeping) protocol.Result {
		r.prepare(job)
		result := r.explore(job, chores, 0)
		if result.Failure != nil && r.Family == customFamily {
			result = r.explore(job, chores, deepBound)
		}
		if job.Scenario.Endures && result.Failure != nil {
			// The scenario fixes the schedule, which is too long for a token.
			result.Failure.Schedule = protocol.Schedule{Spins: result.Failure.Schedule.Spins}
			result.Failure.Preemptions = 0
		}
		result.Distinct, result.MostSteps, result.Thresholds = r.values, map[string]int{}, r.thresholds
		for kind, c := range r.claims {
			result.MostSteps[kind] = c.mostSteps
		}
		return result
	}
}

// explore does a job. sequentialBound is for the runs that a custom structure is compared with.
func (r *runner) explore(job *protocol.Job, chores *Housekeeping, sequentialBound int) protocol.Result {
	prepared, runs := r.prepareCustom(chores, sequentialBound)
	if !runs {
		return prepared
	}
	result := Explore(r.x, job, chores, r.main, r.fixedScheduler)
	result.Notes = prepared.Notes
	return result
}

// fixedScheduler returns the one that the scenario calls for, or nil.
func (r *runner) fixedScheduler() sched.Scheduler {
	switch adversary := r.scenario.Adversary; {
	case r.scenario.StarvesWaiter(r.subject):
		r.lockStarvation = &strategy.LockStarvation{Adversary: *adversary}
		return r.lockStarvation
	case adversary != nil:
		r.starvation = &strategy.Starvation{Adversary: *adversary}
		return r.starvation
	case r.scenario.Endures:
		return sched.RoundRobin{}
	}
	return nil
}
