package locks

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A walk follows the paths of one function.
type walk struct {
	*analyzer
	f *ssa.Function
	// tested counts the branches on each operand. One test of a value is not worth
	// remembering, unless a caller or an earlier statement can have set it.
	tested map[program.Place]int
	states [][]*state // by block
	queue  []visit
	last   ssa.Instruction // the return that ends the source

	findings
	takes     []take
	callbacks []callback
	// calling is the callback whose function is being followed, or nil.
	calling *callback
	// holdsAny reports that the function may itself hold a lock.
	holdsAny bool
	summary  *summary
}

type visit struct {
	block *ssa.BasicBlock
	state *state
}

// mostStates is how many different sets of locks may reach one block.
const mostStates = 64

// prepare reports whether the function has anything to do with locks.
func (w *walk) prepare() (matters bool) {
	for instr := range program.Instructions(w.f) {
		call := w.Call(instr)
		if closure, ok := instr.(*ssa.MakeClosure); ok {
			call = w.Callee(closure)
		}
		if call.Is("(*sync.Once).Do") {
			w.locked[instr] = exclusive
		}
		callee := w.summaries.Of(call)
		w.holdsAny = w.holdsAny || w.lockingOf(call.Func) != 0 || callee != nil && callee.changesLocks()
		matters = matters || w.matters(call) || w.mayCallBack(call)
	}
	if matters {
		w.tested = map[program.Place]int{}
		for _, block := range w.f.Blocks {
			if branch := program.Branch(block); branch != nil {
				w.tested[w.factOf(branch.Cond).x]++
			}
		}
	}
	return matters
}

func (w *walk) matters(call program.Call) bool {
	return w.lockingOf(call.Func) != 0 || w.summaries.Of(call) != nil
}

func (w *walk) run() {
	w.states = make([][]*state, len(w.f.Blocks))
	w.enter(w.f.Blocks[0], state{})
	for len(w.queue) > 0 {
		// Blocks are numbered roughly in the order of the source, so taking the lowest
		// lets the paths to a join arrive before it is followed.
		next := 0
		for i, v := range w.queue {
			if v.block.Index < w.queue[next].block.Index {
				next = i
			}
		}
		v := w.queue[next]
		w.queue = slices.Delete(w.queue, next, next+1)
		w.follow(v.block, v.block.Instrs, *v.state)
	}
	w.states, w.tested = nil, nil
}

func (w *walk) enter(block *ssa.BasicBlock, s state) {
	states := w.states[block.Index]
	i := slices.IndexFunc(states, s.agrees)
	switch {
	case i < 0 && len(states) == mostStates:
		for _, h := range slices.Concat(s.held, s.dropped) {
			w.muddled = with(w.muddled, h.class)
		}
	case i < 0:
		w.states[block.Index] = append(states, &s)
		w.queue = append(w.queue, visit{block, &s})
	case states[i].absorb(&s):
		w.queue = with(w.queue, visit{block, states[i]})
	}
}

func (w *walk) follow(block *ssa.BasicBlock, instrs []ssa.Instruction, s state) {
	for i, instr := range instrs {
		if held := s.protection(); held > w.locked[instr] {
			w.locked[instr] = held
		}
		if w.holdsAny {
			w.noteHolding(&s, instr)
		}
		switch instr := instr.(type) {
		case *ssa.Call:
			call := w.Call(instr)
			if call.Is("(testing.TB).Fatal", "(testing.TB).Fatalf", "(testing.TB).FailNow", "(testing.TB).Skip", "(testing.TB).Skipf", "(testing.TB).SkipNow") {
				return
			}
			if w.lockingOf(call.Func) == primitive.TryLock {
				w.try(call, instrs[i+1:], s)
				return
			}
			w.call(&s, call)
		case *ssa.Defer:
			if w.matters(w.Call(instr)) {
				s.defers = with(s.defers, instr)
			}
		case *ssa.Go:
			w.handOff(&s, w.Call(instr), instr)
		case *ssa.MakeClosure:
			if !w.isOnlyCalled(instr) {
				w.handOff(&s, w.Callee(instr), instr)
			}
		case *ssa.Store:
			w.store(&s, instr)
		case *ssa.Return:
			w.leave(s, instr)
		case *ssa.Jump:
			w.cross(block, block.Succs[0], s)
		case *ssa.If:
			w.branch(instr, s)
		}
	}
}

func (w *walk) try(call program.Call, rest []ssa.Instruction, s state) {
	succeeded := equality(program.Place{Root: call.Instr.Value()}, truePlace, true)
	failed := s
	failed.known = with(s.known, succeeded.negated())
	w.follow(call.Instr.Block(), rest, failed)
	if h := w.holdOf(call); !slices.ContainsFunc(s.held, h.is) {
		s.known, s.held = with(s.known, succeeded), with(s.held, h)
		w.follow(call.Instr.Block(), rest, s)
	}
}

func (w *walk) store(s *state, store *ssa.Store) {
	if len(s.held)+len(s.known) == 0 && len(w.tested) == 0 {
		return
	}
	content := w.Place(store.Addr).Then("*")
	s.doubt(func(h hold) bool { return h.place.Within(content) })
	s.known = without(s.known, func(f fact) bool { return f.x.Within(content) || f.y.Within(content) })
	if value := w.Place(store.Val); value.IsConstant() && w.tested[content] > 0 {
		s.known = with(s.known, equality(content, value, true))
	}
}

func (w *walk) branch(instr *ssa.If, s state) {
	f := w.factOf(instr.Cond)
	_, isParameter := f.x.Root.(*ssa.Parameter)
	isLasting := w.tested[f.x] > 1 || isParameter || f.x.Root == nil || f.x.Root.Parent() != w.f
	for i, side := range []fact{f, f.negated()} {
		if s.allows(side) {
			taken := s
			if isLasting && !f.x.IsConstant() {
				taken.known = with(s.known, side)
			}
			if side.truth || !w.isExhausted(&taken, instr.Cond, side) {
				w.cross(instr.Block(), instr.Block().Succs[i], taken)
			}
		}
	}
}

// cross takes an edge. What the next block defines is new from here on.
func (w *walk) cross(from, to *ssa.BasicBlock, s state) {
	var chosen []fact
	for _, instr := range to.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		merged, incoming := program.Place{Root: phi}, phi.Edges[slices.Index(to.Preds, from)]
		value := w.Place(incoming)
		if value.IsConstant() && (w.tested[merged] > 0 || value == truePlace || value == falsePlace) {
			chosen = append(chosen, equality(merged, value, true))
		}
		for _, f := range s.known {
			if f.x == value && f.op == token.EQL && f.y.IsConstant() {
				chosen = append(chosen, equality(merged, f.y, f.truth))
			}
		}
	}
	s.known = without(s.known, func(f fact) bool { return f.x.IsMadeIn(to) || f.y.IsMadeIn(to) })
	if len(chosen) > 0 {
		s.known = slices.Concat(s.known, chosen)
	}
	isOutdated := func(h hold) bool { return h.place.IsMadeIn(to) }
	for _, h := range s.held {
		if isOutdated(h) && !w.isReleasedLater(&s, h) {
			w.lapped = with(w.lapped, h)
		}
	}
	s.doubt(isOutdated)
	s.dropped = without(s.dropped, isOutdated)
	w.enter(to, s)
}

func (w *walk) isReleasedLater(s *state, h hold) bool {
	return slices.ContainsFunc(s.defers, func(d *ssa.Defer) bool { return slices.Contains(w.released(w.Call(d)), h.class) })
}

func (w *walk) leave(s state, at *ssa.Return) {
	for _, deferred := range slices.Backward(s.defers) {
		w.call(&s, w.Call(deferred))
	}
	w.exits = append(w.exits, exit{&s, at})
}

// isOnlyCalled reports whether each run of a closure is a call or a go statement that a walk will see.
func (w *walk) isOnlyCalled(closure *ssa.MakeClosure) bool {
	if f := closure.Fn.(*ssa.Function); f.Parent() != nil {
		return !slices.ContainsFunc(w.Uses(f), func(use program.Use) bool {
			_, isGo := use.At.(*ssa.Go)
			return use.Call.Instr == nil || use.Started && (!isGo || use.At.Parent() != w.f)
		})
	}
	return !slices.ContainsFunc(*closure.Referrers(), func(user ssa.Instruction) bool {
		call, isCall := user.(ssa.CallInstruction)
		return !isCall || call.Common().Value != closure
	})
}

// isOnlyStarted reports whether f has no caller, but only goroutines that start in it.
func (a *analyzer) isOnlyStarted(f *ssa.Function) bool {
	return !a.IsOpen(f) && !slices.ContainsFunc(a.Uses(f), func(use program.Use) bool { return !use.Started })
}
