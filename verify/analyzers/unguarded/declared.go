package unguarded

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// checkDeclared holds an access to the guard that its field declares. It reports whether there is one.
func (c checker) checkDeclared(a guards.Access) bool {
	for field, _ := a.Address.(*ssa.FieldAddr); field != nil; field, _ = c.Resolve(field.X).(*ssa.FieldAddr) {
		name := c.Notes.Guard(program.Field(field))
		if name == "" {
			continue
		}
		s := search{checker: c, location: a.Location, isGuard: c.declaredGuard(field, name), isStrict: true, needsWriteLock: a.Writes}
		if found := s.from(a.Instruction, c.Place(field.X)); found.verdict == exposed && c.isFirst(a, found.at) {
			c.findings.Reportf(c.Pos(found.at), "%s without %s, which its declaration says guards it; hold that lock, for writing if you write", c.subject(a, found.at), name)
		}
		return true
	}
	return false
}

// declaredGuard recognizes a lock by its place in the object, or failing that by its declaration.
func (c checker) declaredGuard(field *ssa.FieldAddr, name string) func(locks.Hold, program.Place) bool {
	owner, pkg := annotated.TypeName(field.X.Type()), program.Field(field).Pkg()
	sibling, _, _ := types.LookupFieldOrMethod(field.X.Type(), true, pkg, name)
	class := name
	if sibling != nil && owner != nil {
		class = owner.Name() + "." + name
	}
	// A Cond stands for its mutex, which the package may know by another name.
	isCond := sibling != nil && strings.HasSuffix(sibling.Type().String(), "sync.Cond")
	return func(h locks.Hold, object program.Place) bool {
		if sibling != nil && object != (program.Place{}) && (h.Place.Within(object.Then("."+name)) || isCond && h.Place.Within(object)) {
			return true
		}
		return h.Class.Scope == pkg.Path() && strings.HasPrefix(h.Class.Name+".", class+".") && (sibling == nil || !isOfAnother(h, object))
	}
}

// isOfAnother reports whether a lock and an object are reached from different parameters of one type.
func isOfAnother(h locks.Hold, object program.Place) bool {
	locked, isParameter := h.Place.Root.(*ssa.Parameter)
	accessed, isOneToo := object.Root.(*ssa.Parameter)
	return isParameter && isOneToo && locked != accessed && object.Path == "" && types.Identical(locked.Type(), accessed.Type())
}
