package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/astutil"
	"golang.org/x/tools/go/ssa"
)

// Enclosing returns the syntax around a position, innermost first.
func (p *Package) Enclosing(pos token.Pos) []ast.Node {
	for _, file := range p.files {
		if file.FileStart <= pos && pos <= file.FileEnd {
			path, _ := astutil.PathEnclosingInterval(file, pos, pos+1)
			return path
		}
	}
	return nil
}

// CallSyntax returns the expression that a call comes from, or nil.
func (p *Package) CallSyntax(instr ssa.Instruction) *ast.CallExpr {
	if call, ok := instr.(ssa.CallInstruction); ok {
		for _, n := range p.Enclosing(call.Common().Pos()) {
			if syntax, ok := n.(*ast.CallExpr); ok && syntax.Lparen == call.Common().Pos() {
				return syntax
			}
		}
	}
	return nil
}

// Pos is where a diagnostic about an instruction goes.
func (p *Package) Pos(instr ssa.Instruction) token.Pos {
	if syntax := p.CallSyntax(instr); syntax != nil {
		return syntax.Pos()
	}
	if instr.Pos().IsValid() {
		return instr.Pos()
	}
	if body, ok := p.Inlined(p.Call(instr)); ok {
		return body.Body.Syntax().Pos()
	}
	for _, operand := range instr.Operands(nil) {
		if inner, ok := (*operand).(ssa.Instruction); ok && inner.Pos().IsValid() {
			return inner.Pos()
		}
	}
	return instr.Parent().Pos()
}

// Subject spells what a call acts on: a method's receiver, or a function's first argument.
func (p *Package) Subject(call Call, otherwise string) string {
	syntax := p.CallSyntax(call.Instr)
	if syntax == nil || call.Func == nil {
		return otherwise
	}
	if call.Func.Signature().Recv() == nil || len(syntax.Args) == len(call.Args) {
		if len(syntax.Args) == 0 {
			return otherwise
		}
		if address, ok := ast.Unparen(syntax.Args[0]).(*ast.UnaryExpr); ok && address.Op == token.AND {
			return types.ExprString(address.X)
		}
		return "*" + types.ExprString(syntax.Args[0])
	}
	if selector, ok := ast.Unparen(syntax.Fun).(*ast.SelectorExpr); ok && selector.Sel.Name == call.Func.Name() {
		return types.ExprString(selector.X)
	}
	return otherwise
}

// Doc returns the comment on a declared function.
func Doc(f *ssa.Function) string {
	if decl, ok := f.Syntax().(*ast.FuncDecl); ok {
		return decl.Doc.Text()
	}
	return ""
}

// Loop returns the innermost loop statement of its function around pos, or nil.
func (p *Package) Loop(pos token.Pos) ast.Stmt {
	for _, n := range p.Enclosing(pos) {
		switch n := n.(type) {
		case *ast.ForStmt:
			return n
		case *ast.RangeStmt:
			return n
		case *ast.FuncLit:
			return nil
		}
	}
	return nil
}

// InTest reports whether pos is in a test file.
func InTest(fset *token.FileSet, pos token.Pos) bool {
	return pos.IsValid() && strings.HasSuffix(fset.File(pos).Name(), "_test.go")
}

// CommentAbove returns the comment just above the statement of an instruction.
func (p *Package) CommentAbove(instr ssa.Instruction) string {
	pos := p.Pos(instr)
	path := p.Enclosing(pos)
	i := slices.IndexFunc(path, func(n ast.Node) bool {
		_, isStatement := n.(ast.Stmt)
		return isStatement
	})
	if i < 0 {
		return ""
	}
	file := instr.Parent().Prog.Fset.File(pos)
	line := file.Line(path[i].Pos())
	for _, group := range path[len(path)-1].(*ast.File).Comments {
		if file.Line(group.End()) == line-1 {
			return group.Text()
		}
	}
	return ""
}
