// Package strategy holds the ways of picking schedules: the exhaustive search and
// its partial-order reduction, random sampling, replay, and the schedulers that
// try to starve a call. Each is a [sched.Scheduler].
package strategy

import (
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A Search runs every schedule with at most Bound preemptions, depth first. It
// keeps only the path to the current schedule, so its memory stays flat.
//
// A preemption is a switch away from a goroutine that could have gone on
// (Musuvathi and Qadeer, 2007). See reduction.go for the schedules left out.
type Search struct {
	Bound     int
	Unreduced bool
	// HitBound reports that the bound has ruled some schedule out, and IsTooWide that the number
	// of goroutines has.
	HitBound, IsTooWide bool

	path []decision
	// depth is how much of path this run has followed.
	depth int
	// earlier holds the steps of the last run, of which this one must repeat the
	// first shared.
	earlier         []sched.TakenStep
	shared, checked int
	preemptions     int
	// deciding is the decision that picked the step in progress, or -1.
	deciding int
	reduction
}

// A decision is a point at which the search branches.
type decision struct {
	// options is how many values a choice has. It is zero where a thread is picked.
	options int
	chosen  int
	enabled smallSet
	untried smallSet
	// current is the thread that any other would preempt, or -1.
	current int
	// steps is how many had been taken.
	steps int
	// isBacktrackPoint reports that preempting current must be tried, as when its
	// step has raced with a later one. effects are that step's.
	isBacktrackPoint bool
	effects          sched.Effects
}

// Begin prepares for a run.
func (s *Search) Begin() {
	s.depth, s.checked, s.preemptions, s.deciding = 0, 0, 0, -1
	s.reduction.reset()
}

// Advance moves on to the next schedule after a run, and reports whether there
// is one. If the run did not follow the last as it should have, doubt says where.
func (s *Search) Advance(x *sched.Execution) (more bool, doubt string) {
	if s.depth < len(s.path) {
		return false, divergence(s.earlier[min(len(x.Taken), len(s.earlier)-1)].Site)
	}
	for ; len(s.path) > 0; s.path = s.path[:len(s.path)-1] {
		d := &s.path[len(s.path)-1]
		switch {
		case d.chosen+1 < d.options:
			d.chosen++
		case d.untried != 0 && (d.current < 0 || d.isBacktrackPoint || s.Unreduced):
			d.chosen = d.untried.First()
			d.untried.Remove(d.chosen)
		default:
			continue
		}
		s.earlier, s.shared = append(s.earlier[:0], x.Taken[:min(len(x.Taken), d.steps+1)]...), d.steps
		s.earlier = append(s.earlier, sched.TakenStep{})
		return true, ""
	}
	return false, ""
}

// Diverges ends the doubt about code that does not repeat itself.
const Diverges = "a run did not repeat an earlier one with the same schedule, so something here depends on more than the schedule"

func divergence(site int32) string { return protocol.Site(site).String() + ": " + Diverges }

// follow returns the decision that an earlier run made here, if any did.
func (s *Search) follow(x *sched.Execution, enabled smallSet, options int) *decision {
	if s.depth == len(s.path) {
		return nil
	}
	for ; s.checked < min(len(x.Taken), s.shared); s.checked++ {
		if x.Taken[s.checked] != s.earlier[s.checked] {
			x.GiveUp("%s", divergence(x.Taken[s.checked].Site))
		}
	}
	d := &s.path[s.depth]
	if d.enabled != enabled || d.options != options || d.steps != len(x.Taken) {
		x.GiveUp("%s", divergence(int32(x.Current.Site)))
	}
	return d
}

func (s *Search) Explores() bool { return true }

func (s *Search) Choose(x *sched.Execution, options int) int {
	if s.redundant {
		return 0
	} else if x.IsDeviation && s.preemptions >= s.Bound {
		s.HitBound = true
		return 0
	}
	if s.follow(x, 0, options) == nil {
		s.path = append(s.path, decision{options: options, steps: len(x.Taken)})
	}
	chosen := s.path[s.depth].chosen
	s.depth++
	if x.IsDeviation && chosen != 0 {
		s.preemptions++
	}
	return chosen
}

func (s *Search) Pick(x *sched.Execution, all sched.ThreadSet, current int) int {
	s.deciding = -1
	if len(x.Threads) > smallSetSize {
		s.IsTooWide = true
		return sched.RoundRobin{}.Pick(x, all, current)
	}
	enabled, expirable := smallSet(all.Low()), smallSet(x.Expirable.Low())
	awake := enabled &^ s.sleepSet
	if awake == 0 {
		s.redundant, s.sleepSet, awake = true, 0, enabled
	}
	preferred := current
	if current < 0 && awake == enabled {
		preferred = x.Default(all)
	} else if current < 0 {
		preferred = awake.First()
	}
	if s.preemptions < s.Bound {
		awake |= expirable
	} else if expirable != 0 || current >= 0 && !awake.Single() {
		s.HitBound = true
	}
	if !s.mayPreempt(x, current >= 0) || s.redundant || awake.Single() || current >= 0 && s.preemptions == s.Bound {
		return preferred
	}
	d := s.follow(x, awake, 0)
	if d == nil {
		s.path = append(s.path, decision{chosen: preferred, enabled: awake, untried: awake &^ (1 << preferred), current: current, steps: len(x.Taken), isBacktrackPoint: x.Spawned})
		d = &s.path[s.depth]
	}
	if d.chosen == current {
		s.deciding = s.depth
	} else if current >= 0 || expirable.Has(d.chosen) {
		s.preemptions++
		if !s.Unreduced && current >= 0 {
			s.putToSleep(x, x.Threads[current], d.effects)
		}
	}
	if !s.Unreduced && !x.Spawned && d.chosen != current {
		s.passOver(d)
	}
	s.depth++
	return d.chosen
}
