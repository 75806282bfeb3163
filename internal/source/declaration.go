package source

import (
	"go/ast"
	"go/token"
	"strings"
)

// A Declaration is one package-level name or method, and its syntax.
type Declaration struct {
	Name     *ast.Ident
	Receiver string // the type's name, for a method
	// Node is an *ast.FuncDecl, *ast.TypeSpec or *ast.ValueSpec.
	Node ast.Node
	// Group is the top-level declaration that holds Node, or is it.
	Group ast.Decl
	Doc   *ast.CommentGroup
}

// Key is the name, or "Type.name" for a method.
func (d Declaration) Key() string {
	if d.Receiver == "" {
		return d.Name.Name
	}
	return d.Receiver + "." + d.Name.Name
}

// TypeParams returns the type parameters of a generic type or function.
func (d Declaration) TypeParams() *ast.FieldList {
	switch n := d.Node.(type) {
	case *ast.FuncDecl:
		return n.Type.TypeParams
	case *ast.TypeSpec:
		return n.TypeParams
	}
	return nil
}

// Directive returns what follows prefix on a line of the doc comment.
func (d Declaration) Directive(prefix string) (arguments string, ok bool) {
	if d.Doc != nil {
		for _, c := range d.Doc.List {
			if rest, ok := strings.CutPrefix(c.Text, prefix); ok {
				return strings.TrimSpace(rest), true
			}
		}
	}
	return "", false
}

// Declarations lists what a file declares at its top level, imports aside.
func Declarations(file *ast.File) []Declaration {
	var all []Declaration
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			all = append(all, Declaration{decl.Name, receiverName(decl), decl, decl, decl.Doc})
		case *ast.GenDecl:
			doc := func(own *ast.CommentGroup) *ast.CommentGroup {
				if decl.Lparen == token.NoPos {
					return decl.Doc
				}
				return own
			}
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					all = append(all, Declaration{spec.Name, "", spec, decl, doc(spec.Doc)})
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						all = append(all, Declaration{name, "", spec, decl, doc(spec.Doc)})
					}
				}
			}
		}
	}
	return all
}

func receiverName(decl *ast.FuncDecl) string {
	if decl.Recv == nil || len(decl.Recv.List) == 0 {
		return ""
	}
	name := "?" // a method still, though its receiver does not parse
	for n := range ast.Preorder(decl.Recv.List[0].Type) {
		if id, ok := n.(*ast.Ident); ok {
			return id.Name
		}
	}
	return name
}

// IsSelected reports whether id is the part of a selector after the dot.
func IsSelected(id *ast.Ident, parent ast.Node) bool {
	selector, ok := parent.(*ast.SelectorExpr)
	return ok && selector.Sel == id
}

// Indexed returns the x of x[i] or x[K, V], and nil for any other syntax.
func Indexed(n ast.Node) ast.Expr {
	switch n := n.(type) {
	case *ast.IndexExpr:
		return n.X
	case *ast.IndexListExpr:
		return n.X
	}
	return nil
}
