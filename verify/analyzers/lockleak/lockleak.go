package lockleak

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/concgen/concgen/verify/analyzers/internal/effects"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "lockleak",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{locks.Analyzer, program.Analyzer},
	Run:      run,
})

type checker struct {
	*program.Package
	pass *analysis.Pass
}

func run(pass *analysis.Pass) (any, error) {
	reported := map[token.Pos]bool{}
	for _, leak := range locks.Of(pass).Leaks {
		if d := (checker{program.Of(pass), pass}).diagnose(leak); !reported[d.Pos] {
			reported[d.Pos] = true
			pass.Report(d)
		}
	}
	return nil, nil
}

func (c checker) diagnose(leak locks.Leak) analysis.Diagnostic {
	if leak.Release == nil {
		return analysis.Diagnostic{Pos: c.Pos(leak.Since.Instr), Message: fmt.Sprintf("%s is locked here and unlocked on no path, so whoever locks it next waits for ever; defer the unlock",
			locks.Name(c.Package, leak.Since, leak.Class))}
	}
	pos, way := c.Pos(leak.Since.Instr), "some path from here"
	culprit := c.culprit(leak)
	switch culprit := culprit.(type) {
	case *ast.BranchStmt:
		pos, way = culprit.Pos(), "this "+culprit.Tok.String()
	case *ast.ReturnStmt:
		pos, way = culprit.Pos(), "this return"
		if !leak.Always {
			way = "some path to this return"
		}
	}
	d := analysis.Diagnostic{Pos: pos, Message: fmt.Sprintf("%s leaves %s locked (%s), though another path unlocks it (%s), so whoever locks it next waits for ever; unlock it on every path, or defer the unlock",
		way, locks.Name(c.Package, leak.Since, leak.Class), effects.Place(c.pass.Fset, leak.Since.Instr.Pos()), effects.Place(c.pass.Fset, leak.Release.Pos()))}
	if unlock := c.CallSyntax(leak.Release); culprit != nil && unlock != nil && c.isSafeBefore(culprit, unlock, leak) {
		text := types.ExprString(unlock)
		indent := strings.Repeat("\t", c.pass.Fset.Position(pos).Column-1)
		d.SuggestedFixes = []analysis.SuggestedFix{{Message: "Add " + text, TextEdits: []analysis.TextEdit{{Pos: pos, End: pos, NewText: []byte(text + "\n" + indent)}}}}
	}
	return d
}

// culprit finds the statement that takes the path away from the unlock. SSA form keeps
// no trace of a break or a continue, so those are looked for in the source.
func (c checker) culprit(leak locks.Leak) ast.Stmt {
	var exit *ast.ReturnStmt
	if leak.Exit != nil && leak.Exit.Pos().IsValid() {
		exit, _ = c.Enclosing(leak.Exit.Pos())[0].(*ast.ReturnStmt)
	}
	if exit != nil && leak.Always && exit.Pos() < leak.Release.Pos() {
		return exit
	}
	if jump := c.bareJump(c.following(leak), true, true); jump != nil {
		return jump
	}
	if exit == nil {
		return nil
	}
	return exit
}

// following returns the statements after the one that takes the lock, in its block.
func (c checker) following(leak locks.Leak) []ast.Stmt {
	path := c.Enclosing(leak.Since.Instr.Pos())
	for i, n := range path {
		if list := statements(n); list != nil && i > 0 {
			return list[slices.IndexFunc(list, func(s ast.Stmt) bool { return s == path[i-1] })+1:]
		}
	}
	return nil
}

func statements(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return n.List
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}

// bareJump returns the first jump out of the statements that no unlock comes before.
// The flags say whether a break and a continue with no label would be such a jump.
func (c checker) bareJump(list []ast.Stmt, breaks, continues bool) (found *ast.BranchStmt) {
	for _, s := range list {
		if jump, ok := s.(*ast.BranchStmt); ok && (jump.Label != nil || jump.Tok == token.BREAK && breaks || jump.Tok == token.CONTINUE && continues) {
			return jump
		}
		if call, ok := s.(*ast.ExprStmt); ok && c.isUnlock(call.X) {
			return nil
		}
		breaks, continues := breaks, continues
		ast.Inspect(s, func(n ast.Node) bool {
			switch n.(type) {
			case *ast.ForStmt, *ast.RangeStmt:
				breaks, continues = false, false
			case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
				breaks = false
			case ast.Expr:
				return false
			}
			inner := statements(n)
			if found == nil && inner != nil {
				found = c.bareJump(inner, breaks, continues)
			}
			return inner == nil
		})
		if found != nil {
			return found
		}
	}
	return nil
}

func (c checker) isUnlock(e ast.Expr) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return false
	}
	fn, ok := typeutil.Callee(c.pass.TypesInfo, call).(*types.Func)
	return ok && primitive.LockingOf(fn) == primitive.Unlock
}

// isSafeBefore reports whether a copy of unlock can go before the culprit: the lock is
// sure to be held there, its name means the same, and nothing is left to evaluate that
// the lock may guard.
func (c checker) isSafeBefore(culprit ast.Stmt, unlock *ast.CallExpr, leak locks.Leak) bool {
	safe := c.isUnlock(unlock)
	scope := c.pass.Pkg.Scope().Innermost(culprit.Pos())
	for n := range ast.Preorder(unlock) {
		if name, ok := n.(*ast.Ident); ok {
			if v, ok := c.pass.TypesInfo.Uses[name].(*types.Var); ok && !v.IsField() {
				_, visible := scope.LookupParent(name.Name, culprit.Pos())
				safe = safe && visible == v
			}
		}
	}
	exit, ok := culprit.(*ast.ReturnStmt)
	if !ok {
		// A label may lead to an unlock, and an inner block may hold one.
		for _, s := range c.following(leak) {
			for n := range ast.Preorder(s) {
				if call, ok := n.(*ast.CallExpr); ok && call.Pos() < culprit.Pos() && c.isUnlock(call) {
					return false
				}
			}
		}
		return safe && culprit.(*ast.BranchStmt).Label == nil
	}
	return safe && leak.Always && !slices.ContainsFunc(exit.Results, c.mayBeGuarded)
}

func (c checker) mayBeGuarded(result ast.Expr) bool {
	if value := c.pass.TypesInfo.Types[result]; value.Value != nil || value.IsNil() {
		return false
	}
	name, _ := result.(*ast.Ident)
	v, ok := c.pass.TypesInfo.Uses[name].(*types.Var)
	return !ok || v.Kind() == types.PackageVar && v.Type() != types.Universe.Lookup("error").Type()
}
