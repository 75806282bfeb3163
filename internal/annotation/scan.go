package annotation

import (
	"fmt"
	"go/ast"
	"go/token"
	"regexp"
	"strings"
)

// An Annotation is a directive and the syntax that it describes.
type Annotation struct {
	Directive
	Comment *ast.Comment
	// Target is an *ast.TypeSpec, *ast.ValueSpec, *ast.FuncDecl, *ast.Field
	// or ast.Stmt, as the verb requires.
	Target ast.Node
}

// A Fault is a comment that was meant as a directive and cannot be used.
type Fault struct {
	Comment *ast.Comment
	Message string
}

var looseDirective = regexp.MustCompile(`^(?://|/\*) *(?i:concgen) ?:( *)([a-z]+)\b(.*?)(?:\*/)?$`)

// nearMiss recognizes a directive that Go's tools would take for prose. With a
// space after the colon it may well be prose, unless all of it parses.
func nearMiss(comment string) (Verb, bool) {
	match := looseDirective.FindStringSubmatch(comment)
	if match == nil || strings.HasPrefix(comment, Prefix+match[2]) {
		return "", false
	}
	gap, verb, arguments := match[1], Verb(match[2]), match[3]
	_, known := ruleFor(verb)
	_, err := Parse(Prefix + string(verb) + arguments)
	return verb, known && (gap == "" || err == nil)
}

// Scan finds the annotations of a file parsed with its comments, in source
// order. [Silences] gives the ignore directives, which describe no syntax.
func Scan(fset *token.FileSet, file *ast.File) (annotations []Annotation, faults []Fault) {
	var places *placement
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if verb, ok := nearMiss(comment.Text); ok {
				faults = append(faults, Fault{comment, "this comment is not a directive; start it with exactly " + Prefix + string(verb)})
				continue
			}
			if !strings.HasPrefix(comment.Text, Prefix) {
				continue
			}
			d, err := Parse(comment.Text)
			if err != nil {
				faults = append(faults, Fault{comment, err.Error()})
				continue
			}
			r, _ := ruleFor(d.Verb)
			if r.target == onLine {
				continue
			}
			if places == nil {
				places = newPlacement(fset, file)
			}
			node := places.find(r.target, group, comment)
			if node == nil {
				faults = append(faults, Fault{comment, fmt.Sprintf("misplaced concgen:%s; put it directly above %s", d.Verb, r.target)})
				continue
			}
			annotations = append(annotations, Annotation{d, comment, node})
		}
	}
	return annotations, faults
}

// OfType returns the type directive on the type of that name, if the file has one.
func OfType(fset *token.FileSet, file *ast.File, name string) (Directive, bool) {
	annotations, _ := Scan(fset, file)
	for _, a := range annotations {
		if spec, ok := a.Target.(*ast.TypeSpec); ok && a.Verb == Type && spec.Name.Name == name {
			return a.Directive, true
		}
	}
	return Directive{}, false
}

// A placement indexes the syntax that comments can describe.
type placement struct {
	file       *token.File
	documented map[*ast.CommentGroup]ast.Node
	statements map[int]ast.Stmt  // the first that starts on each line
	codeEnds   map[int]token.Pos // where code first ends on each line
}

func newPlacement(fset *token.FileSet, file *ast.File) *placement {
	p := &placement{fset.File(file.Pos()), map[*ast.CommentGroup]ast.Node{}, map[int]ast.Stmt{}, map[int]token.Pos{}}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case nil, *ast.CommentGroup:
			return false
		case *ast.FuncDecl:
			p.documented[n.Doc] = n
		case *ast.GenDecl:
			if len(n.Specs) == 1 {
				p.documented[n.Doc] = n.Specs[0]
			}
		case *ast.TypeSpec:
			p.documented[n.Doc], p.documented[n.Comment] = n, n
		case *ast.ValueSpec:
			p.documented[n.Doc], p.documented[n.Comment] = n, n
		case *ast.StructType:
			for _, field := range n.Fields.List {
				p.documented[field.Doc], p.documented[field.Comment] = field, field
			}
		case *ast.BlockStmt, *ast.LabeledStmt, *ast.CaseClause, *ast.CommClause, *ast.EmptyStmt:
		case ast.Stmt:
			if line := p.line(n.Pos()); p.statements[line] == nil {
				p.statements[line] = n
			}
		}
		if line := p.line(n.End()); p.codeEnds[line] == token.NoPos {
			p.codeEnds[line] = n.End()
		}
		return true
	})
	// A variable is a ValueSpec too, and no verb describes one.
	ast.Inspect(file, func(n ast.Node) bool {
		if decl, ok := n.(*ast.GenDecl); ok && decl.Tok == token.VAR {
			delete(p.documented, decl.Doc)
			for _, s := range decl.Specs {
				delete(p.documented, s.(*ast.ValueSpec).Doc)
				delete(p.documented, s.(*ast.ValueSpec).Comment)
			}
		}
		return true
	})
	return p
}

// line ignores //line directives, which can give two lines one number.
func (p *placement) line(pos token.Pos) int { return p.file.PositionFor(pos, false).Line }

func (p *placement) find(want target, group *ast.CommentGroup, comment *ast.Comment) ast.Node {
	if want == onStatement {
		line := p.line(comment.Pos())
		if trailed := p.statements[line]; trailed != nil {
			return trailed
		}
		if below := p.statements[p.line(group.End())+1]; below != nil && p.codeEnds[line] == token.NoPos {
			return below
		}
		return nil
	}
	var fits bool
	switch n := p.documented[group].(type) {
	case *ast.TypeSpec:
		fits = want == onType
	case *ast.ValueSpec:
		fits = want == onConstant && len(n.Names) == 1 && len(n.Values) == 1
	case *ast.Field:
		fits = want == onField
	case *ast.FuncDecl:
		fits = want == onFunction || want == onMethod && n.Recv != nil
	}
	if !fits {
		return nil
	}
	return p.documented[group]
}

// ScopePos is a position at which the names in a statement's condition or
// token are in scope: those that it sees, and those that it declares.
func ScopePos(statement ast.Stmt) token.Pos {
	switch s := statement.(type) {
	case *ast.IfStmt:
		return s.Body.Lbrace
	case *ast.SwitchStmt:
		return s.Body.Lbrace
	case *ast.TypeSwitchStmt:
		return s.Body.Lbrace
	case *ast.ForStmt:
		return s.Body.Lbrace
	case *ast.DeclStmt:
		return s.End()
	case *ast.AssignStmt:
		if s.Tok == token.DEFINE {
			return s.End()
		}
	}
	// The end of the last statement in a case is already outside the case.
	return statement.Pos()
}
