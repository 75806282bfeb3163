package program

import (
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A Place names a value by the way to it, so that two mentions of s.conn.mu come out
// equal. It assumes that what the way leads through has not changed between them.
type Place struct {
	// Root is nil if Path starts with a package-level variable, or is a constant.
	Root ssa.Value
	// Path has ".f" for a field's address, "[i]" for an element's, and "*" for a load.
	Path string
	// Index is the value for a "[?]" in Path.
	Index ssa.Value
}

// Within reports whether the way to p leads through outer.
func (p Place) Within(outer Place) bool {
	rest, ok := strings.CutPrefix(p.Path, outer.Path)
	return ok && p.Root == outer.Root && (outer.Index == nil || outer.Index == p.Index) && (rest == "" || strings.ContainsAny(rest[:1], ".[*"))
}

// Then extends the way.
func (p Place) Then(path string) Place {
	p.Path += path
	return p
}

// IsConstant reports whether p names a constant.
func (p Place) IsConstant() bool { return p.Root == nil && strings.HasPrefix(p.Path, "=") }

// IsMadeIn reports whether p means something new each time that block runs.
func (p Place) IsMadeIn(block *ssa.BasicBlock) bool {
	return blockOf(p.Root) == block || blockOf(p.Index) == block
}

func blockOf(v ssa.Value) *ssa.BasicBlock {
	if instr, ok := v.(ssa.Instruction); ok {
		return instr.Block()
	}
	return nil
}

// Resolve looks through conversions that keep a value's identity, and through
// variables that only ever hold one value.
func (p *Package) Resolve(v ssa.Value) ssa.Value {
	for next := p.sameAs(v); next != nil; next = p.sameAs(v) {
		v = next
	}
	return v
}

// sameAs takes one step of [Package.Resolve], or returns nil.
func (p *Package) sameAs(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.ChangeType:
		return v.X
	case *ssa.ChangeInterface:
		return v.X
	case *ssa.MakeInterface:
		return v.X
	case *ssa.Convert:
		if IsPointer(v.Type()) && IsPointer(v.X.Type()) {
			return v.X
		}
	case *ssa.FreeVar:
		return p.bindings[v]
	case *ssa.UnOp:
		if v.Op == token.MUL {
			variable, _ := p.Resolve(v.X).(*ssa.Alloc)
			return p.cells[variable]
		}
	}
	return nil
}

// IsPointer reports whether t is a pointer, safe or not.
func IsPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok || t.Underlying() == types.Typ[types.UnsafePointer]
}

// Place names v. In a function literal, the root may belong to a function around it.
func (p *Package) Place(v ssa.Value) Place {
	switch v := p.Resolve(v).(type) {
	case *ssa.Const:
		if v.Value == nil {
			return Place{Path: "=nil"}
		}
		return Place{Path: "=" + v.Value.ExactString()}
	case *ssa.Global:
		return Place{Path: "<" + v.String() + ">"}
	case *ssa.FieldAddr:
		if field := Field(v); field != nil {
			return p.Place(v.X).Then("." + field.Name())
		}
	case *ssa.Field:
		if fields, ok := v.X.Type().Underlying().(*types.Struct); ok {
			whole := p.Place(v.X)
			whole.Path = strings.TrimSuffix(whole.Path, "*")
			return whole.Then("." + fields.Field(v.Field).Name() + "*")
		}
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return p.Place(v.X).Then("*")
		}
	case *ssa.IndexAddr:
		array, index := p.Place(v.X), p.Resolve(v.Index)
		if constant, ok := index.(*ssa.Const); ok {
			return array.Then("[" + constant.Value.String() + "]")
		} else if array.Index == nil {
			array.Index = index
			return array.Then("[?]")
		}
	}
	return Place{Root: p.Resolve(v)}
}

// Field returns the declaration of the field, or nil if its struct is a type parameter's.
func Field(address *ssa.FieldAddr) *types.Var {
	if pointer, ok := address.X.Type().Underlying().(*types.Pointer); ok {
		if fields, ok := pointer.Elem().Underlying().(*types.Struct); ok {
			return fields.Field(address.Field).Origin()
		}
	}
	return nil
}

// A Variable is a field in any struct of its type, a package-level variable, or a
// local one. An array or a slice stands for its elements.
type Variable struct {
	Object  *types.Var
	Local   *ssa.Alloc
	Element bool
}

// Variable returns what an address is that of. It is zero if that is unknown.
func (p *Package) Variable(address ssa.Value) Variable {
	switch v := p.Resolve(address).(type) {
	case *ssa.FieldAddr:
		return Variable{Object: Field(v)}
	case *ssa.Global:
		object, _ := v.Object().(*types.Var)
		return Variable{Object: object}
	case *ssa.Alloc:
		return Variable{Local: v}
	case *ssa.IndexAddr:
		array := p.Resolve(v.X)
		if from := Loaded(array); from != nil {
			array = from
		}
		if whole := p.Variable(array); whole != (Variable{}) && !whole.Element {
			whole.Element = true
			return whole
		}
	}
	return Variable{}
}

// Name is the variable's name in the source.
func (v Variable) Name() string {
	name := "this location"
	if v.Object != nil {
		name = v.Object.Name()
	} else if v.Local != nil && token.IsIdentifier(v.Local.Comment) && v.Local.Comment != "new" && v.Local.Comment != "complit" {
		name = v.Local.Comment
	}
	if v.Element {
		return "an element of " + name
	}
	return name
}

// Loaded returns the address that v was plainly read from, or nil.
func Loaded(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		return load.X
	}
	return nil
}

// Base returns the pointer to the object that an address is inside.
func (p *Package) Base(address ssa.Value) ssa.Value {
	switch v := p.Resolve(address).(type) {
	case *ssa.FieldAddr:
		return p.Base(v.X)
	case *ssa.IndexAddr:
		return p.Base(v.X)
	default:
		return v
	}
}

// A Ref is a [Place] as a function's summary gives it, in terms of its parameters.
type Ref struct {
	// Param counts from 1, and the receiver is first. It is 0 for a package-level
	// variable, or one that a literal has captured.
	Param int
	Path  string
	outer ssa.Value
}

// mostLoads keeps summaries of linked structures small.
const mostLoads = 3

// RefTo returns how the callers of f can name a place, if they can.
func RefTo(f *ssa.Function, place Place) (Ref, bool) {
	if place.Index != nil || place == (Place{}) || strings.Count(place.Path, "*") > mostLoads {
		return Ref{}, false
	}
	if place.Root == nil || place.Root.Parent() != f {
		return Ref{Path: place.Path, outer: place.Root}, true
	}
	for i, param := range f.Params {
		if param == place.Root {
			return Ref{Param: i + 1, Path: place.Path}, true
		}
	}
	return Ref{}, false
}

// At returns what a callee's Ref means at a call. It is zero if that is unknown.
func (p *Package) At(call Call, ref Ref) Place {
	switch {
	case ref.Param == 0:
		return Place{Root: ref.outer, Path: ref.Path}
	case ref.Param > len(call.Args):
		return Place{}
	}
	if argument := p.Place(call.Args[ref.Param-1]); ref.Path == "" || !argument.IsConstant() {
		return argument.Then(ref.Path)
	}
	return Place{}
}

// InCaller returns what a place in a function means where that is used. It is zero if that is unknown.
func (p *Package) InCaller(f *ssa.Function, place Place, use Use) Place {
	if ref, ok := RefTo(f, place); ok {
		return p.At(use.Call, ref)
	}
	return Place{}
}

// Holds returns the one value that a variable ever has, or nil.
func (p *Package) Holds(variable *ssa.Alloc) ssa.Value { return p.cells[variable] }
