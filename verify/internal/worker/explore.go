package worker

import (
	"cmp"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/sim/strategy"
)

// An explorer runs the schedules of one job.
type explorer struct {
	x    *sim.Execution
	job  *protocol.Job
	main func()
	// fixed returns the scheduler for a job of one schedule, or nil to follow the job's.
	fixed     func() sched.Scheduler
	search    *strategy.Search
	sleepSets *strategy.SleepSets
	sampler   strategy.Sampler
	result    protocol.Result
}

// Explore runs the schedules of main that a job asks for. fixed is as in an explorer.
func Explore(x *sim.Execution, job *protocol.Job, chores *Housekeeping, main func(), fixed func() sched.Scheduler) protocol.Result {
	x.StartJob(job.Schedule.Spins)
	e := &explorer{x: x, job: job, main: main, fixed: fixed}
	e.restart()
	if job.Strategy == protocol.Shrinking {
		e.shrink(chores)
	} else {
		e.runAll(chores)
	}
	result := e.result
	result.Random, result.UsedTimers, result.Presumed, result.Places = x.DrewRandom, x.UsedTimers, x.Presumed, x.Places
	for site, reached := range x.Reached {
		if reached && site != 0 {
			result.Reached = append(result.Reached, protocol.Site(site))
		}
	}
	return result
}

func (e *explorer) restart() {
	e.search = &strategy.Search{Bound: e.job.Bound, Unreduced: e.job.Unreduced}
	e.sleepSets = &strategy.SleepSets{}
	switch {
	case e.sampler != nil:
	case e.job.Strategy == protocol.Sampled:
		e.sampler = strategy.NewPCT(e.job.Seed, e.job.Bound)
	case e.job.Strategy == protocol.PartialOrder:
		e.sampler = strategy.NewPOS(e.job.Seed)
	case e.job.Strategy == protocol.RandomWalk:
		e.sampler = strategy.NewRandomWalk(e.job.Seed)
	}
}

func (e *explorer) runAll(chores *Housekeeping) {
	result, job, isCut := &e.result, e.job, false
	isSearch := job.Strategy == protocol.Exhaustive || job.Strategy == protocol.Complete
	for result.Schedules < job.Limit && (job.Work == 0 || result.Work < job.Work) && chores.do(e.x.Work) {
		outcome := e.runOne()
		if outcome.FoundSpin {
			e.restart()
			continue
		}
		result.Schedules++
		result.Work += e.x.Work
		result.Steps, result.Goroutines = max(result.Steps, len(e.x.Taken)), max(result.Goroutines, len(e.x.Threads))
		result.Failure, isCut = outcome.Failure, isCut || outcome.Truncated
		result.Doubt = cmp.Or(result.Doubt, outcome.Doubt)
		if outcome.Failure != nil || outcome.Doubt != "" && (outcome.Abandoned || outcome.Truncated) {
			return
		} else if !isSearch {
			continue
		} else if !e.x.Subject.IsTest && len(e.x.Threads) > mostSearchedThreads {
			e.sampleCrowd(chores)
			return
		}
		advance := e.search.Advance
		if job.Strategy == protocol.Complete {
			advance = e.sleepSets.Advance
		}
		isTooWide := e.search.IsTooWide || e.sleepSets.IsTooWide
		if more, doubt := advance(&e.x.Execution); !more || isTooWide {
			result.Doubt = cmp.Or(result.Doubt, doubt)
			result.Complete = !isCut && !isTooWide
			result.Unbounded = result.Complete && !e.search.HitBound
			return
		}
	}
	result.Complete = !isSearch && result.Schedules == job.Limit
}

// With more goroutines than mostSearchedThreads, the orders in which they can start are too many.
const mostSearchedThreads, crowdSamples = 16, 10

func (e *explorer) sampleCrowd(chores *Housekeeping) {
	job := *e.job
	job.Strategy, job.Limit, job.Work = protocol.PartialOrder, e.result.Schedules+crowdSamples, 0
	e.job, e.result.IsCrowded = &job, true
	e.restart()
	e.runAll(chores)
}

func (e *explorer) runOne() sched.Outcome {
	switch {
	case e.job.Strategy == protocol.Exhaustive:
		e.search.Begin()
		return e.x.Run(e.search, e.main)
	case e.job.Strategy == protocol.Complete:
		e.sleepSets.Begin()
		return e.x.Run(e.sleepSets, e.main)
	case e.sampler != nil:
		e.sampler.Begin()
		return e.x.Run(e.sampler, e.main)
	}
	scheduler := func() sched.Scheduler {
		if fixed := e.fixed(); fixed != nil {
			return fixed
		}
		return &strategy.Replayer{Schedule: e.job.Schedule}
	}
	outcome := e.x.Run(scheduler(), e.main)
	if e.job.Strategy == protocol.Replayed && outcome.Failure != nil {
		// Only now is it known which plain accesses the trace must show.
		outcome, e.result.Trace = e.x.Trace(scheduler(), e.main, outcome.Failure.Sites)
	}
	return outcome
}
