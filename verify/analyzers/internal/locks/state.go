package locks

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A hold is one lock that a path has taken, or released on its caller's behalf.
type hold struct {
	place program.Place // zero if the function cannot name it
	class Class
	read  bool
	site  ssa.Instruction
}

func (h hold) is(other hold) bool { return h.place == other.place && h.place != (program.Place{}) }

// A state stands for the paths to one point that agree on their locks. Its slices are
// shared between states, and so never changed in place.
type state struct {
	held, dropped []hold
	defers        []*ssa.Defer
	// unsure holds the locks that some of the paths may hold besides.
	unsure []Class
	known  []fact
}

func with[E comparable](list []E, e E) []E {
	if slices.Contains(list, e) {
		return list
	}
	return append(slices.Clip(list), e)
}

func without[E any](list []E, goes func(E) bool) []E {
	if !slices.ContainsFunc(list, goes) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), goes)
}

func common[E comparable](a, b []E) []E {
	return without(a, func(e E) bool { return !slices.Contains(b, e) })
}

func (s *state) agrees(other *state) bool {
	return slices.Equal(s.held, other.held) && slices.Equal(s.dropped, other.dropped) && slices.Equal(s.defers, other.defers)
}

// absorb merges in a state that agrees, and reports whether that changed anything.
func (s *state) absorb(other *state) bool {
	facts, unsure := len(s.known), len(s.unsure)
	s.known = common(s.known, other.known)
	for _, class := range other.unsure {
		s.unsure = with(s.unsure, class)
	}
	return len(s.known) != facts || len(s.unsure) != unsure
}

// doubt makes the state unsure of the locks that match.
func (s *state) doubt(matches func(hold) bool) {
	for _, h := range s.held {
		if matches(h) {
			s.unsure = with(s.unsure, h.class)
		}
	}
	s.held = without(s.held, matches)
}

func (s *state) protection() (most protection) {
	for _, h := range s.held {
		if !h.read {
			return exclusive
		}
		most = shared
	}
	if len(s.unsure) > 0 {
		return exclusive
	}
	return most
}

// A fact is the outcome of a comparison: with ==, or with <.
type fact struct {
	x, y  program.Place
	op    token.Token
	truth bool
}

var (
	truePlace  = program.Place{Path: "=true"}
	falsePlace = program.Place{Path: "=false"}
)

func equality(x, y program.Place, truth bool) fact {
	if x.IsConstant() {
		x, y = y, x
	}
	if y == falsePlace {
		y, truth = truePlace, !truth
	}
	return fact{x, y, token.EQL, truth}
}

func (f fact) negated() fact {
	f.truth = !f.truth
	return f
}

// allows reports whether f can be true on the state's paths.
func (s *state) allows(f fact) bool {
	if f.op == token.EQL && f.x.IsConstant() && f.y.IsConstant() {
		return (f.x == f.y) == f.truth
	}
	return !slices.ContainsFunc(s.known, func(k fact) bool {
		if k.x != f.x || k.op != f.op {
			return false
		}
		return k.y == f.y && k.truth != f.truth || k.y != f.y && k.op == token.EQL && k.truth && f.truth && k.y.IsConstant() && f.y.IsConstant()
	})
}

// isExhausted reports whether a value has been found to be none of its type's constants.
// That is the way past a switch that covers an enumeration. With a default, its author
// expects other values too.
func (a *analyzer) isExhausted(s *state, condition ssa.Value, last fact) bool {
	comparison, ok := condition.(*ssa.BinOp)
	if !ok || last.op != token.EQL || !last.y.IsConstant() {
		return false
	}
	named, ok := comparison.X.Type().(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return false
	}
	members, scope := 0, named.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if member, ok := scope.Lookup(name).(*types.Const); ok && member.Type() == named {
			members++
			if s.allows(equality(last.x, program.Place{Path: "=" + member.Val().ExactString()}, true)) {
				return false
			}
		}
	}
	return members > 1 && !a.hasDefault(comparison.Pos())
}

// hasDefault reports whether pos is in a test of a switch with a default, or of an if with an else.
func (a *analyzer) hasDefault(pos token.Pos) bool {
	for _, n := range a.Enclosing(pos) {
		switch n := n.(type) {
		case *ast.IfStmt:
			return n.Else != nil
		case *ast.SwitchStmt:
			return slices.ContainsFunc(n.Body.List, func(clause ast.Stmt) bool { return clause.(*ast.CaseClause).List == nil })
		}
	}
	return false
}

// factOf returns what it means for a condition to be true.
func (a *analyzer) factOf(condition ssa.Value) fact {
	guard := program.Guard{Condition: condition, Truth: true}.Bare()
	comparison, ok := a.Resolve(guard.Condition).(*ssa.BinOp)
	if !ok {
		return equality(a.operand(guard.Condition), truePlace, guard.Truth)
	}
	x, y := a.operand(comparison.X), a.operand(comparison.Y)
	switch op := comparison.Op; op {
	case token.LSS, token.GEQ:
		return fact{x, y, token.LSS, guard.Truth == (op == token.LSS)}
	case token.GTR, token.LEQ:
		return fact{y, x, token.LSS, guard.Truth == (op == token.GTR)}
	}
	return equality(x, y, guard.Truth == (comparison.Op == token.EQL))
}

// operand takes two calls of a getter to give the same result. At worst that hides
// a path, where the opposite would invent one.
func (a *analyzer) operand(v ssa.Value) program.Place {
	switch v := a.Resolve(v).(type) {
	case *ssa.Call:
		if call := a.Call(v); len(call.Args) == 1 && call.IsBuiltin("len") {
			return a.operand(call.Args[0]).Then(".len()")
		} else if len(call.Args) == 1 && call.Func != nil && a.lockingOf(call.Func) == 0 {
			return a.operand(call.Args[0]).Then("." + call.Func.Name() + "()")
		}
	case *ssa.BinOp:
		if mask := a.Place(v.Y); v.Op == token.AND && mask.IsConstant() {
			return a.operand(v.X).Then(".&" + mask.Path)
		}
	}
	return a.Place(v)
}
