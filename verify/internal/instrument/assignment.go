package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

func (r *rewriter) isMapElement(e ast.Expr) bool {
	index, ok := ast.Unparen(e).(*ast.IndexExpr)
	if ok {
		_, ok = r.core(index.X).(*types.Map)
	}
	return ok
}

func (r *rewriter) isShared(target ast.Expr) bool {
	return r.isMapElement(target) || r.isMemory(target)
}

// target rewrites the left side of an assignment. later is "Later" if the write is put off.
func (r *rewriter) target(e ast.Expr, later string) string {
	if r.isMapElement(e) {
		index := ast.Unparen(e).(*ast.IndexExpr)
		return hook("WriteMap"+later, r.site(Other, index), r.value(index.X)) + "[" + r.key(index.Index) + "]"
	} else if !r.isMemory(e) {
		return r.place(e)
	}
	return "(*" + hook("Write"+later, r.site(Other, e), "&"+r.place(e)) + ")"
}

// key rewrites one that is about to be stored in a map.
func (r *rewriter) key(e ast.Expr) string {
	literal, isLiteral := e.(*ast.CompositeLit)
	if !r.isSingleVariable(e) || isLiteral && literal.Type == nil || !mayHoldPointer(r.info.TypeOf(e)) {
		return r.value(e)
	}
	return hook("Key", r.value(e))
}

func mayHoldPointer(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return u.Kind() == types.UnsafePointer
	case *types.Array:
		return mayHoldPointer(u.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(field *types.Var) bool { return mayHoldPointer(field.Type()) })
	}
	return true
}

// assignment reports each write after the last call in the statement, since that is when Go makes it.
func (r *rewriter) assignment(s *ast.AssignStmt) string {
	operands := slices.Concat(s.Lhs, s.Rhs)
	shared := slices.DeleteFunc(slices.Clone(s.Lhs), func(e ast.Expr) bool { return s.Tok == token.DEFINE || !r.isShared(e) })
	spliced := func(target func(ast.Expr) string) string {
		return r.splice(s, func(n ast.Node) string {
			switch {
			case n.Pos() > s.TokPos:
				return r.node(n)
			case s.Tok == token.DEFINE:
				return r.text(n)
			}
			return target(n.(ast.Expr))
		})
	}
	now := func(e ast.Expr) string { return r.target(e, "") }
	arePure := !slices.ContainsFunc(shared, func(e ast.Expr) bool { return !r.isPure(e) })
	switch {
	case len(shared) == 0 || !slices.ContainsFunc(operands, func(e ast.Expr) bool { return r.maySynchronize(e) }):
		return r.ordered(operands, func() string { return spliced(now) })
	case arePure && r.canProbe(operands):
		return r.ordered(operands, func() string {
			return spliced(func(e ast.Expr) string {
				if !r.isShared(e) {
					return r.place(e)
				}
				g := r.region
				g.writes = append(g.writes, r.unordered(func() string { return now(e) }))
				return r.text(e)
			})
		})
	case slices.ContainsFunc(operands, r.recovers):
		return r.unordered(func() string { return spliced(now) })
	case arePure && len(s.Lhs) > len(s.Rhs):
		return r.tupleAssignment(s)
	}
	text := r.ordered(operands, func() string { return spliced(func(e ast.Expr) string { return r.target(e, "Later") }) })
	return fmt.Sprintf("func() { %s; %sCommit(%d) }()", text, hookName, len(shared))
}

// tupleAssignment evaluates the one expression on the right first, as the compiler does.
func (r *rewriter) tupleAssignment(s *ast.AssignStmt) string {
	var names []string
	for i := range s.Lhs {
		names = append(names, fmt.Sprint("__value", i))
	}
	first := strings.Join(names, ", ") + " := " + r.value(s.Rhs[0])
	if _, isCall := ast.Unparen(s.Rhs[0]).(*ast.CallExpr); !isCall {
		names[1] += " == " + hookName + "True" // so that it is still untyped
	}
	return fmt.Sprintf("func() { %s;%s }()", first, r.bind(s.Tok, s.Lhs, strings.Join(names, ", ")))
}

// recovers reports whether e calls recover, which must stay in its own function.
func (r *rewriter) recovers(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		if id, ok := n.(*ast.Ident); ok && r.info.Uses[id] == types.Universe.Lookup("recover") {
			return true
		}
	}
	return false
}

// redeclarations reports the writes that := makes to variables that exist already.
func (r *rewriter) redeclarations(s *ast.AssignStmt) (after string) {
	for _, e := range s.Lhs {
		if s.Tok == token.DEFINE && r.isMemory(e) {
			after += "; " + hook("Write", r.site(Other, e), "&"+r.text(e))
		}
	}
	return after
}

// bind assigns values, given as text, to the targets of a clause or a range.
func (r *rewriter) bind(operator token.Token, targets []ast.Expr, values string) string {
	var left []string
	blank := true
	for _, e := range targets {
		text := "_"
		if e != nil && operator == token.DEFINE {
			text = r.text(e)
		} else if e != nil {
			text = r.unordered(func() string { return r.target(e, "") })
		}
		left, blank = append(left, text), blank && text == "_"
	}
	if blank {
		operator = token.ASSIGN
	}
	return fmt.Sprintf(" %s %s %s;", strings.Join(left, ", "), operator, values)
}

// resultPointers returns the statements that start a function whose named results another goroutine
// might reach. Those are written by each return statement that has values, and read once the
// deferred calls have run.
func (r *rewriter) resultPointers(signature *ast.FuncType) (statements string) {
	if signature.Results == nil {
		return ""
	}
	for _, field := range signature.Results.List {
		for _, name := range field.Names {
			if r.shared[r.defined(name)] {
				pointer := fmt.Sprint("__result", len(r.function.results))
				r.function.results = append(r.function.results, pointer)
				r.function.resultVariables = append(r.function.resultVariables, r.defined(name))
				statements += fmt.Sprintf("%s := &%s; defer %s;", pointer, name.Name, hook("Read", r.site(Other, name), pointer))
			}
		}
	}
	return statements
}

// resultWrites returns what goes before a return statement.
func (r *rewriter) resultWrites(s *ast.ReturnStmt) (statements string) {
	for i, pointer := range r.function.results {
		// The compiler leaves out "return x" for a result named x.
		isItself := func(e ast.Expr) bool { return r.rootVariable(e) == r.function.resultVariables[i] && isIdent(e) }
		if len(s.Results) > 0 && !slices.ContainsFunc(s.Results, isItself) {
			statements += "defer " + hook("Write", r.site(Other, s), pointer) + ";"
		}
	}
	return statements
}

func isIdent(e ast.Expr) bool {
	_, ok := ast.Unparen(e).(*ast.Ident)
	return ok
}
