package mixedaccess

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

var wordKinds = []types.BasicKind{types.Int32, types.Int64, types.Uint32, types.Uint64, types.Uintptr}

// fix turns a lone read into a load, or a simple assignment into a store. It offers
// nothing where that would leave a lost update.
func (c checker) fix(a access) []analysis.SuggestedFix {
	word, ok := types.Unalias(a.address.Type().Underlying().(*types.Pointer).Elem()).(*types.Basic)
	if !ok || !slices.Contains(wordKinds, word.Kind()) {
		return nil
	}
	path := c.Enclosing(a.Pos())
	if selector, ok := path[1].(*ast.SelectorExpr); ok && selector.Sel == path[0] {
		path = path[1:]
	}
	operand, ok := path[0].(ast.Expr)
	qualifier := c.atomicName(path[len(path)-1].(*ast.File), a.Pos())
	if !ok || qualifier == "" || !c.pass.TypesInfo.Types[operand].Addressable() {
		return nil
	}
	suffix := strings.ToUpper(word.Name()[:1]) + word.Name()[1:] + "(&"
	insert := func(from, to token.Pos, text string) analysis.TextEdit {
		return analysis.TextEdit{Pos: from, End: to, NewText: []byte(text)}
	}
	assignment, isAssignment := path[1].(*ast.AssignStmt)
	_, isIncrement := path[1].(*ast.IncDecStmt)
	switch isTarget := isIncrement || isAssignment && slices.Contains(assignment.Lhs, operand); {
	case !isTarget && !a.writes:
		return []analysis.SuggestedFix{{Message: "Load it atomically", TextEdits: []analysis.TextEdit{
			insert(operand.Pos(), operand.Pos(), qualifier+".Load"+suffix), insert(operand.End(), operand.End(), ")"),
		}}}
	case isAssignment && assignment.Tok == token.ASSIGN && len(assignment.Lhs) == 1 && c.pass.TypesInfo.Types[assignment.Rhs[0]].Value != nil:
		return []analysis.SuggestedFix{{Message: "Store it atomically", TextEdits: []analysis.TextEdit{
			insert(operand.Pos(), operand.Pos(), qualifier+".Store"+suffix), insert(operand.End(), assignment.Rhs[0].Pos(), ", "), insert(assignment.End(), assignment.End(), ")"),
		}}}
	}
	return nil
}

// atomicName returns the name that sync/atomic has at pos, or "".
func (c checker) atomicName(file *ast.File, pos token.Pos) string {
	for _, spec := range file.Imports {
		if name := c.pass.TypesInfo.PkgNameOf(spec); name != nil && name.Imported().Path() == "sync/atomic" {
			if _, visible := c.pass.Pkg.Scope().Innermost(pos).LookupParent(name.Name(), pos); visible == name {
				return name.Name()
			}
		}
	}
	return ""
}
