package worker

import (
	"slices"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/strategy"
)

// A random schedule switches far more than its failure needs. Shrinking takes a stretch of it and
// lets each goroutine there take all its steps in one turn, and keeps the result if it still fails.
// The stretches get shorter, as in delta debugging (Zeller and Hildebrandt, 2002).

type shrinker struct {
	*explorer
	chores *Housekeeping
	best   *protocol.Failure
}

func (e *explorer) shrink(chores *Housekeeping) {
	s := &shrinker{explorer: e, chores: chores}
	if !s.try(e.job.Schedule) {
		return
	}
	for hasImproved := true; hasImproved && s.hasBudget(); {
		hasImproved = s.dropChoices()
		for length := len(s.best.Schedule.Turns); length >= 2; length = min(length-1, length*2/3+1) {
			hasImproved = s.mergeStretches(length) || hasImproved
		}
	}
	e.result.Failure = s.best
}

func (s *shrinker) hasBudget() bool { return s.result.Work < s.job.Work }

func (s *shrinker) dropChoices() (hasImproved bool) {
	for i := 0; i < len(s.best.Schedule.Choices) && s.hasBudget(); i++ {
		if simpler := s.best.Schedule; simpler.Choices[i] != 0 {
			simpler.Choices = slices.Clone(simpler.Choices)
			simpler.Choices[i] = 0
			hasImproved = s.try(simpler) || hasImproved
		}
	}
	return hasImproved
}

func (s *shrinker) mergeStretches(length int) (hasImproved bool) {
	for start := 0; start+length <= len(s.best.Schedule.Turns) && s.hasBudget(); start += max(1, length/2) {
		for _, isLate := range []bool{false, true} {
			simpler := s.best.Schedule
			if start+length > len(simpler.Turns) {
				break
			}
			simpler.Turns = slices.Concat(simpler.Turns[:start], merged(simpler.Turns[start:start+length], isLate), simpler.Turns[start+length:])
			if len(simpler.Turns) < len(s.best.Schedule.Turns) {
				hasImproved = s.try(simpler) || hasImproved
			}
		}
	}
	return hasImproved
}

// merged gives each goroutine one turn, where its first was or where its last was.
func merged(turns []protocol.Turn, isLate bool) (fewer []protocol.Turn) {
	turns = slices.Clone(turns)
	if isLate {
		slices.Reverse(turns)
		defer func() { slices.Reverse(fewer) }()
	}
	places := map[int]int{}
	for _, turn := range turns {
		if i, ok := places[turn.Thread]; ok {
			fewer[i].Steps += turn.Steps
		} else {
			places[turn.Thread], fewer = len(fewer), append(fewer, turn)
		}
	}
	return fewer
}

// try reports whether a schedule leads to a simpler failure of the same kind.
func (s *shrinker) try(schedule protocol.Schedule) bool {
	s.chores.do(s.x.Work)
	failure := s.x.Run(&strategy.Follower{Schedule: schedule}, s.main).Failure
	s.result.Schedules, s.result.Work = s.result.Schedules+1, s.result.Work+s.x.Work
	switch {
	case failure == nil:
		return false
	case s.best == nil:
	case failure.Kind != s.best.Kind || slices.Compare(complexity(failure), complexity(s.best)) >= 0:
		return false
	}
	s.best = failure
	return true
}

func complexity(f *protocol.Failure) []int {
	unusual := len(slices.DeleteFunc(slices.Clone(f.Schedule.Choices), func(choice int) bool { return choice == 0 }))
	return []int{f.Preemptions, len(f.Schedule.Turns), unusual}
}
