package locks

import (
	"cmp"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/effects"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A Class is a lock's declaration: a field stands for that field in every struct of
// its type. It is zero if the lock came as a bare pointer.
type Class struct {
	// Scope is the package, and for a local variable its place too.
	Scope string
	Name  string
	// Exposed reports that other packages can name it.
	Exposed bool
}

// lockingOf is as in package primitive, but only for locks known not to be re-entrant.
// Any other type's Lock is followed like any call.
func (a *analyzer) lockingOf(fn *types.Func) primitive.Locking {
	if fn == nil || fn.Pkg() == nil || fn.Pkg().Path() != "sync" && !a.notes.Usage(fn).Description().IsMutex {
		return 0
	}
	// Only a lock that lets writers starve can let a reader in twice.
	if usage := a.notes.Usage(fn); usage.Description().HasReaders && !usage.Fair {
		return 0
	}
	return primitive.LockingOf(fn)
}

func (a *analyzer) classOf(lock ssa.Value) Class {
	lock = a.Resolve(lock)
	if from := program.Loaded(lock); from != nil {
		lock = a.Resolve(from)
	}
	switch v := lock.(type) {
	case *ssa.IndexAddr:
		return a.classOf(v.X)
	case *ssa.Global:
		return Class{v.Pkg.Pkg.Path(), v.Name(), v.Object() != nil && v.Object().Exported()}
	case *ssa.Alloc:
		return Class{Scope: a.pass.Pkg.Path() + " " + effects.Place(a.pass.Fset, v.Pos()), Name: program.Variable{Local: v}.Name()}
	case *ssa.FieldAddr:
		return a.classOfField(v)
	}
	return Class{}
}

func (a *analyzer) classOfField(address *ssa.FieldAddr) Class {
	field := program.Field(address)
	if field == nil {
		return Class{}
	}
	owner := a.Declaring(annotated.TypeName(address.X.Type()))
	// A type that only wraps a lock, and a Cond, stand for many unrelated ones.
	fields := address.X.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Struct)
	if owner == nil || fields.NumFields() == 1 || owner.Pkg().Path() == "sync" {
		if outer := a.classOf(address.X); outer != (Class{}) && (owner == nil || !isLocal(a.Resolve(address.X))) {
			if !field.Embedded() {
				outer.Name += "." + field.Name()
			}
			return outer
		}
	}
	if owner == nil || owner.Pkg().Path() == "sync" {
		return Class{}
	}
	return Class{owner.Pkg().Path(), owner.Name() + "." + field.Name(), field.Exported()}
}

func isLocal(v ssa.Value) bool {
	_, ok := v.(*ssa.Alloc)
	return ok
}

// Name is how messages refer to the lock that a call takes.
func Name(p *program.Package, taker program.Call, class Class) string {
	name := cmp.Or(class.Name, "the lock")
	if taker.Func != nil && primitive.LockingOf(taker.Func) != 0 {
		return p.Subject(taker, name)
	}
	return name
}
