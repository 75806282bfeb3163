package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// watchLoop returns the statements that go before a loop and at the top of its body, so that the
// engine can tell whether it is spinning. parts are what runs in each iteration.
func (r *rewriter) watchLoop(s ast.Stmt, isFinite bool, body *ast.BlockStmt, parts ...ast.Node) (before, top string) {
	if isFinite && r.pkg.isLibrary {
		return "", ""
	}
	parts = append(slices.DeleteFunc(parts, func(n ast.Node) bool { return n == nil }), body)
	carried := r.carriedVariables(body, parts)
	kind := "Stateful"
	if isFinite {
		kind = "Finite"
	} else if len(carried) == 0 {
		kind = "Stateless"
	}
	loop := r.function.declare("Loop")
	arguments := append([]string{r.site(Other, s), hookName + kind}, r.limits(body, parts, carried)...)
	return fmt.Sprintf("%s = %sLoop{}; ", loop, hookName), fmt.Sprintf("%s.Iterate(%s);", loop, strings.Join(arguments, ", "))
}

// carriedVariables returns those that outlive an iteration, and that one may assign to.
func (r *rewriter) carriedVariables(body *ast.BlockStmt, parts []ast.Node) map[*types.Var]bool {
	carried := map[*types.Var]bool{}
	for _, part := range parts {
		for n := range ast.Preorder(part) {
			for _, target := range assignedBy(n) {
				if v := r.rootVariable(target); v != nil && v.Pos() < body.Pos() && !isGlobal(v) {
					carried[v] = true
				}
			}
		}
	}
	return carried
}

func assignedBy(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		return []ast.Expr{n.Key, n.Value}
	}
	return nil
}

// limits returns the numbers and flags from outside a loop that it compares with something that
// may change, or passes to a function beside such a thing.
func (r *rewriter) limits(body *ast.BlockStmt, parts []ast.Node, carried map[*types.Var]bool) (limits []string) {
	for _, part := range parts {
		for n := range ast.Preorder(part) {
			e, isComparison := n.(*ast.BinaryExpr)
			_, isCall := n.(*ast.CallExpr)
			if !isCall && (!isComparison || e.Op.Precedence() > token.EQL.Precedence() || r.maySynchronize(e)) {
				continue
			}
			var found []string
			changes := false
			for inner := range ast.Preorder(n) {
				id, _ := inner.(*ast.Ident)
				v, _ := r.info.Uses[id].(*types.Var)
				operand, isOperand := inner.(ast.Expr)
				changes = changes || carried[v] || isComparison && isOperand && r.isMemory(operand)
				if v != nil && !v.IsField() && !isGlobal(v) && v.Pos() < body.Pos() {
					found = append(found, asLimit(v))
				}
			}
			if changes {
				limits = append(limits, found...)
			}
		}
	}
	slices.Sort(limits)
	return slices.DeleteFunc(slices.Compact(limits), func(limit string) bool { return limit == "" })
}

// asLimit returns a variable as a number, or "" if it is of another kind.
func asLimit(v *types.Var) string {
	switch basic, ok := v.Type().Underlying().(*types.Basic); {
	case ok && basic.Info()&types.IsInteger != 0 && basic.Kind() != types.Uintptr:
		return hook("Uint", v.Name())
	case ok && basic.Info()&types.IsBoolean != 0:
		return hook("Flag", v.Name())
	}
	return ""
}

// block returns a loop's body with statements put first. The body keeps its own
// scope, since it may redeclare what they bind.
func (r *rewriter) block(first string, body *ast.BlockStmt) string {
	return "{" + first + r.splice(body, r.node) + "}"
}

func (r *rewriter) forLoop(s *ast.ForStmt, point *point) (out rewritten) {
	var top string
	if isCounted := r.isCounted(s); r.maySynchronize(s) || !isCounted && !r.pkg.isLibrary {
		out.before, top = r.watchLoop(s, isCounted, s.Body, s.Cond, s.Post)
	}
	header := r.inHeader(s.Init, s.Cond, point, nil)
	out.text = r.splice(s, func(n ast.Node) string {
		switch n {
		case ast.Node(s.Body):
			return r.block(top, s.Body)
		case ast.Node(s.Post):
			return r.simple(s.Post)
		}
		return header(n)
	})
	return out
}

// isCounted reports whether a loop steps one variable towards a limit.
func (r *rewriter) isCounted(s *ast.ForStmt) bool {
	step, isStep := s.Post.(*ast.IncDecStmt)
	test, isTest := s.Cond.(*ast.BinaryExpr)
	if !isStep || !isTest || r.rootVariable(step.X) == nil || r.rootVariable(step.X) != r.rootVariable(test.X) {
		return false
	}
	for n := range ast.Preorder(s.Body) {
		for _, target := range assignedBy(n) {
			if r.rootVariable(target) == r.rootVariable(step.X) {
				return false
			}
		}
	}
	return step.Tok == token.INC && (test.Op == token.LSS || test.Op == token.LEQ) || step.Tok == token.DEC && (test.Op == token.GTR || test.Op == token.GEQ)
}

func (r *rewriter) rangeLoop(s *ast.RangeStmt) (out rewritten) {
	var top string
	core := r.core(s.X)
	_, isChannel := core.(*types.Chan)
	if isChannel || r.maySynchronize(s.Body) {
		out.before, top = r.watchLoop(s, !isChannel, s.Body)
	}
	// Before Go 1.22 each iteration writes to the same variables.
	for _, e := range []ast.Expr{s.Key, s.Value} {
		if id, ok := e.(*ast.Ident); ok && s.Tok == token.DEFINE && r.shared[r.defined(id)] && id.Name != "_" {
			top += hook("Write", r.site(Other, id), "&"+id.Name) + ";"
		}
	}
	readsElements := s.Value != nil && r.text(s.Value) != "_"
	var operand string
	switch core.(type) {
	case *types.Chan:
		out.text = r.cursorLoop(s, hook("Messages", r.site(Step, s), r.value(s.X)), top, s.Key)
		return out
	case *types.Map:
		out.text = r.cursorLoop(s, hook("Entries", r.site(Other, s.X), r.value(s.X)), top, s.Key, s.Value)
		return out
	case *types.Slice, *types.Pointer:
		operand = r.value(s.X)
		if readsElements {
			cursor := r.function.declare("SliceCursor")
			operand, top = hook("Elements", "&"+cursor, "("+operand+")[:]"), fmt.Sprintf("%s.Next(%s);%s", cursor, r.site(Other, s.X), top)
		}
	case *types.Array:
		if readsElements {
			operand = r.value(s.X)
		} else if !r.maySynchronize(s.X) {
			operand = r.text(s.X) // it is not evaluated
		}
	}
	if operand == "" {
		operand = r.value(s.X)
	}
	out.text = r.splice(s, func(n ast.Node) string {
		switch {
		case n == ast.Node(s.Body):
			return r.block(top, s.Body)
		case n == ast.Node(s.X):
			return operand
		case s.Tok == token.DEFINE:
			return r.text(n)
		}
		return r.target(n.(ast.Expr), "")
	})
	return out
}

// cursorLoop turns a range into a loop over a cursor of package hook. The variables
// are declared in the header, so that they stay per-iteration or per-loop variables.
func (r *rewriter) cursorLoop(s *ast.RangeStmt, start, top string, targets ...ast.Expr) string {
	names := slices.Repeat([]string{"_"}, len(targets))
	assign := ""
	if s.Tok == token.DEFINE {
		for i, e := range targets {
			if e != nil {
				names[i] = r.text(e)
			}
		}
		assign = strings.Join(names, ", ") + " = __cursor.Get();"
	} else {
		assign = r.bind(s.Tok, targets, "__cursor.Get()")
	}
	return fmt.Sprintf("for __cursor, %s := %s; __cursor.Next(); %s", strings.Join(names, ", "), start, r.block(assign+top, s.Body))
}
