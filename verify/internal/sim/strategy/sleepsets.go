package strategy

import "github.com/concgen/concgen/verify/internal/sim/sched"

// SleepSets runs one schedule of every class, with no bound on preemptions (Godefroid, 1996). Once
// a goroutine's step has been tried first at some point, the other branches there put it to sleep,
// and it stays asleep until a dependent step is taken. Until then, taking it would only repeat a
// schedule in another order. A run in which every goroutine that could step is asleep is cut short.
//
// It needs to know only which steps commute, so it suits programs that block and start goroutines.
type SleepSets struct {
	// IsTooWide reports that a run had too many goroutines for the search.
	IsTooWide bool

	path  []branch
	depth int
	// deciding is the branch that picked the step in progress, or -1.
	deciding int
	asleep   []sleeper
}

// A branch is a point with more than one way to go on.
type branch struct {
	// options is how many values a choice has. It is zero where a thread is picked.
	options, chosen int
	awake, untried  smallSet
	// steps is how many had been taken.
	steps int
	// effects are those of the chosen thread's step, in any run so far.
	effects sched.Effects
	tried   []sleeper
}

type sleeper struct {
	thread  int
	effects sched.Effects
}

// Begin prepares for a run.
func (s *SleepSets) Begin() { s.depth, s.deciding, s.asleep = 0, -1, s.asleep[:0] }

// Advance is like [Search.Advance].
func (s *SleepSets) Advance(*sched.Execution) (more bool, doubt string) {
	if s.depth < len(s.path) {
		return false, Diverges
	}
	for ; len(s.path) > 0; s.path = s.path[:len(s.path)-1] {
		switch b := &s.path[len(s.path)-1]; {
		case b.chosen+1 < b.options:
			b.chosen++
			return true, ""
		case b.untried != 0:
			b.tried = append(b.tried, sleeper{b.chosen, b.effects})
			b.chosen, b.effects = b.untried.First(), 0
			b.untried.Remove(b.chosen)
			return true, ""
		}
	}
	return false, ""
}

// follow returns the branch for this point, which is fresh unless an earlier run made one.
func (s *SleepSets) follow(x *sched.Execution, fresh branch) *branch {
	fresh.steps = len(x.Taken)
	if s.depth == len(s.path) {
		s.path = append(s.path, fresh)
	}
	b := &s.path[s.depth]
	if b.options != fresh.options || b.awake != fresh.awake || b.steps != fresh.steps {
		x.GiveUp("%s", Diverges)
	}
	s.depth++
	return b
}

func (s *SleepSets) Explores() bool { return true }

func (s *SleepSets) Choose(x *sched.Execution, options int) int {
	return s.follow(x, branch{options: options}).chosen
}

func (s *SleepSets) Pick(x *sched.Execution, enabled sched.ThreadSet, current int) int {
	s.deciding = -1
	if len(x.Threads) > smallSetSize || x.HasYielded {
		s.IsTooWide = true
		x.Stop()
	}
	awake := smallSet(enabled.Low())
	for _, sleeping := range s.asleep {
		awake.Remove(sleeping.thread)
	}
	preferred := current
	if current < 0 || !awake.Has(current) {
		preferred = x.Default(enabled)
	}
	if awake |= smallSet(x.Expirable.Low()); awake == 0 {
		x.Stop()
	} else if !awake.Has(preferred) {
		preferred = awake.First()
	}
	if awake.Single() {
		return preferred
	}
	b := s.follow(x, branch{chosen: preferred, awake: awake, untried: awake &^ (1 << preferred)})
	s.deciding, s.asleep = s.depth-1, append(s.asleep, b.tried...)
	return b.chosen
}

func (s *SleepSets) Took(x *sched.Execution, step sched.Step) {
	if s.deciding >= 0 {
		s.path[s.deciding].effects |= step.Effects
	}
	step.Effects &^= sched.Enables
	stillAsleep := s.asleep[:0]
	for _, sleeping := range s.asleep {
		own := sched.Step{Location: x.Threads[sleeping.thread].Location, Effects: sleeping.effects &^ sched.Enables}
		if !dependent(own, step) {
			stillAsleep = append(stillAsleep, sleeping)
		}
	}
	s.asleep = stillAsleep
}
