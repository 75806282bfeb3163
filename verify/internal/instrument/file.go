package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// These start a name in package hook, and in package sim. No user has identifiers like them.
const (
	hookName = "__hook."
	simName  = "__sim."
)

// A rewriter turns the syntax of one file into text.
type rewriter struct {
	*program
	pkg  *indexed
	file *File
	info *types.Info
	// treatment is the file's, in the library.
	treatment treatment
	// additions are the declarations that go at its end.
	additions  strings.Builder
	usesUnsafe bool

	// For the declaration:
	hasPoints, isListed bool
	// shared holds the local variables that another goroutine might reach.
	shared map[*types.Var]bool
	// rawAddresses holds the conversions to uintptr that must give the real address.
	rawAddresses map[ast.Node]bool

	function *function
	region   *region
	regions  int
	// inPointerArithmetic is set inside a conversion to unsafe.Pointer.
	inPointerArithmetic bool
}

func (p *program) newRewriter(pkg *indexed, file *File) *rewriter {
	return &rewriter{program: p, pkg: pkg, file: file, info: pkg.Info}
}

func (p *program) rewriteFile(pkg *indexed, file *File) []byte {
	r := p.newRewriter(pkg, file)
	body := r.withoutStaleDirectives(r.declarations())
	if pkg.Types != nil && file == pkg.firstInstrumented() {
		r.additions.WriteString(r.declareMethods())
	}
	return fmt.Appendf(nil, "//line %s:1:1\n%s\nvar _, _ = %sTrue, %sRunning\n%s%s", file.Path, body, hookName, simName, r.useImports(), &r.additions)
}

// declarations returns the text of the file, with each declaration rewritten.
func (r *rewriter) declarations() string {
	edits := map[ast.Node]string{}
	for _, d := range r.pkg.byFile[r.file] {
		// Several names can share one spec.
		if _, done := edits[d.Node]; !done {
			edits[d.Node] = r.declaration(d)
		}
	}
	syntax := r.file.Syntax
	edits[syntax.Name] = r.packageClause()
	edited := slices.SortedFunc(maps.Keys(edits), func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	text := r.spliceRange(syntax.FileStart, syntax.FileEnd, edited, func(n ast.Node) string {
		if edits[n] == r.text(n) {
			return edits[n]
		}
		return edits[n] + r.line(n.End())
	})
	return strings.TrimPrefix(text, "\ufeff")
}

// packageClause also makes a program importable.
func (r *rewriter) packageClause() string {
	name := r.file.Syntax.Name.Name
	if name == "main" {
		name = "program"
	}
	clause := fmt.Sprintf("%s; import __hook %q", name, protocol.HookPath)
	if !r.pkg.isLibrary {
		clause += fmt.Sprintf("; import __sim %q", r.SimPath)
	}
	if r.usesUnsafe {
		clause += `; import __unsafe "unsafe"`
	}
	return clause
}

// line tells the compiler that what follows is on the line of pos, whatever has
// become of the line breaks before it.
func (r *rewriter) line(pos token.Pos) string {
	return fmt.Sprintf(" /*line :%d:1*/", r.fset.Position(pos).Line)
}

// declaration returns the text of d.
func (r *rewriter) declaration(d *declaration) string {
	if r.pkg.isLibrary {
		return r.libraryDeclaration(d)
	}
	function, isFunction := d.Node.(*ast.FuncDecl)
	switch {
	case isFunction && function.Body == nil:
		return r.external(function)
	case usesCgo(r.file):
		return r.withTraps(d.Node, "a function in a file that uses cgo")
	case !d.reached:
		return r.withTraps(d.Node, "the way in which this function is reached")
	}
	r.hasPoints, r.isListed = d.hasPoints, d.isListed
	r.shared, r.rawAddresses = r.findShared(d.Node), r.findRawAddresses(d.Node)
	if isFunction {
		return r.functionDeclaration(function)
	}
	return r.node(d.Node)
}

func (r *rewriter) withTraps(root ast.Node, what string) string {
	var out strings.Builder
	at := root.Pos()
	for n := range ast.Preorder(root) {
		var body *ast.BlockStmt
		switch n := n.(type) {
		case *ast.FuncDecl:
			body = n.Body
		case *ast.FuncLit:
			body = n.Body
		default:
			continue
		}
		fmt.Fprintf(&out, "%s %sUnmodelled(-1, %q);", r.between(at, body.Lbrace+1), hookName, what)
		at = body.Lbrace + 1
	}
	return out.String() + r.between(at, root.End())
}

func (r *rewriter) between(start, end token.Pos) string {
	base := r.file.Syntax.FileStart
	return string(r.file.Source[start-base : end-base])
}

func (r *rewriter) text(n ast.Node) string { return r.between(n.Pos(), n.End()) }

func (r *rewriter) spliceRange(start, end token.Pos, children []ast.Node, rewrite func(ast.Node) string) string {
	var out strings.Builder
	for _, child := range children {
		out.WriteString(r.between(start, child.Pos()))
		out.WriteString(rewrite(child))
		start = child.End()
	}
	return out.String() + r.between(start, end)
}

// splice returns the text of n, with each child rewritten.
func (r *rewriter) splice(n ast.Node, rewrite func(ast.Node) string) string {
	var children []ast.Node
	ast.Inspect(n, func(child ast.Node) bool {
		if _, isComment := child.(*ast.CommentGroup); child != n && child != nil && !isComment {
			children = append(children, child)
		}
		return child == n
	})
	return r.spliceRange(n.Pos(), n.End(), children, rewrite)
}

// node rewrites any syntax in its usual role.
func (r *rewriter) node(n ast.Node) string {
	switch n := n.(type) {
	case ast.Expr:
		return r.value(n)
	case ast.Stmt:
		return r.statement(n).String()
	case *ast.TypeSpec:
		return r.text(n)
	case *ast.ValueSpec:
		if text, ok := r.shrink(n); ok {
			return text
		}
		return r.ordered(n.Values, func() string { return r.splice(n, r.node) })
	}
	return r.splice(n, r.node)
}

// site returns the number of a new site, as text.
func (r *rewriter) site(kind SiteKind, n ast.Node) string {
	if r.pkg.isLibrary {
		return r.librarySite(n)
	} else if !r.isListed {
		kind = Other
	}
	text, _, _ := strings.Cut(r.text(n), "\n")
	site := Site{Kind: kind, Position: r.fset.Position(n.Pos()), Text: strings.TrimSuffix(strings.TrimSpace(text), " {")}
	site.InWrapper = r.function != nil && r.function.isWrapper
	return fmt.Sprint(int(r.addSite(site)))
}

// at returns a sim.CallSite for n, ready for a method's name.
func (r *rewriter) at(kind SiteKind, n ast.Node) string {
	return simName + "CallSite(" + r.site(kind, n) + ")."
}

// hook returns a call of a function in package hook.
func hook(name string, arguments ...string) string {
	return hookName + name + "(" + strings.Join(arguments, ", ") + ")"
}

// sim returns a call of a function in package sim, which is for annotations.
func sim(name string, arguments ...string) string {
	return simName + name + "(" + strings.Join(arguments, ", ") + ")"
}
