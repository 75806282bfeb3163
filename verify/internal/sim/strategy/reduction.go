package strategy

import "github.com/concgen/concgen/verify/internal/sim/sched"

// Dynamic partial-order reduction (DPOR; Flanagan and Godefroid, 2005), in a form
// that is sound under a preemption bound.
//
// Two steps of different goroutines are dependent if one writes the location of
// the other, if one begins a call and the other ends one, or if both hold
// linearization points. Swapping independent neighbours changes no result, no data
// race, and no order that a history shows.
//
// Plain DPOR keeps one schedule of each class, which may be one that the bound
// forbids. This form only moves preemptions later. Suppose that t is preempted
// before its step s, and that no step dependent with s comes until t runs again.
// Then taking s first, and preempting t after it, gives an equivalent schedule
// with no more preemptions. So a preemption before s is useful only if a dependent
// step c comes before t resumes. Two rules follow.
//
// Sleep sets: a preempted thread sleeps until a step is dependent with its own.
//
// Backtrack points: t is preempted before s only once some run has shown s racing
// with a later step, which means that they are dependent and nothing else orders
// them. If a useful schedule exists, then "s, and then the same steps up to c" is
// within the bound too. It lies under the branch that takes s, which is searched
// first, so by induction some run there shows the race.
//
// A third rule moves whole turns earlier, which adds no preemption either. A turn
// is the consecutive steps of one thread. Where the search has tried starting u
// and now tries v instead, u is passed over. If u's next turn is independent of all
// that has run since, it could have come first, and that has been searched. So u is
// not preempted until it has taken a step that is dependent with one of those. The
// schedule in the argument above never breaks this rule unless the useful one does,
// since its turns are the same or longer, and c is dependent.
//
// There is a backtrack point before every step that can block or unblock others,
// and before every step once the code under test starts goroutines of its own.

// reducedThreads is the goroutines of a scenario. Main is not among them, since it takes no step
// while they can.
const reducedThreads = 4

// A stepClock is a vector clock of step numbers, in 16 bits each, so that all four
// are compared at once. Steps are numbered from 1, up to mostNumbered.
type stepClock uint64

const (
	mostNumbered = 1<<15 - 1
	laneTops     = 0x8000_8000_8000_8000
)

func lane(thread int) stepClock { return 0xFFFF << (16 * thread & 63) }

func (c stepClock) of(thread int) int { return int(uint16(c >> (16 * thread & 63))) }

func (c stepClock) latest() int { return max(c.of(0), c.of(1), c.of(2), c.of(3)) }

// later takes the higher number for each thread.
func (c stepClock) later(other stepClock) stepClock {
	atLeast := (((c | laneTops) - other) & laneTops) >> 15 * 0xFFFF
	return c&atLeast | other&^atLeast
}

type orderedStep struct {
	// decision is the one that could preempt the step, or -1.
	decision int32
	// after holds each thread's latest step that leads to this one by dependences.
	// It leaves out the step's own thread.
	after stepClock
}

type reduction struct {
	sleepSet      smallSet
	sleepingSteps [1 + reducedThreads]sched.Step
	// passedOver holds, for a thread that was, the number of the next step then.
	passedOver [smallSetSize]int
	// redundant reports that the rest of this run repeats others.
	redundant bool
	// backtracksEverywhere reports that every decision in this run is a
	// backtrack point.
	backtracksEverywhere bool

	steps []orderedStep
	// The latest steps of each kind.
	last, calls, returns, linearizes, dependsOnAll stepClock
}

func (r *reduction) reset() { *r = reduction{steps: append(r.steps[:0], orderedStep{})} }

func (r *reduction) putToSleep(x *sched.Execution, t *sched.Thread, e sched.Effects) {
	if e&(sched.AlwaysBacktrack|sched.DependsOnAll) == 0 && !x.Spawned && t.ID <= reducedThreads {
		r.sleepSet.Add(t.ID)
		r.sleepingSteps[t.ID] = sched.Step{Thread: t, Location: t.Location, Effects: e}
	}
}

func dependent(a, b sched.Step) bool {
	either, both := a.Effects|b.Effects, a.Effects&b.Effects
	return a.Location == b.Location && a.Location != nil && either&sched.Writes != 0 ||
		a.Effects&sched.Calls != 0 && b.Effects&sched.Returns != 0 ||
		a.Effects&sched.Returns != 0 && b.Effects&sched.Calls != 0 ||
		both&sched.Linearizes != 0 || either&sched.DependsOnAll != 0
}

func (s *Search) Took(x *sched.Execution, step sched.Step) {
	if s.Unreduced || x.Alone {
		return
	} else if step.Effects&sched.Enables != 0 {
		step.Effects |= sched.DependsOnAll
	}
	for rest := s.sleepSet; rest != 0; rest &= rest - 1 {
		if dependent(s.sleepingSteps[rest.First()], step) {
			s.sleepSet.Remove(rest.First())
		}
	}
	if s.deciding >= 0 {
		d := &s.path[s.deciding]
		d.effects |= step.Effects
		d.isBacktrackPoint = d.isBacktrackPoint || s.backtracksEverywhere || step.Effects&(sched.AlwaysBacktrack|sched.DependsOnAll) != 0
	}
	if !s.backtracksEverywhere && (x.Spawned || len(x.Threads) > 1+reducedThreads || len(s.steps) > mostNumbered) {
		s.backtracksEverywhere, s.passedOver = true, [smallSetSize]int{}
		for i := range s.path {
			s.path[i].isBacktrackPoint = true
		}
	}
	if !s.backtracksEverywhere && step.Thread.ID != 0 {
		s.findRaces(step)
		if since := &s.passedOver[step.Thread.ID]; *since > 0 && (step.Effects&(sched.AlwaysBacktrack|sched.DependsOnAll) != 0 || s.steps[len(s.steps)-1].after.latest() >= *since) {
			*since = 0
		}
	}
}

// passOver notes the threads that a decision has tried before the one chosen.
func (s *Search) passOver(d *decision) {
	tried := d.enabled &^ d.untried
	tried.Remove(d.chosen)
	for ; tried != 0 && !s.backtracksEverywhere; tried &= tried - 1 {
		if id := tried.First(); id != d.current {
			s.passedOver[id] = len(s.steps)
		}
	}
}

// mayPreempt applies the third rule to the thread that took the last step.
func (s *Search) mayPreempt(x *sched.Execution, canGoOn bool) bool {
	id := x.Current.ID
	if s.passedOver[id] == 0 || canGoOn {
		return s.passedOver[id] == 0
	}
	s.passedOver[id] = 0
	s.redundant = s.redundant || !x.Unfinished.Has(id)
	return true
}

// findRaces puts backtrack points before the steps that race with this one.
func (s *Search) findRaces(step sched.Step) {
	id := step.Thread.ID - 1
	own := stepClock(len(s.steps)) << (16 * id & 63)
	// direct holds each thread's latest step that is dependent with this one. Its
	// earlier ones come before that anyway.
	direct := s.dependsOnAll
	if l := step.Location; l != nil {
		direct = direct.later(stepClock(l.History.Write))
		if step.Effects&sched.Writes != 0 {
			direct = direct.later(stepClock(l.History.Reads))
			l.History = sched.History{Write: uint64(own)}
		} else {
			l.History.Reads = uint64(stepClock(l.History.Reads).later(own))
		}
	}
	if step.Effects&sched.Calls != 0 {
		direct, s.calls = direct.later(s.returns), s.calls.later(own)
	}
	if step.Effects&sched.Returns != 0 {
		direct, s.returns = direct.later(s.calls), s.returns.later(own)
	}
	if step.Effects&sched.Linearizes != 0 {
		direct, s.linearizes = direct.later(s.linearizes), own
	}
	if step.Effects&sched.DependsOnAll != 0 {
		direct, s.dependsOnAll = direct.later(s.last), own
	}
	direct &^= lane(id)

	// indirect is what comes before this step by way of a third.
	indirect := s.steps[s.last.of(id)].after
	if indirect.later(direct) != indirect {
		for thread := range reducedThreads {
			indirect = indirect.later(s.steps[direct.of(thread)].after)
		}
		for thread := range reducedThreads {
			if earlier := direct.of(thread); earlier > indirect.of(thread) && s.steps[earlier].decision >= 0 {
				s.path[s.steps[earlier].decision].isBacktrackPoint = true
			}
		}
	}
	s.last = s.last.later(own)
	s.steps = append(s.steps, orderedStep{int32(s.deciding), indirect.later(direct) &^ lane(id)})
}
