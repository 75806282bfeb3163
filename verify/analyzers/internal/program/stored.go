package program

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Container returns the map, slice, array or interface that v is taken from, or nil.
func Container(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.Extract:
		switch tuple := v.Tuple.(type) {
		case *ssa.Next:
			return tuple.Iter.(*ssa.Range).X
		case *ssa.Lookup, *ssa.TypeAssert:
			if v.Index == 0 {
				return tuple
			}
		}
	case *ssa.Lookup:
		return v.X
	case *ssa.Index:
		return v.X
	case *ssa.IndexAddr:
		return v.X
	case *ssa.Slice:
		return v.X
	case *ssa.TypeAssert:
		return v.X
	case *ssa.UnOp:
		if element, ok := Loaded(v).(*ssa.IndexAddr); ok {
			return element
		}
	}
	return nil
}

// Holder returns the variable that v, or the container of v, was read from. If that is a field,
// it also returns the struct or the pointer to it.
func (p *Package) Holder(v ssa.Value) (holder Variable, owner ssa.Value) {
	for v = p.Resolve(v); Container(v) != nil; {
		v = p.Resolve(Container(v))
	}
	if from := Loaded(v); from != nil {
		v = p.Resolve(from)
	}
	switch v := v.(type) {
	case *ssa.Field:
		if fields, ok := v.X.Type().Underlying().(*types.Struct); ok {
			return Variable{Object: fields.Field(v.Field).Origin()}, v.X
		}
	case *ssa.FieldAddr:
		return p.Variable(v), v.X
	case *ssa.Global, *ssa.Alloc:
		return p.Variable(v), nil
	}
	return Variable{}, nil
}

// A Stored is a value that is put into a variable, or into a container that this holds.
type Stored struct {
	Value ssa.Value
	At    ssa.Instruction
	// Owner is as for [Package.Holder].
	Owner ssa.Value
}

// Stores returns all that the package puts into a variable.
func (p *Package) Stores(v Variable) []Stored { return p.stores()[v] }

func (p *Package) findStores() map[Variable][]Stored {
	stores := map[Variable][]Stored{}
	note := func(at ssa.Instruction, into ssa.Value, values ...ssa.Value) {
		if holder, owner := p.Holder(into); holder != (Variable{}) {
			for _, value := range values {
				stores[holder] = append(stores[holder], Stored{value, at, owner})
			}
		}
	}
	for instr := range p.Instructions() {
		switch instr := instr.(type) {
		case *ssa.Store:
			// A store through a pointer does not change the variable that holds the pointer.
			if Loaded(p.Resolve(instr.Addr)) == nil {
				note(instr, instr.Addr, instr.Val)
			}
		case *ssa.MapUpdate:
			note(instr, instr.Map, instr.Value, instr.Key)
		}
	}
	return stores
}

// A Target is a function that a stored func or interface value may stand for.
type Target struct {
	// Call has no Instr, and of the arguments only a receiver.
	Call Call
	// Owners are the objects that it was stored in, as the function that names it knows them.
	Owners []Owner
}

// An Owner is an object that keeps a value.
type Owner struct {
	Type  types.Type
	Place Place
}

// Owners returns the objects that may keep a value: the struct whose field it is, and the
// receiver of the method at hand.
func (p *Package) Owners(direct ssa.Value, f *ssa.Function) (owners []Owner) {
	if direct != nil {
		owners = append(owners, Owner{direct.Type(), p.Place(direct)})
	}
	f = Outermost(f)
	// If the field is of another object of the receiver's type, the receiver does not keep it.
	if f.Signature.Recv() != nil && (direct == nil || !types.Identical(direct.Type(), f.Params[0].Type())) {
		owners = append(owners, Owner{f.Params[0].Type(), Place{Root: f.Params[0]}})
	}
	return owners
}

// Targets follows a value back through variables, containers and parameters to the functions that
// the package puts there. With a method's name, it finds that method of the types put there. A
// field stands for itself in every struct of its type. What tests store counts only in tests.
func (p *Package) Targets(v ssa.Value, method string) []Target {
	if v.Parent() == nil {
		return nil
	}
	s := targetSearch{Package: p, method: method, inTest: p.IsTest(v.Parent()), seen: map[ssa.Value]bool{}}
	s.follow(v, nil, false)
	return s.found
}

type targetSearch struct {
	*Package
	method string
	inTest bool
	seen   map[ssa.Value]bool
	found  []Target
}

// mostFollowed ends the search for a value that comes from all over the package.
const mostFollowed = 200

func (s *targetSearch) follow(v ssa.Value, owners []Owner, isStored bool) {
	if call := s.named(v); call.Func != nil || call.Body != nil {
		s.found = append(s.found, Target{call, owners})
		return
	}
	v = s.Resolve(v)
	if s.seen[v] || len(s.seen) == mostFollowed {
		return
	}
	s.seen[v] = true
	var sources []ssa.Value
	switch v := v.(type) {
	case *ssa.Parameter:
		// Otherwise each caller has its own, and may hold different locks.
		if isStored {
			s.followCallers(v, owners)
		}
	case *ssa.Phi:
		sources = v.Edges
	case *ssa.MakeMap, *ssa.MakeSlice:
		sources = appendContents(nil, v)
	case *ssa.Call:
		if call := s.Call(v); call.IsBuiltin("append") || call.Is("slices.Clone", "maps.Clone") {
			sources = call.Args
		}
	default:
		if container := Container(v); container != nil {
			sources = []ssa.Value{container}
		} else {
			s.followStores(v, owners, isStored)
		}
	}
	for _, source := range sources {
		s.follow(source, owners, isStored)
	}
}

func (s *targetSearch) named(v ssa.Value) Call {
	if s.method == "" {
		return s.Callee(v)
	}
	call, _ := s.Method(v, s.method)
	return call
}

func (s *targetSearch) followStores(v ssa.Value, owners []Owner, isStored bool) {
	holder, _ := s.Holder(v)
	for _, stored := range s.Stores(holder) {
		f := stored.At.Parent()
		switch {
		case !s.mayBeRead(stored, v, holder):
		case holder.Local != nil:
			s.follow(stored.Value, owners, isStored)
		case isStored:
			// It is copied from one object to another, which says nothing of the first.
			s.follow(stored.Value, nil, true)
		default:
			s.follow(stored.Value, s.Owners(stored.Owner, f), true)
		}
	}
}

// mayBeRead reports whether a read of a variable may see what a store puts there.
func (s *targetSearch) mayBeRead(stored Stored, read ssa.Value, holder Variable) bool {
	f := stored.At.Parent()
	// This is how a function is wrapped: it is read, and its wrapper takes its place.
	if load, ok := read.(*ssa.UnOp); ok && holder.Local == nil && load.Parent() == f && !Reaches(stored.At, load, nil) {
		return false
	}
	if !s.IsTest(f) {
		return true
	}
	// Each test puts its own stand-in into the product's fields.
	isTestsOwn := holder.Object == nil || InTest(f.Prog.Fset, holder.Object.Pos())
	return s.inTest && (isTestsOwn || read.Parent() != nil && Outermost(read.Parent()) == Outermost(f))
}

func (s *targetSearch) followCallers(param *ssa.Parameter, owners []Owner) {
	f := param.Parent()
	i := slices.Index(f.Params, param)
	for _, use := range s.Uses(f) {
		if i >= len(use.Call.Args) || s.IsTest(use.At.Parent()) && !s.inTest {
			continue
		}
		var outer []Owner
		for _, owner := range owners {
			if place := s.InCaller(f, owner.Place, use); place != (Place{}) {
				outer = append(outer, Owner{owner.Type, place})
			}
		}
		s.follow(use.Call.Args[i], outer, true)
	}
}
