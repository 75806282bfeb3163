package locks

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A summary is what a call does to locks.
type summary struct {
	Takes     []take
	Callbacks []callback
	// Locks and Unlocks are what has changed at every return. Unsettles is what has at
	// only some.
	Locks, Unlocks []lock
	Unsettles      []Class
}

func (*summary) AFact()           {}
func (s *summary) String() string { return fmt.Sprintf("%+v", *s) }

func (s *summary) changesLocks() bool { return len(s.Locks)+len(s.Unlocks)+len(s.Unsettles) > 0 }

func (s *summary) orNil() *summary {
	if len(s.Takes)+len(s.Callbacks) == 0 && !s.changesLocks() {
		return nil
	}
	return s
}

// A lock is a hold as the function's callers see it.
type lock struct {
	Ref   program.Ref // zero if they cannot name it
	Class Class
	Read  bool
}

// A take is a lock that a call may wait for.
type take struct {
	Ref   program.Ref
	Class Class
	Read  bool
	Route Route
	// Dropped holds the caller's locks that are released by then, and Under the callee's
	// that are held.
	Dropped, Under []Class
	When           []condition
	// Detours counts the steps of the route that are off their function's main path.
	Detours int

	// site is the first step of the route. It is nil in another package.
	site ssa.Instruction
}

// isRetaken reports whether the callee has released this same lock of its caller's.
func (t take) isRetaken() bool { return slices.Contains(t.Dropped, t.Class) }

// A condition is a comparison with a constant that is known on the way to a take.
type condition struct {
	Ref      program.Ref
	Constant string
	Truth    bool
}

// A Route is the calls that lead to a lock being taken, and its place.
type Route struct {
	Calls []string
	Place string
	// Indirect reports that one of the calls is through a func value or an interface.
	Indirect bool
}

func (r Route) String() string { return strings.Join(r.Calls, " → ") + " (" + r.Place + ")" }

// Each detour is a guess that a branch can be taken from here, and a chain of guesses is
// usually wrong. An order gets fewer, since it also guesses which objects are meant.
const (
	mostDetours        = 2
	mostDetoursInOrder = 1
)

// mostTakes keeps the summaries of a large program's top layers small.
const mostTakes = 128

func (a *analyzer) summarize(f *ssa.Function) *summary {
	w := &walk{analyzer: a, f: f}
	if !w.prepare() {
		return nil
	}
	a.walks[f] = w
	// An earlier walk knew less about the callees.
	for instr := range program.Instructions(f) {
		delete(a.holdings, instr)
	}
	w.run()
	for instr := range program.Instructions(f) {
		if w.borrows {
			a.locked[instr] = exclusive
		}
		// A walk leaves out what it takes to be unreachable, and it may be wrong about that.
		if w.borrows || w.holdsAny && a.holdings[instr] == nil {
			a.holdings[instr] = unknownHeld
		}
	}
	s := &summary{Takes: w.takes, Callbacks: w.callbacks, Unsettles: w.handedOff}
	s.Locks = w.settled(s, func(st *state) []hold { return st.held })
	s.Unlocks = w.settled(s, func(st *state) []hold { return st.dropped })
	for _, e := range w.exits {
		for _, class := range e.unsure {
			if !slices.Contains(w.muddled, class) {
				s.Unsettles = with(s.Unsettles, class)
			}
		}
		// A literal's release is judged where the literal is made, and a goroutine's where it is started.
		for _, h := range e.dropped {
			a.passedOn[h.class] = a.passedOn[h.class] || f.Parent() == nil && !a.isOnlyStarted(f)
		}
	}
	w.summary = s.orNil()
	return w.summary
}

// settled returns the holds that all returns agree on, and adds the rest to s.Unsettles.
func (w *walk) settled(s *summary, of func(*state) []hold) (locks []lock) {
	for _, e := range w.exits {
		for _, h := range of(e.state) {
			everywhere := !slices.ContainsFunc(w.exits, func(other exit) bool { return !slices.ContainsFunc(of(other.state), h.is) })
			if ref, ok := program.RefTo(w.f, h.place); ok && everywhere && !slices.Contains(w.muddled, h.class) {
				locks = with(locks, lock{ref, h.class, h.read})
			} else {
				s.Unsettles = with(s.Unsettles, h.class)
			}
		}
	}
	return locks
}

// noteTake adds to the summary. Of several ways to one lock it keeps what they share.
func (w *walk) noteTake(s *state, h hold, inner take, when []fact) {
	t := take{Class: h.class, Read: h.read, Route: inner.Route, Dropped: inner.Dropped, Under: inner.Under, Detours: inner.Detours, site: h.site}
	if !w.isOnMainPath(h.site) {
		t.Detours++
	}
	t.Ref, _ = program.RefTo(w.f, h.place)
	if t.Detours > mostDetours {
		return
	}
	for _, dropped := range s.dropped {
		t.Dropped = with(t.Dropped, dropped.class)
	}
	for _, held := range s.held {
		if !held.read && !slices.Contains(inner.Dropped, held.class) {
			t.Under = with(t.Under, held.class)
		}
	}
	for _, f := range slices.Concat(when, s.known) {
		if ref, ok := program.RefTo(w.f, f.x); ok && f.op == token.EQL && f.y.IsConstant() && !f.x.IsConstant() && len(t.When) < 8 {
			t.When = with(t.When, condition{ref, f.y.Path, f.truth})
		}
	}
	i := slices.IndexFunc(w.takes, func(other take) bool {
		return other.Ref == t.Ref && other.Class == t.Class && other.Read == t.Read && other.isRetaken() == t.isRetaken()
	})
	if i < 0 {
		if len(w.takes) < mostTakes && (t.Ref != program.Ref{} || t.Class != Class{}) {
			w.takes = append(w.takes, t)
		}
		return
	}
	old := &w.takes[i]
	if cmp.Or(t.Detours-old.Detours, len(t.Route.Calls)-len(old.Route.Calls)) < 0 {
		old.Route, old.Detours, old.site = t.Route, t.Detours, t.site
	}
	old.Dropped, old.Under, old.When = common(old.Dropped, t.Dropped), common(old.Under, t.Under), common(old.When, t.When)
}

// isOnMainPath reports whether instr comes before the function's last return on every
// path there. Early returns are taken for the exceptions that they usually are.
func (w *walk) isOnMainPath(instr ssa.Instruction) bool {
	if w.last == nil {
		for exit := range program.Instructions(w.f) {
			// The return at the closing brace has no position.
			if program.IsReturn(exit) && exit.Block() != w.f.Recover && (w.last == nil || w.last.Pos().IsValid() && (exit.Pos() > w.last.Pos() || !exit.Pos().IsValid())) {
				w.last = exit
			}
		}
	}
	return w.last == nil || instr.Block().Dominates(w.last.Block())
}

// conditions returns what must be true at a call for it to reach a take, or false if
// that is not so, or is up to a flag of unknown value.
func (w *walk) conditions(s *state, call program.Call, t take) (facts []fact, possible bool) {
	for _, c := range t.When {
		f := equality(w.At(call, c.Ref), program.Place{Path: c.Constant}, c.Truth)
		isFlag := c.Ref.Param > 0 && c.Ref.Param <= len(call.Args) && c.Ref.Path == "" && f.y == truePlace
		if isFlag {
			f = w.factOf(call.Args[c.Ref.Param-1])
			if !c.Truth {
				f = f.negated()
			}
		}
		_, isPassedOn := f.x.Root.(*ssa.Parameter)
		if !s.allows(f) || isFlag && s.allows(f.negated()) && !isPassedOn {
			return nil, false
		}
		facts = append(facts, f)
	}
	return facts, true
}
