// Package guards lists a package's plain accesses to fields and package-level variables, for the
// checks that ask which lock guards each. It reports nothing itself.
package guards

import (
	"go/types"
	"reflect"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// Analyzer's result is for [Of].
var Analyzer = &analysis.Analyzer{
	Name:       "guards",
	Doc:        "list the plain accesses to fields and package-level variables",
	Requires:   []*analysis.Analyzer{locks.Analyzer, program.Analyzer},
	ResultType: reflect.TypeFor[func() *Package](),
	Run: func(pass *analysis.Pass) (any, error) {
		return sync.OnceValue(func() *Package { return build(program.Of(pass), locks.Of(pass)) }), nil
	},
}

// Of returns the accesses of a pass that requires [Analyzer], and so builds the package's SSA form.
func Of(pass *analysis.Pass) *Package { return pass.ResultOf[Analyzer].(func() *Package)() }

// A Package holds the accesses of one package.
type Package struct {
	*program.Package
	Locks *locks.Package
	// Locations are in the order of their first access.
	Locations  []Location
	ByLocation map[Location][]Access
	ByFunction map[*ssa.Function][]Access
}

// A Location is a field in any struct of one type, or a package-level variable.
type Location struct {
	// Owner is the variable, or the innermost named struct around the field that has a lock, or
	// else the outermost.
	Owner types.Object
	Path  string
	Part  Part
}

// A Part tells a variable from what it refers to.
type Part uint8

const (
	Itself Part = iota
	// Contents are those of a map, or of a container from the standard library.
	Contents
	// Elements are those of a slice or an array. Each may have its own goroutine.
	Elements
)

// Name is how messages refer to the location.
func (l Location) Name() string {
	name := l.Owner.Name() + l.Path
	if l.Part == Elements {
		return "an element of " + name
	}
	return name
}

// An Access is a plain read or write.
type Access struct {
	ssa.Instruction
	Location
	// Object is the address of the location's owner.
	Object program.Place
	// Address is that of the field or the variable.
	Address ssa.Value
	Writes  bool
}

// Verb says what the access does.
func (a Access) Verb() string {
	if a.Writes {
		return "written"
	}
	return "read"
}

func build(code *program.Package, held *locks.Package) *Package {
	p := &Package{Package: code, Locks: held, ByLocation: map[Location][]Access{}, ByFunction: map[*ssa.Function][]Access{}}
	var wholes []Access
	for instr := range code.Instructions() {
		if a, ok := p.accessOf(instr); ok {
			p.add(a)
			if _, isStruct := pointee(a.Address.Type()).(*types.Struct); isStruct && a.Part == Itself && a.Path != "" {
				wholes = append(wholes, a)
			}
		}
	}
	// To copy a struct is to access each of its fields.
	for _, whole := range wholes {
		for field := range pointee(whole.Address.Type()).(*types.Struct).Fields() {
			part := whole
			part.Path += "." + field.Name()
			if p.ByLocation[part.Location] != nil {
				p.add(part)
			}
		}
	}
	return p
}

func (p *Package) add(a Access) {
	if p.ByLocation[a.Location] == nil {
		p.Locations = append(p.Locations, a.Location)
	}
	p.ByLocation[a.Location] = append(p.ByLocation[a.Location], a)
	p.ByFunction[a.Parent()] = append(p.ByFunction[a.Parent()], a)
}

// Within reports whether matches is true of an access in f, or in what f calls to some depth.
func (p *Package) Within(f *ssa.Function, depth int, matches func(Access) bool) bool {
	return f != nil && (slices.ContainsFunc(p.ByFunction[f], matches) || depth > 0 && program.Any(program.Instructions(f), func(instr ssa.Instruction) bool {
		call := p.Call(instr)
		if inner, ok := p.Inlined(call); ok {
			call = inner
		}
		return call.Runs() && p.Within(call.Body, depth-1, matches)
	}))
}

// IsOwnLock reports whether a lock is part of the object that is accessed. Any package-level lock
// is, for a package-level variable.
func IsOwnLock(h locks.Hold, a Access) bool {
	if _, isVariable := a.Owner.(*types.Var); isVariable {
		return h.Place.Root == nil && h.Place.Path != ""
	}
	rest, _ := strings.CutPrefix(h.Place.Path, a.Object.Path)
	return h.Place != (program.Place{}) && h.Place.Within(a.Object) && strings.Count(strings.TrimSuffix(strings.TrimSuffix(rest, "*"), "*.L"), "*") == 0
}
