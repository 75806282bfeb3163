package annotated

import "go/types"

// guard is the fact that holds other packages to the mutex that a field declares.
type guard struct{ Name string }

func (*guard) AFact()           {}
func (g *guard) String() string { return "guarded by " + g.Name }

// Guard returns the name of the mutex that a field declares, or "". field may be nil.
func (p *Package) Guard(field *types.Var) string {
	if g := p.guards[field]; g != nil {
		return g.Name
	}
	return ""
}

// HasGuards reports whether the package can see any field that declares its mutex.
func (p *Package) HasGuards() bool { return len(p.guards) > 0 }
