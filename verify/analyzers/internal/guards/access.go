package guards

import (
	"go/types"
	"regexp"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// An Effect is what one instruction does to memory.
type Effect struct {
	// On is an address, or for [Contents] the map or the container.
	On     ssa.Value
	Part   Part
	Writes bool
}

// EffectOf returns what instr reads or writes. On is nil if that is nothing.
func EffectOf(p *program.Package, instr ssa.Instruction) Effect {
	switch instr := instr.(type) {
	case *ssa.Store:
		return Effect{instr.Addr, Itself, true}
	case *ssa.UnOp:
		return Effect{program.Loaded(instr), Itself, false}
	case *ssa.MapUpdate:
		return Effect{instr.Map, Contents, true}
	case *ssa.Lookup:
		return onMap(instr.X, false)
	case *ssa.Range:
		return onMap(instr.X, false)
	case *ssa.Call:
		return effectOfCall(p, p.Call(instr))
	}
	return Effect{}
}

func onMap(v ssa.Value, writes bool) Effect {
	if _, ok := v.Type().Underlying().(*types.Map); !ok {
		return Effect{}
	}
	return Effect{v, Contents, writes}
}

// changes lists the methods that change each container of the standard library.
var changes = map[string]*regexp.Regexp{
	"container/list.List": regexp.MustCompile(`^(Init|Insert|Move|Push|Remove)`),
	"bytes.Buffer":        regexp.MustCompile(`^(Grow|Next|Read|Reset|Truncate|Unread|Write)`),
	"strings.Builder":     regexp.MustCompile(`^(Grow|Reset|Write)`),
	"math/rand.Rand":      regexp.MustCompile(``),
	"math/rand/v2.Rand":   regexp.MustCompile(``),
}

func effectOfCall(p *program.Package, call program.Call) Effect {
	switch {
	case len(call.Args) == 0:
		return Effect{}
	case call.IsBuiltin("delete"), call.IsBuiltin("clear"), call.Is("maps.Copy", "maps.DeleteFunc"):
		return onMap(call.Args[0], true)
	case call.IsBuiltin("len"), call.Is("maps.Clone"):
		return onMap(call.Args[0], false)
	case call.Is("container/heap.Push", "container/heap.Pop", "container/heap.Fix", "container/heap.Remove"):
		return Effect{p.Resolve(call.Args[0]), Contents, true}
	case call.Is("sort.Slice", "sort.SliceStable", "sort.Ints", "sort.Strings", "sort.Float64s", "slices.Sort", "slices.SortFunc", "slices.SortStableFunc", "slices.Reverse"):
		return Effect{p.Resolve(call.Args[0]), Elements, true}
	case call.Func == nil || call.Func.Signature().Recv() == nil || call.Body != nil:
		return Effect{}
	}
	if name := annotated.TypeName(call.Args[0].Type()); name != nil && name.Pkg() != nil && name.Pkg() != p.Types {
		if methods := changes[name.Pkg().Path()+"."+name.Name()]; methods != nil {
			return Effect{call.Args[0], Contents, methods.MatchString(call.Func.Name())}
		}
	}
	return Effect{}
}

func (p *Package) accessOf(instr ssa.Instruction) (Access, bool) {
	effect := EffectOf(p.Package, instr)
	if effect.On == nil {
		return Access{}, false
	}
	a := Access{Instruction: instr, Address: p.Resolve(effect.On), Writes: effect.Writes}
	a.Part = effect.Part
	if element, ok := a.Address.(*ssa.IndexAddr); ok {
		a.Address, a.Part = p.Resolve(element.X), Elements
	}
	if from := program.Loaded(a.Address); from != nil && a.Part != Itself {
		a.Address = p.Resolve(from)
	}
	return a, p.locate(&a)
}

// locate follows an address out through the structs around it.
func (p *Package) locate(a *Access) bool {
	path := ""
	for address := a.Address; ; {
		switch v := address.(type) {
		case *ssa.Global:
			if variable, ok := v.Object().(*types.Var); ok {
				a.Owner, a.Path, a.Object = variable, path, p.Place(v)
			}
			return a.Owner != nil
		case *ssa.FieldAddr:
			field := program.Field(v)
			if field == nil {
				return false
			}
			path, address = "."+field.Name()+path, p.Resolve(v.X)
			if name := p.Declaring(annotated.TypeName(v.X.Type())); name != nil {
				a.Owner, a.Path, a.Object = name, path, p.Place(address)
				if HasLock(name.Type()) {
					return true
				}
			}
		default:
			return a.Owner != nil
		}
	}
}

// HasLock reports whether t is a struct with a mutex or a Cond among its fields, or theirs.
func HasLock(t types.Type) bool {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		return false
	}
	for field := range fields.Fields() {
		if annotated.IsLock(field.Type()) || HasLock(field.Type()) && (field.Embedded() || annotated.TypeName(field.Type()) == nil) {
			return true
		}
	}
	return false
}

func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem().Underlying()
	}
	return nil
}
