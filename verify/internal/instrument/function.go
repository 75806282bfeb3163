package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/annotation"
)

// function is what is known about the function being rewritten.
type function struct {
	// variables are declared at its top, where no goto can jump over them.
	variables []string
	// jumpedBack holds the labels that a goto goes back to.
	jumpedBack map[string]bool
	isWrapper  bool
	// results are the pointers to those of its named results that are shared.
	results         []string
	resultVariables []*types.Var
}

// declare adds a variable of a type in package hook, and returns its name.
func (f *function) declare(typeName string) string {
	name := fmt.Sprintf("__%s%d", strings.ToLower(typeName), len(f.variables))
	f.variables = append(f.variables, fmt.Sprintf("var %s %s%s;", name, hookName, typeName))
	return name
}

func (r *rewriter) body(signature *ast.FuncType, block *ast.BlockStmt, prologue string) string {
	outer, region, inArithmetic := r.function, r.region, r.inPointerArithmetic
	defer func() { r.function, r.region, r.inPointerArithmetic = outer, region, inArithmetic }()
	r.function, r.region, r.inPointerArithmetic = &function{jumpedBack: map[string]bool{}}, nil, false
	prologue += r.resultPointers(signature)
	if len(block.List) == 1 {
		switch block.List[0].(type) {
		case *ast.ReturnStmt, *ast.ExprStmt:
			r.function.isWrapper = r.file != r.Driver
		}
	}
	for n := range ast.Preorder(block) {
		if jump, ok := n.(*ast.BranchStmt); ok && jump.Tok == token.GOTO && r.info.Uses[jump.Label].Pos() < jump.Pos() {
			r.function.jumpedBack[jump.Label.Name] = true
		}
	}
	text := r.splice(block, r.node)
	return "{" + strings.Join(r.function.variables, "") + prologue + text[1:]
}

func (r *rewriter) functionDeclaration(decl *ast.FuncDecl) string {
	head := r.between(decl.Pos(), decl.Body.Pos())
	signature := r.info.Defs[decl.Name].(*types.Func).Signature()
	has := func(verb annotation.Verb) bool {
		_, ok := r.pkg.annotation(decl, verb)
		return ok && r.Driver != nil // a test is of the code as it really runs
	}
	var prologue string
	switch {
	case r.isUnwatchedRead(decl):
		return r.text(decl)
	case has(annotation.Hint) && signature.Results().Len() == 1:
		result := r.text(decl.Type.Results.List[0].Type)
		return fmt.Sprintf("%s{ if %s { return %s(%s) };%s", head, sim("Running"), result, sim("ThreadID"), r.text(decl.Body)[1:])
	case has(annotation.Allocate) && signature.Results().Len() > 0:
		results, name := r.namedResults(decl.Type.Results)
		head = r.between(decl.Pos(), decl.Type.Results.Pos()) + results
		if node, ok := r.nodeRef(name, signature.Results().At(0).Type()); ok {
			prologue = fmt.Sprintf("%s; defer func() { %sAllocated(%s); %s }();", sim("EnterScheme"), r.at(Other, decl.Name), node, sim("LeaveScheme"))
		} else {
			prologue = r.refuseNode(decl)
		}
	case has(annotation.Retire):
		prologue = r.reportNode(decl, signature, "Retired")
	case has(annotation.Reclaim):
		prologue = fmt.Sprintf("%s; defer %s; %s", sim("EnterScheme"), sim("LeaveScheme"), r.reportNode(decl, signature, "Reclaimed"))
	}
	return head + r.body(decl.Type, decl.Body, prologue)
}

// isUnwatchedRead reports whether a function only returns what it reads, and is hidden from the race detector.
func (r *rewriter) isUnwatchedRead(decl *ast.FuncDecl) bool {
	if decl.Doc == nil || len(decl.Body.List) != 1 || !slices.ContainsFunc(decl.Doc.List, func(c *ast.Comment) bool { return c.Text == "//go:norace" }) {
		return false
	}
	for n := range ast.Preorder(decl.Body.List[0]) {
		switch n := n.(type) {
		case *ast.ReturnStmt, *ast.Ident, *ast.SelectorExpr:
		case *ast.CallExpr:
			if !r.info.Types[n.Fun].IsType() {
				return false
			}
		default:
			return false
		}
	}
	return true
}

// namedResults returns a result list in which the first has a usable name.
func (r *rewriter) namedResults(results *ast.FieldList) (text, first string) {
	var fields []string
	for _, field := range results.List {
		names := []string{"_"}
		if len(field.Names) > 0 {
			names = nil
		}
		for _, name := range field.Names {
			names = append(names, name.Name)
		}
		if first == "" {
			if names[0] == "_" {
				names[0] = "__node"
			}
			first = names[0]
		}
		fields = append(fields, strings.Join(names, ", ")+" "+r.text(field.Type))
	}
	return "(" + strings.Join(fields, ", ") + ") ", first
}

// reportNode passes on the argument that is a node: a pointer to an annotated
// node if there is one, and otherwise the last.
func (r *rewriter) reportNode(decl *ast.FuncDecl, signature *types.Signature, method string) string {
	var chosen *types.Var
	if count := signature.Params().Len(); count > 0 {
		chosen = signature.Params().At(count - 1)
	}
	consider := func(v *types.Var) {
		if pointer, ok := v.Type().Underlying().(*types.Pointer); ok && r.isAnnotated(pointer.Elem(), annotation.Node) {
			chosen = v
		}
	}
	if signature.Recv() != nil {
		consider(signature.Recv())
	}
	for v := range signature.Params().Variables() {
		consider(v)
	}
	if chosen != nil && (chosen.Name() == "" || chosen.Name() == "_") {
		return ""
	} else if chosen != nil {
		if node, ok := r.nodeRef(chosen.Name(), chosen.Type()); ok {
			return r.at(Other, decl.Name) + method + "(" + node + ");"
		}
	}
	return r.refuseNode(decl)
}

func (r *rewriter) refuseNode(decl *ast.FuncDecl) string {
	return hook("Unmodelled", r.site(Other, decl.Name), `"a node that is neither a pointer nor a number"`) + ";"
}

func (r *rewriter) isAnnotated(t types.Type, verb annotation.Verb) bool {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok {
		return false
	}
	d := r.declarationOf(named.Obj())
	if d == nil {
		return false
	}
	_, annotated := d.pkg.annotation(d.Node, verb)
	return annotated
}

func (r *rewriter) nodeRef(name string, t types.Type) (string, bool) {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return sim("NodeNumber", "uint64("+name+")", fmt.Sprint(r.tagBitsOfPackage())), u.Info()&types.IsInteger != 0
	case *types.Pointer:
		if fields, ok := u.Elem().Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				header := name + "." + field.Name()
				if r.isAnnotated(field.Type(), annotation.Header) {
					r.usesUnsafe = true
					return sim("NodeAt", name, "__unsafe.Offsetof("+header+")", "__unsafe.Sizeof("+header+")"), true
				}
			}
		}
		return sim("NodeAt", name, "0", "0"), true
	}
	return "", false
}

// tagBitsOfPackage is the width of the tags on this file's links, or failing
// that the package's.
func (r *rewriter) tagBitsOfPackage() (bits int) {
	for _, file := range append([]*File{r.file}, r.pkg.Files...) {
		for n := range ast.Preorder(file.Syntax) {
			if a, ok := r.pkg.annotation(n, annotation.Tagged); ok {
				return a.Number
			}
		}
	}
	return 0
}
