package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"hash/fnv"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// The standard library is rewritten much as a user's code is, and in place. A package's text depends
// on nothing but that package, so the build cache holds it for every program.

// A treatment says how much of a library file is rewritten. Functions get their prologues under each.
type treatment int

const (
	instrumented treatment = iota
	// untouched is for the runtime, and for what only stands between it and a model.
	untouched
	// paused is for the system's state, which no run can put back. Exported functions turn the hooks off.
	paused
)

func treatmentOf(pkg, file string) treatment {
	within := func(roots ...string) bool {
		return slices.ContainsFunc(roots, func(root string) bool { return pkg == root || strings.HasPrefix(pkg, root+"/") })
	}
	startsWith := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(file, prefix) })
	}
	switch {
	case within("runtime", "iter", "internal/runtime", "internal/synctest", "testing/synctest", "testing/internal", "internal/fuzz"), pkg == "testing":
		return untouched
	case within("syscall", "internal/syscall", "internal/poll", "internal/godebug", "internal/bisect", "internal/testlog", "unique", "weak", "os/user", "plugin"):
		return paused
	case pkg == "sync" && startsWith("mutex", "rwmutex", "pool"), pkg == "internal/sync" && startsWith("mutex"), pkg == "sync/atomic" && startsWith("value"):
		return untouched
	case within("reflect", "internal/reflectlite") && !startsWith("value", "swapper", "deepequal", "map", "iter"):
		return untouched // the rest is about types, which never change
	}
	return instrumented
}

// Library sets the Output of each file of a standard package that has to change. The package must
// not be one that the runtime imports.
func Library(fset *token.FileSet, pkg *Package) error {
	if err := pkg.Check(); err != nil {
		return err
	}
	p := newProgram(fset, Options{})
	ix := p.index(pkg)
	ix.isLibrary = true
	missing := map[string]bool{}
	for name, prologue := range prologues {
		if !prologue.isOptional && packageOf(name) == pkg.Path {
			missing[name] = true
		}
	}
	for _, d := range ix.declarations {
		d.reached = true
		delete(missing, pkg.Path+"."+d.Key())
	}
	if len(missing) > 0 {
		return fmt.Errorf("the checker does not know this version of Go's library, which has no %s", slices.Min(slices.Collect(maps.Keys(missing))))
	}
	for _, file := range pkg.Files {
		if !usesCgo(file) {
			file.Output = p.rewriteLibraryFile(ix, file)
		}
	}
	return nil
}

// packageOf returns the import path in a name such as "sync/atomic.Value.Load".
func packageOf(name string) string {
	dir, base := path.Split(name)
	base, _, _ = strings.Cut(base, ".")
	return dir + base
}

// rewriteLibraryFile returns nil if the file can stay as it is.
func (p *program) rewriteLibraryFile(pkg *indexed, file *File) []byte {
	r := p.newRewriter(pkg, file)
	r.treatment = treatmentOf(pkg.Path, filepath.Base(file.Path))
	body := r.declarations()
	if r.treatment == instrumented && file == pkg.firstInstrumented() {
		r.additions.WriteString(r.declareMethods())
	}
	if !strings.Contains(body+r.additions.String(), "__hook.") && !strings.Contains(body, wrapperPrefix) {
		return nil
	}
	return fmt.Appendf(nil, "%s\nvar _ = %sTrue\n%s%s", body, hookName, r.useImports(), &r.additions)
}

func (ix *indexed) firstInstrumented() *File {
	for _, file := range ix.Files {
		if !usesCgo(file) && (!ix.isLibrary || treatmentOf(ix.Path, filepath.Base(file.Path)) == instrumented) {
			return file
		}
	}
	return nil
}

// librarySite returns a negative number that depends only on where n is.
func (r *rewriter) librarySite(n ast.Node) string {
	hash := fnv.New32a()
	fmt.Fprint(hash, r.pkg.Path, filepath.Base(r.file.Path), int(n.Pos()-r.file.Syntax.FileStart))
	return fmt.Sprint(-2 - int(hash.Sum32()>>2))
}

func (r *rewriter) libraryDeclaration(d *declaration) string {
	function, isFunction := d.Node.(*ast.FuncDecl)
	switch {
	case isFunction && function.Body == nil:
		r.wrap(d, function)
		return r.text(function)
	case slices.ContainsFunc(r.pkg.Unreadable, func(pos token.Pos) bool { return d.Node.Pos() <= pos && pos < d.Node.End() }):
		if r.treatment != instrumented {
			return r.text(d.Node)
		}
		return r.withTraps(d.Node, "a function of a newer Go than concgen was built with")
	case !isFunction && r.treatment == instrumented && r.isWellTyped(d.Node):
		r.shared = r.findShared(d.Node)
		return r.node(d.Node)
	case !isFunction:
		return r.text(d.Node)
	}
	prologue := r.prologue(d, function, parameterNames(function.Type))
	isPaused := r.treatment == paused && function.Name.IsExported() || r.usesCache(function)
	if isDelicate(function) {
		isPaused = false
	}
	if isPaused {
		prologue += pause
	}
	head := r.between(function.Pos(), function.Body.Pos())
	if r.treatment != instrumented || isDelicate(function) || !r.isWellTyped(function) || prologues[r.pkg.Path+"."+d.Key()].isNative {
		return head + "{" + prologue + r.text(function.Body)[1:]
	}
	r.shared = r.findShared(function)
	return head + r.body(function.Type, function.Body, prologue)
}

// isDelicate reports whether a function runs where the runtime forbids ordinary calls, or handles
// raw stack frames.
func isDelicate(function *ast.FuncDecl) bool {
	if function.Doc != nil {
		for _, comment := range function.Doc.List {
			directive, isDirective := strings.CutPrefix(comment.Text, "//go:")
			if isDirective && slices.Contains(strings.Fields("nosplit norace uintptrkeepalive uintptrescapes cgo_unsafe_args"), strings.TrimSpace(directive)) {
				return true
			}
		}
	}
	for n := range ast.Preorder(function) {
		if id, ok := n.(*ast.Ident); ok && id.Name == "RegArgs" {
			return true
		}
	}
	return false
}

// isWellTyped reports whether n is free of C's types, which cannot be checked.
func (r *rewriter) isWellTyped(root ast.Node) bool {
	if !slices.ContainsFunc(r.pkg.Files, usesCgo) {
		return true
	}
	for n := range ast.Preorder(root) {
		if id, ok := n.(*ast.Ident); ok {
			switch object := r.info.ObjectOf(id).(type) {
			case *types.Var, *types.Func, *types.Const, *types.TypeName:
				if strings.Contains(object.Type().Underlying().String(), types.Typ[types.Invalid].Name()) {
					return false
				}
			}
		}
	}
	return true
}

// usesCache reports whether a function names a sync.Map that is a package's variable. The library
// keeps what it has worked out about types in those, and a run must not depend on what is there.
func (r *rewriter) usesCache(function *ast.FuncDecl) bool {
	isMap := func(t types.Type) bool { return nameOf(t) == "sync.Map" }
	for n := range ast.Preorder(function.Body) {
		id, _ := n.(*ast.Ident)
		v, ok := r.info.Uses[id].(*types.Var)
		if !ok || !isGlobal(v) {
			continue
		}
		fields, isStruct := v.Type().(*types.Struct)
		if isMap(v.Type()) || isStruct && slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool { return isMap(field.Type()) }) {
			return true
		}
	}
	return false
}

// parameterNames lists a function's parameters. One without a name is "_".
func parameterNames(signature *ast.FuncType) (names []string) {
	for _, field := range signature.Params.List {
		for _, name := range field.Names {
			names = append(names, name.Name)
		}
		if field.Names == nil {
			names = append(names, "_")
		}
	}
	return names
}

// prologue returns the statements that go first in a function, if it has any.
func (r *rewriter) prologue(d *declaration, function *ast.FuncDecl, parameters []string) string {
	text := prologues[r.pkg.Path+"."+d.Key()].text
	if text == "" {
		return ""
	}
	replacements := []string{"$site", r.site(Other, function), "$caller", hook("Caller", r.site(Other, function)), "hook.", hookName, "\n", " "}
	if function.Recv != nil && function.Recv.List[0].Names != nil {
		replacements = append(replacements, "$r", function.Recv.List[0].Names[0].Name)
	}
	for i, name := range parameters {
		replacements = append(replacements, fmt.Sprint("$", i), name)
	}
	return strings.NewReplacer(replacements...).Replace(text) + ";"
}

// wrap declares a function that has the prologue of one which the runtime implements. Calls go there instead.
func (r *rewriter) wrap(d *declaration, function *ast.FuncDecl) {
	if !prologues[r.pkg.Path+"."+d.Key()].isWrapper {
		return
	}
	parameters, names := r.numberedParameters(function.Type)
	results, returns := "", ""
	if function.Type.Results != nil {
		results, returns = r.text(function.Type.Results), "return "
	}
	fmt.Fprintf(&r.additions, "%sfunc %s%s(%s) %s { %s %s%s(%s) }\n", r.line(function.Pos()), wrapperPrefix, function.Name.Name, parameters, results,
		r.prologue(d, function, names), returns, function.Name.Name, strings.Join(names, ", "))
}

// numberedParameters returns a parameter list in which they are named p0, p1 and so on.
func (r *rewriter) numberedParameters(signature *ast.FuncType) (list string, names []string) {
	var parameters []string
	for _, field := range signature.Params.List {
		for range max(1, len(field.Names)) {
			names = append(names, fmt.Sprint("p", len(names)))
			parameters = append(parameters, names[len(names)-1]+" "+r.text(field.Type))
		}
	}
	return strings.Join(parameters, ", "), names
}

// librarySelector rewrites the few selectors that mean something special in the library, and
// returns "" for the others.
func (r *rewriter) librarySelector(e *ast.SelectorExpr) string {
	object := r.info.Uses[e.Sel]
	if !r.pkg.isLibrary || object == nil || object.Pkg() == nil {
		return ""
	}
	switch isRace := object.Pkg().Path() == "internal/race" && r.pkg.Path == "sync"; {
	case isRace && object.Name() == "Enabled":
		return hook("IsRunning")
	case isRace:
		return fmt.Sprintf("(%sAnnotator{Site: %s, What: %[1]sRace%[3]s}).On", hookName, r.site(Other, e), object.Name())
	case r.pkg.Path == "internal/sync" && object.Name() == "Hasher":
		return fmt.Sprintf("%sHasher[K](%s)", hookName, r.text(e))
	}
	return ""
}

// setUpOnce names the hook that keeps each kind of lazy initialization out of the runs.
var setUpOnce = map[string]string{"sync.OnceFunc": "Natively", "sync.OnceValue": "NativelyOne", "sync.OnceValues": "NativelyTwo"}
