package strategy

import (
	"math/rand/v2"

	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A Sampler is a scheduler that picks schedules at random.
type Sampler interface {
	sched.Scheduler
	// Begin prepares for a run.
	Begin()
}

// chance is what the samplers share.
type chance struct {
	random *rand.Rand
	// hurry is the chance, at each step, that a timer expires early. It differs from run to run.
	hurry float64
}

func newChance(seed uint64) chance { return chance{random: rand.New(rand.NewPCG(seed, 0))} }

func (c *chance) Explores() bool { return true }

func (c *chance) Choose(x *sched.Execution, options int) int {
	const usual = 3 // times as likely
	if x.IsDeviation && c.random.IntN(1+usual) != 0 {
		return 0
	}
	return c.random.IntN(options)
}

// expiring returns a thread whose timer is to expire early, or -1.
func (c *chance) expiring(x *sched.Execution) int {
	if len(x.Expirable) == 0 {
		return -1
	} else if c.hurry == 0 {
		const mostHalvings = 10
		c.hurry = 1 / float64(int(2)<<c.random.IntN(mostHalvings))
	}
	if c.random.Float64() >= c.hurry {
		return -1
	}
	return c.any(x.Expirable)
}

func (c *chance) any(threads sched.ThreadSet) int {
	id := threads.First()
	for range c.random.IntN(threads.Count()) {
		id = threads.Next(id)
	}
	return id
}

// priorities holds one for each thread.
type priorities []int

// highest returns the enabled thread with the highest priority. New threads get random ones.
func (p *priorities) highest(x *sched.Execution, enabled sched.ThreadSet, random *rand.Rand) int {
	p.cover(len(x.Threads), random)
	best := enabled.First()
	for id := enabled.Next(best); id >= 0; id = enabled.Next(id) {
		if (*p)[id] > (*p)[best] {
			best = id
		}
	}
	return best
}

func (p *priorities) cover(threads int, random *rand.Rand) {
	for len(*p) < threads {
		*p = append(*p, random.IntN(1<<30))
	}
}

// PCT is probabilistic concurrency testing (Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010):
// the goroutine with the highest priority runs, and drops to the lowest at a few random steps.
type PCT struct {
	chance
	priorities priorities
	// drops are the points at which priorities change, and length is how many
	// points the longest run has had.
	drops                  []int
	points, length, yields int
}

// NewPCT returns a sampler that changes priorities the given number of times.
func NewPCT(seed uint64, changes int) *PCT {
	return &PCT{chance: newChance(seed), drops: make([]int, changes)}
}

func (s *PCT) Begin() {
	s.length, s.points, s.yields, s.hurry = max(s.length, s.points, 1), 0, 0, 0
	s.priorities = s.priorities[:0]
	for i := range s.drops {
		s.drops[i] = s.random.IntN(s.length)
	}
}

func (s *PCT) Took(*sched.Execution, sched.Step) {}

func (s *PCT) Pick(x *sched.Execution, enabled sched.ThreadSet, current int) int {
	s.priorities.cover(len(x.Threads), s.random)
	if x.HasYielded {
		s.yields++
		s.priorities[x.Current.ID] = -len(s.drops) - s.yields
	}
	if id := s.expiring(x); id >= 0 {
		return id
	} else if enabled.Count() == 1 {
		return enabled.First()
	}
	for i, point := range s.drops {
		if point == s.points && current >= 0 {
			s.priorities[current] = -1 - i
		}
	}
	s.points++
	return s.priorities.highest(x, enabled, s.random)
}

// POS is partial order sampling (Yuan, Yang and Gu, 2018). Each goroutine's next step has a random
// priority, which it keeps until it is taken or a step that it conflicts with is.
type POS struct {
	chance
	priorities priorities
}

func NewPOS(seed uint64) *POS { return &POS{chance: newChance(seed)} }

func (s *POS) Begin() { s.priorities, s.hurry = s.priorities[:0], 0 }

func (s *POS) Took(x *sched.Execution, step sched.Step) {
	for id := x.Unfinished.First(); 0 <= id && id < len(s.priorities); id = x.Unfinished.Next(id) {
		if t := x.Threads[id]; t == step.Thread || t.Location == step.Location && t.Location != nil {
			s.priorities[id] = s.random.IntN(1 << 30)
		}
	}
}

func (s *POS) Pick(x *sched.Execution, enabled sched.ThreadSet, _ int) int {
	if id := s.expiring(x); id >= 0 {
		return id
	}
	return s.priorities.highest(x, enabled, s.random)
}

// A RandomWalk gives each step to any goroutine that can take one.
type RandomWalk struct{ chance }

func NewRandomWalk(seed uint64) *RandomWalk { return &RandomWalk{newChance(seed)} }

func (s *RandomWalk) Begin() { s.hurry = 0 }

func (s *RandomWalk) Took(*sched.Execution, sched.Step) {}

func (s *RandomWalk) Pick(x *sched.Execution, enabled sched.ThreadSet, _ int) int {
	if id := s.expiring(x); id >= 0 {
		return id
	}
	return s.any(enabled)
}
