package instrument

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/source"
)

// indexed is a package with its declarations and annotations found.
type indexed struct {
	*Package
	isLibrary    bool
	declarations []*declaration
	byFile       map[*File][]*declaration
	annotations  map[ast.Node][]annotation.Annotation
	faults       []annotation.Fault
}

// A declaration is one package-level name or method.
type declaration struct {
	source.Declaration
	pkg  *indexed
	file *File
	// uses holds the declarations that it names. It is set once reached is.
	uses    []*declaration
	reached bool
	// hasPoints reports that its linearization points are the subject's.
	hasPoints bool
	// isListed reports that the driver leads to it, so that a report covers its steps.
	isListed bool
}

func (p *program) index(pkg *Package) *indexed {
	ix := &indexed{Package: pkg, byFile: map[*File][]*declaration{}, annotations: map[ast.Node][]annotation.Annotation{}}
	p.packages[pkg.Path] = ix
	for _, file := range pkg.Files {
		annotations, faults := annotation.Scan(p.fset, file.Syntax)
		ix.faults = append(ix.faults, faults...)
		for _, a := range annotations {
			ix.annotations[a.Target] = append(ix.annotations[a.Target], a)
		}
		for _, found := range source.Declarations(file.Syntax) {
			d := &declaration{Declaration: found, pkg: ix, file: file}
			ix.declarations, ix.byFile[file] = append(ix.declarations, d), append(ix.byFile[file], d)
			p.declarations[pkg.Path+"."+d.Key()] = d
		}
	}
	return ix
}

func (ix *indexed) annotation(n ast.Node, verb annotation.Verb) (annotation.Annotation, bool) {
	for _, a := range ix.annotations[n] {
		if a.Verb == verb {
			return a, true
		}
	}
	return annotation.Annotation{}, false
}

// receiverOf returns the named type that a method belongs to, or nil.
func receiverOf(function *types.Func) *types.Named {
	receiver := function.Signature().Recv()
	if receiver == nil {
		return nil
	}
	t := types.Unalias(receiver.Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	named, _ := t.(*types.Named)
	return named
}

func isInterfaceMethod(function *types.Func) bool {
	receiver := function.Signature().Recv()
	return receiver != nil && types.IsInterface(receiver.Type())
}

// declarationOf goes by name, since an object from export data is not the one
// that checking its source makes.
func (p *program) declarationOf(object types.Object) *declaration {
	if object == nil || object.Pkg() == nil {
		return nil
	}
	if function, ok := object.(*types.Func); ok && receiverOf(function) != nil {
		return p.declarations[object.Pkg().Path()+"."+receiverOf(function).Obj().Name()+"."+object.Name()]
	}
	if function, ok := object.(*types.Func); ok && function.Signature().Recv() == nil {
		object = function.Origin()
	}
	if object.Parent() != object.Pkg().Scope() {
		return nil
	}
	return p.declarations[object.Pkg().Path()+"."+object.Name()]
}

// A reachability finds what may run. A method counts if its type does, and some call
// through an interface has its name.
type reachability struct {
	*program
	queue   []*declaration
	dynamic map[string]bool
	checked []*indexed
	// isWide says that any exported method counts, since the library may call it.
	isWide bool
}

// findReachable starts from the driver. It then adds what else may run: initialization, and what
// the library may call.
func (p *program) findReachable(packages []*indexed) error {
	r := &reachability{program: p, dynamic: map[string]bool{}}
	if err := r.reachFrom(packages, func(d *declaration) bool { return d.file == p.Driver }); err != nil {
		return err
	}
	operations := p.findOperations()
	for _, operation := range operations {
		p.markPoints(operation, operations)
	}
	for _, ix := range r.checked {
		p.reportFaults(ix)
	}
	r.isWide = true
	return r.reachFrom(packages, func(d *declaration) bool { return p.Driver == nil || d.runsAtStartup() })
}

func (r *reachability) reachFrom(packages []*indexed, isRoot func(*declaration) bool) error {
	for _, ix := range packages {
		for _, d := range ix.declarations {
			if isRoot(d) {
				r.reach(d)
			}
		}
	}
	for r.reachMethods(); len(r.queue) > 0; r.reachMethods() {
		for ; len(r.queue) > 0; r.queue = r.queue[1:] {
			if err := r.follow(r.queue[0]); err != nil {
				return err
			}
		}
	}
	return nil
}

// runsAtStartup reports whether d is an init function, or a variable whose value takes a call.
func (d *declaration) runsAtStartup() bool {
	if group, ok := d.Group.(*ast.GenDecl); !ok || group.Tok != token.VAR {
		return d.Key() == "init"
	}
	for n := range ast.Preorder(d.Node) {
		if call, ok := n.(*ast.CallExpr); ok {
			// Leave out a conversion such as (*T)(nil).
			if _, isParenthesized := call.Fun.(*ast.ParenExpr); !isParenthesized || d.Name.Name != "_" {
				return true
			}
		}
	}
	return false
}

func (r *reachability) reach(d *declaration) {
	if d == nil || d.reached || usesCgo(d.file) {
		return
	}
	d.reached, d.isListed, r.queue = true, !r.isWide, append(r.queue, d)
	if spec, ok := d.Node.(*ast.ValueSpec); ok && len(spec.Names) > 1 {
		for _, other := range d.pkg.byFile[d.file] {
			if other.Node == d.Node {
				r.reach(other)
			}
		}
	}
}

func usesCgo(file *File) bool {
	return slices.ContainsFunc(file.Syntax.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
}

func (r *reachability) follow(d *declaration) error {
	if !slices.Contains(r.checked, d.pkg) {
		r.checked = append(r.checked, d.pkg)
		if err := d.pkg.Check(); err != nil {
			return err
		}
	}
	for n := range ast.Preorder(d.Node) {
		id, ok := n.(*ast.Ident)
		if !ok {
			continue
		}
		object := d.pkg.Info.Uses[id]
		if function, ok := object.(*types.Func); ok && isInterfaceMethod(function) {
			r.dynamic[function.Name()] = true
		} else if used := r.declarationOf(object); used != nil {
			d.uses = append(d.uses, used)
			r.reach(used)
		} else if ok && d.isListed && function.Pkg().Path() == "context" && function.Name() != "Background" {
			r.DerivesContexts = true
		}
	}
	return nil
}

// reachMethods adds the methods that interfaces lead to.
func (r *reachability) reachMethods() {
	for _, ix := range r.checked {
		for _, d := range ix.declarations {
			owner := r.declarations[ix.Path+"."+d.Receiver]
			if owner != nil && owner.reached && (r.dynamic[d.Name.Name] || r.isWide && d.Name.IsExported()) {
				r.reach(d)
			}
		}
	}
}

// reportFaults passes on the malformed directives in code that may run. Ignoring
// one could turn a check off.
func (p *program) reportFaults(ix *indexed) {
	for _, fault := range ix.faults {
		holdsFault := func(d *declaration) bool {
			start := d.Node.Pos()
			if d.Doc != nil {
				start = d.Doc.Pos()
			}
			return start <= fault.Comment.Pos() && fault.Comment.Pos() < d.Node.End()
		}
		// One that is in no declaration may have been meant for any in its file.
		concerns := func(d *declaration) bool { return d.reached && holdsFault(d) }
		if !slices.ContainsFunc(ix.declarations, holdsFault) {
			concerns = func(d *declaration) bool {
				return d.reached && d.file.Syntax.FileStart <= fault.Comment.Pos() && fault.Comment.Pos() < d.file.Syntax.FileEnd
			}
		}
		if slices.ContainsFunc(ix.declarations, concerns) {
			p.Faults.Addf(p.fset.Position(fault.Comment.Pos()), "%s", fault.Message)
		}
	}
}
