package strategy

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/concgen/concgen/verify/internal/hook"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// litmus runs goroutines over two atomics, and lists the pairs that they can read.
func litmus(bound int, unreduced bool, threads ...func(a, b hook.Integer[int32], read *[2]int32)) survey {
	return explore(bound, unreduced, func(x *sim.Execution, scheduler sched.Scheduler) (string, sched.Outcome) {
		var a, b atomic.Int32
		var read [2]int32
		var bodies []func()
		for _, thread := range threads {
			bodies = append(bodies, sim.Explored(func() { thread(hook.AtomicInteger(1, &a), hook.AtomicInteger(2, &b), &read) }))
		}
		outcome := x.Run(scheduler, func() { x.Parallel(bodies) })
		return fmt.Sprintf("(%d,%d)", read[0], read[1]), outcome
	})
}

func TestStoreBuffering(t *testing.T) {
	left := func(a, b hook.Integer[int32], read *[2]int32) { a.Store(1); read[0] = b.Load() }
	right := func(a, b hook.Integer[int32], read *[2]int32) { b.Store(1); read[1] = a.Load() }
	for _, unreduced := range []bool{false, true} {
		got := litmus(protocol.Unbounded, unreduced, left, right).behaviours
		if want := []string{"(0,1)", "(1,0)", "(1,1)"}; !slices.Equal(got, want) {
			t.Errorf("unreduced=%t: outcomes are %v, want %v", unreduced, got, want)
		}
	}
	if got, want := litmus(0, false, left, right).behaviours, []string{"(0,1)", "(1,0)"}; !slices.Equal(got, want) {
		t.Errorf("with no preemption, outcomes are %v, want %v", got, want)
	}
}

func TestMessagePassing(t *testing.T) {
	got := litmus(protocol.Unbounded, false,
		func(data, flag hook.Integer[int32], _ *[2]int32) { data.Store(1); flag.Store(1) },
		func(data, flag hook.Integer[int32], read *[2]int32) { read[0] = flag.Load(); read[1] = data.Load() },
	).behaviours
	if want := []string{"(0,0)", "(0,1)", "(1,1)"}; !slices.Equal(got, want) {
		t.Errorf("outcomes are %v, want %v", got, want)
	}
}

// The unreduced search is the reference for the reduced one, so its counts are
// checked against arithmetic.
func TestUnreducedSearchRunsEachInterleavingOnce(t *testing.T) {
	three := func(a, _ hook.Integer[int32], _ *[2]int32) { a.Load(); a.Load(); a.Load() }
	for bound, want := range map[int]int{0: 2, 1: 6, 2: 14, 3: 18, protocol.Unbounded: 20} {
		if got := litmus(bound, true, three, three).schedules; got != want {
			t.Errorf("two goroutines, bound %d: %d schedules, want %d", bound, got, want)
		}
	}
	if got, want := litmus(protocol.Unbounded, true, three, three, three).schedules, 1680; got != want {
		t.Errorf("three goroutines: %d schedules, want 9!/(3!3!3!) = %d", got, want)
	}
}

func randomProgram(random *rand.Rand, allowed []opcode) program {
	p := make(program, 2+random.IntN(2))
	for thread := range p {
		for range 1 + random.IntN(2) {
			var code []instruction
			for range 1 + random.IntN(16-4*len(p)) {
				code = append(code, instruction{allowed[random.IntN(len(allowed))], random.IntN(variables)})
			}
			p[thread] = append(p[thread], code)
		}
	}
	return p
}

// At every bound, reduction must lose no behaviour and no violation.
func TestReductionAgreesWithTheFullSearch(t *testing.T) {
	atomics := []opcode{load, load, store, store, add, swapIfZero, loadThrough, skipIfZero, linearize}
	mixes := map[string][]opcode{
		"atomics": atomics,
		"locks":   append(slices.Clone(atomics), lockedAdd, tryLockedAdd, lockBoth, lockBoth),
		"spins":   append(slices.Clone(atomics), store, store, spinUntilSet),
		"races":   append(slices.Clone(atomics), skipIfZero, plainWrite, plainRead),
		"choices": append(slices.Clone(atomics), flipCoin, skipIfZero),
	}
	for name, allowed := range mixes {
		t.Run(name, func(t *testing.T) {
			reducedTotal, fullTotal, failing := 0, 0, 0
			for seed := range uint64(programsPerMix) {
				p, bound := randomProgram(rand.New(rand.NewPCG(seed, 0)), allowed), 1+int(seed%3)
				if name == "spins" {
					p = p.withEverySpinEnded()
				}
				reduced, full := p.explore(bound, false), p.explore(bound, true)
				if (reduced.failures == nil) != (full.failures == nil) {
					t.Fatalf("seed %d, bound %d: reduced finds %v, and full %v, in %v", seed, bound, reduced.failures, full.failures, p)
				}
				if full.failures != nil {
					failing++
					continue
				}
				if !slices.Equal(reduced.behaviours, full.behaviours) {
					t.Fatalf("seed %d, bound %d: reduced sees %d behaviours, and full %d, in %v", seed, bound, len(reduced.behaviours), len(full.behaviours), p)
				}
				reducedTotal, fullTotal = reducedTotal+reduced.schedules, fullTotal+full.schedules
			}
			t.Logf("%d schedules against %d; %d programs fail", reducedTotal, fullTotal, failing)
			if reducedTotal >= fullTotal {
				t.Error("nothing was reduced")
			}
			if canFail := name == "locks" || name == "races"; canFail != (failing > 0) {
				t.Errorf("%d programs fail", failing)
			}
		})
	}
}

// Four goroutines have every lane of a stepClock.
func TestReductionAgreesOnFourGoroutines(t *testing.T) {
	for seed := range uint64(programsPerMix / 4) {
		random, p := rand.New(rand.NewPCG(seed, 0)), program{}
		for range 4 {
			p = append(p, [][]instruction{{{opcode(random.IntN(4)), random.IntN(variables)}, {opcode(random.IntN(4)), random.IntN(variables)}}})
		}
		if reduced, full := p.explore(2, false), p.explore(2, true); !slices.Equal(reduced.behaviours, full.behaviours) {
			t.Fatalf("seed %d: reduced sees %d behaviours, and full %d, in %v", seed, len(reduced.behaviours), len(full.behaviours), p)
		}
	}
}

func TestSleepSetsAgreeWithTheFullSearch(t *testing.T) {
	allowed := []opcode{load, store, add, skipIfZero, lockedAdd, tryLockedAdd, lockBoth, flipCoin, send, send, receive, trySend, selectEither, startAdder, plainRead}
	reducedTotal, fullTotal, failing := 0, 0, 0
	for seed := range uint64(3 * programsPerMix) {
		random, p := rand.New(rand.NewPCG(seed, 0)), program{}
		for range 2 + seed%2 {
			var code []instruction
			for range 1 + random.IntN(3-int(seed%2)) {
				code = append(code, instruction{allowed[random.IntN(len(allowed))], random.IntN(variables)})
			}
			p = append(p, [][]instruction{code})
		}
		reduced, full := p.exploreWith(func() searcher { return &SleepSets{} }), p.explore(protocol.Unbounded, true)
		if (reduced.failures == nil) != (full.failures == nil) {
			t.Fatalf("seed %d: sleep sets find %v, and the full search %v, in %v", seed, reduced.failures, full.failures, p)
		} else if full.failures != nil {
			failing++
		} else if !slices.Equal(reduced.behaviours, full.behaviours) {
			t.Fatalf("seed %d: sleep sets see %d behaviours, and the full search %d, in %v", seed, len(reduced.behaviours), len(full.behaviours), p)
		}
		reducedTotal, fullTotal = reducedTotal+reduced.schedules, fullTotal+full.schedules
	}
	if 2*reducedTotal > fullTotal || failing == 0 {
		t.Errorf("%d schedules against %d, and %d programs fail", reducedTotal, fullTotal, failing)
	}
}

const programsPerMix = 100

// withEverySpinEnded has the first goroutine never spin, and set every variable
// last of all. Spins come first in a call, since each place takes long to confirm.
func (p program) withEverySpinEnded() program {
	for thread, calls := range p {
		for _, code := range calls {
			for i := range code {
				if code[i].op == spinUntilSet && (thread == 0 || i > 0) {
					code[i].op = load
				}
			}
		}
	}
	p[0] = append(p[0][:1], []instruction{{store, 0}, {store, 1}, {store, 2}})
	return p
}

func TestARunThatWillNotRepeatIsInconclusive(t *testing.T) {
	x, search := sim.New(protocol.Subject{}), &Search{Bound: 2}
	for run := range 10 {
		var a atomic.Int32
		// The site of a step depends on something that the scheduler cannot see.
		fickle := sim.Explored(func() {
			for _, site := range []int{7 + run, 1, 1} {
				hook.AtomicInteger(hook.Site(site), &a).Add(1)
			}
		})
		search.Begin()
		outcome := x.Run(search, func() { x.Parallel([]func(){fickle, fickle}) })
		if outcome.Doubt != "" {
			if want := divergence(int32(7 + run)); outcome.Doubt != want {
				t.Errorf("doubt is %q, want %q", outcome.Doubt, want)
			}
			return
		}
		search.Advance(&x.Execution)
	}
	t.Error("the divergence went unnoticed")
}

func TestSearchMemoryStaysFlat(t *testing.T) {
	code := [][]instruction{{{add, 0}, {add, 0}, {add, 0}, {add, 0}}}
	p, search := program{code, code, code}, &Search{Bound: protocol.Unbounded}
	schedules, deepest := 0, 0
	explore(0, false, func(x *sim.Execution, _ sched.Scheduler) (string, sched.Outcome) {
		for more := true; more; schedules++ {
			search.Begin()
			p.run(x, search)
			deepest = max(deepest, cap(search.path), cap(search.steps), cap(search.earlier))
			more, _ = search.Advance(&x.Execution)
		}
		return "", sched.Outcome{}
	})
	if schedules != 34650 || deepest > 32 {
		t.Errorf("%d schedules kept up to %d entries; want 12!/(4!4!4!) = 34650, and no more entries than a few runs have steps", schedules, deepest)
	}
}

func TestSamplerIsSeededAndFindsADeepSchedule(t *testing.T) {
	// Reading 0, then 1, then 2 takes three switches at the right steps.
	p := program{{{{load, 0}, {load, 0}, {load, 0}}}, {{{add, 0}, {add, 0}, {load, 1}}}}
	sample := func(seed uint64) (seen []string) {
		explore(0, false, func(x *sim.Execution, _ sched.Scheduler) (string, sched.Outcome) {
			for sampler := NewPCT(seed, 4); len(seen) < 2000; {
				sampler.Begin()
				m, _ := p.run(x, sampler)
				seen = append(seen, fmt.Sprint(m.read[0]))
			}
			return "", sched.Outcome{}
		})
		return seen
	}
	first := sample(1)
	if !slices.Contains(first, "[0 10 20]") {
		t.Error("the deep schedule was never sampled")
	}
	if !slices.Equal(first, sample(1)) || slices.Equal(first, sample(2)) {
		t.Error("the schedules do not follow the seed")
	}
}
