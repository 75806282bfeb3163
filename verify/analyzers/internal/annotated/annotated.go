// Package annotated resolves a package's directives to the objects that they
// describe. It reports nothing: what cannot be resolved is left out, for the
// directives check to explain.
package annotated

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
)

// Analyzer's result is a *[Package].
var Analyzer = &analysis.Analyzer{
	Name:       "annotated",
	Doc:        "resolve concgen directives",
	Run:        run,
	ResultType: reflect.TypeFor[*Package](),
	FactTypes:  []analysis.Fact{new(marks), new(Usage), new(guard)},
}

// Of returns the result of [Analyzer], which the pass must require.
func Of(pass *analysis.Pass) *Package { return pass.ResultOf[Analyzer].(*Package) }

// A Package is what the directives of one package declare.
type Package struct {
	Annotations []annotation.Annotation
	Faults      []annotation.Fault
	Operations  []*Operation
	Points      []*Point
	// Info holds the types of the expressions inside directives.
	Info *types.Info

	structures map[*types.TypeName]*Structure // handles too
	points     map[ast.Stmt][]*Point
	bounded    map[ast.Node]bool
	marks      map[types.Object]*marks // imported ones too
	usages     map[*types.Func]Usage   // likewise
	guards     map[types.Object]*guard // likewise
}

// A Structure is a type with a concgen:type directive.
type Structure struct {
	annotation.Annotation
	Object     *types.TypeName
	Operations []*Operation // its own and its handles'
}

// An Operation is a method with a concgen:op directive.
type Operation struct {
	annotation.Annotation
	Func      *types.Func
	Owner     *Structure
	Model     structure.Operation
	Guarantee contract.Progress // its own, or else its type's
}

// marks is the fact that lets a scheme live in another package than its users.
type marks struct {
	Verbs   []annotation.Verb
	TagBits int
}

func (*marks) AFact()           {}
func (m *marks) String() string { return fmt.Sprint(m.Verbs) }

var schemeFunctions = []annotation.Verb{
	annotation.Allocate, annotation.Protect, annotation.Enter,
	annotation.Exit, annotation.Retire, annotation.Reclaim,
}

func run(pass *analysis.Pass) (any, error) {
	p := &Package{
		structures: map[*types.TypeName]*Structure{},
		points:     map[ast.Stmt][]*Point{},
		bounded:    map[ast.Node]bool{},
		marks:      map[types.Object]*marks{},
		guards:     map[types.Object]*guard{},
		usages:     map[*types.Func]Usage{},
		Info: &types.Info{
			Types:      map[ast.Expr]types.TypeAndValue{},
			Defs:       map[*ast.Ident]types.Object{},
			Uses:       map[*ast.Ident]types.Object{},
			Selections: map[*ast.SelectorExpr]*types.Selection{},
			Instances:  map[*ast.Ident]types.Instance{},
		},
	}
	for _, file := range pass.Files {
		annotations, faults := annotation.Scan(pass.Fset, file)
		p.Annotations = append(p.Annotations, annotations...)
		p.Faults = append(p.Faults, faults...)
	}
	for _, a := range p.Annotations {
		if statement, ok := a.Target.(ast.Stmt); a.Verb == annotation.Bounded {
			p.bounded[statement] = true
		} else if ok {
			p.addPoint(pass, a)
		}
		for _, object := range Objects(pass.TypesInfo, a) {
			p.addDeclaration(a, object)
		}
	}
	p.resolveHandles(pass)
	p.resolveOperations(pass)
	for object, m := range p.marks {
		pass.ExportObjectFact(object, m)
	}
	for field, g := range p.guards {
		pass.ExportObjectFact(field, g)
	}
	p.exportUsages(pass)
	for _, fact := range pass.AllObjectFacts() {
		switch content := fact.Fact.(type) {
		case *marks:
			p.marks[fact.Object] = content
		case *guard:
			p.guards[fact.Object] = content
		case *Usage:
			p.usages[fact.Object.(*types.Func)] = *content
		}
	}
	return p, nil
}

// Objects lists what the target of an annotation declares.
func Objects(info *types.Info, a annotation.Annotation) []types.Object {
	var names []*ast.Ident
	switch target := a.Target.(type) {
	case *ast.TypeSpec:
		names = append(names, target.Name)
	case *ast.FuncDecl:
		names = append(names, target.Name)
	case *ast.ValueSpec:
		names = target.Names
	case *ast.Field:
		names = target.Names
		if len(names) == 0 {
			ast.Inspect(target.Type, func(n ast.Node) bool {
				if name, ok := n.(*ast.Ident); ok {
					names = append(names, name) // one of them defines the embedded field
				}
				return true
			})
		}
	}
	var objects []types.Object
	for _, name := range names {
		if object := info.Defs[name]; object != nil {
			objects = append(objects, object)
		}
	}
	return objects
}

func (p *Package) addDeclaration(a annotation.Annotation, object types.Object) {
	switch {
	case a.Verb == annotation.Type:
		if name := object.(*types.TypeName); p.structures[name] == nil {
			p.structures[name] = &Structure{Annotation: a, Object: name}
		}
	case a.Verb == annotation.GuardedBy:
		p.guards[object] = &guard{a.Name}
	case a.Verb == annotation.Node, a.Verb == annotation.Header, a.Verb == annotation.Tagged,
		slices.Contains(schemeFunctions, a.Verb):
		m := cmp.Or(p.marks[object], &marks{})
		m.Verbs = append(m.Verbs, a.Verb)
		m.TagBits = a.Number
		p.marks[object] = m
	}
}

func (p *Package) resolveHandles(pass *analysis.Pass) {
	for _, a := range p.Annotations {
		if a.Verb != annotation.Handle {
			continue
		}
		named, _ := pass.Pkg.Scope().Lookup(a.Name).(*types.TypeName)
		for _, object := range Objects(pass.TypesInfo, a) {
			handle := object.(*types.TypeName)
			if s := p.structures[named]; s != nil && s.Object == named && p.structures[handle] == nil {
				p.structures[handle] = s
			}
		}
	}
}

func (p *Package) resolveOperations(pass *analysis.Pass) {
	for _, a := range p.Annotations {
		if a.Verb != annotation.Op {
			continue
		}
		for _, object := range Objects(pass.TypesInfo, a) {
			fn := object.(*types.Func)
			owner := p.OwnerOf(fn)
			if owner == nil || p.Operation(fn) != nil {
				continue
			}
			if model, ok := owner.Structure.Description().Operation(a.Name); ok {
				op := &Operation{a, fn, owner, model, cmp.Or(a.Progress, owner.Progress)}
				p.Operations = append(p.Operations, op)
				owner.Operations = append(owner.Operations, op)
			}
		}
	}
}

// Operation returns the operation that fn performs, or nil.
func (p *Package) Operation(fn *types.Func) *Operation {
	for _, op := range p.Operations {
		if op.Func == fn {
			return op
		}
	}
	return nil
}

// StructureOf returns the structure that t is, points to or is a handle on, or nil.
func (p *Package) StructureOf(t types.Type) *Structure { return p.structures[TypeName(t)] }

// OwnerOf returns the structure of fn's receiver, or nil.
func (p *Package) OwnerOf(fn *types.Func) *Structure {
	if receiver := fn.Signature().Recv(); receiver != nil {
		return p.StructureOf(receiver.Type())
	}
	return nil
}

// Is reports whether a function of this package or another carries the verb.
func (p *Package) Is(fn *types.Func, verb annotation.Verb) bool {
	return fn != nil && p.has(fn.Origin(), verb)
}

// InScheme reports whether fn is one of the words of a reclamation scheme.
func (p *Package) InScheme(fn *types.Func) bool { return fn != nil && p.marks[fn.Origin()] != nil }

// HasExit reports whether fn is a method of a type that also has an exit.
func (p *Package) HasExit(fn *types.Func) bool {
	receiver := fn.Signature().Recv()
	if receiver == nil {
		return false
	}
	for method := range types.NewMethodSet(receiver.Type()).Methods() {
		if p.Is(method.Obj().(*types.Func), annotation.Exit) {
			return true
		}
	}
	return false
}

// IsBounded reports whether a directive says why a loop ends.
func (p *Package) IsBounded(loop *ast.ForStmt) bool { return p.bounded[loop] }

// IsNode reports whether t is a node type or points to one.
func (p *Package) IsNode(t types.Type) bool { return p.has(TypeName(t), annotation.Node) }

// UsesSchemes reports whether the package can see any part of a reclamation scheme.
func (p *Package) UsesSchemes() bool { return len(p.marks) > 0 }

// IsHeader reports whether t is a header type or points to one.
func (p *Package) IsHeader(t types.Type) bool { return p.has(TypeName(t), annotation.Header) }

// TagBits returns the width of a field's tag, or zero if it has none.
func (p *Package) TagBits(field *types.Var) int {
	if m := p.marks[field.Origin()]; m != nil {
		return m.TagBits
	}
	return 0
}

func (p *Package) has(object types.Object, verb annotation.Verb) bool {
	m := p.marks[object]
	return m != nil && slices.Contains(m.Verbs, verb)
}
