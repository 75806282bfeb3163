package program

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
)

// Waits reports whether instr may order what follows it after another goroutine's
// work. A sleep does not.
func (p *Package) Waits(instr ssa.Instruction) bool { return p.waits(instr, 2) }

func (p *Package) waits(instr ssa.Instruction, depth int) bool {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	case *ssa.Select, *ssa.Send:
		return true
	case *ssa.Call:
		call := p.Call(instr)
		if call.Func != nil && (call.Func.Name() == "Wait" || primitive.Wait(call.Func) != "" && !call.Is("time.Sleep")) || call.Is("(*testing.B).RunParallel") {
			return true
		}
		return call.Body != nil && depth > 0 && Any(Instructions(call.Body), func(inner ssa.Instruction) bool { return p.waits(inner, depth-1) })
	}
	return false
}

// IsMade reports whether v points to an object that its function has allocated, itself or
// through a constructor in the package. v may be nil.
func (p *Package) IsMade(v ssa.Value) bool { return p.isMade(v, 3) }

func (p *Package) isMade(v ssa.Value, depth int) bool {
	if first, ok := v.(*ssa.Extract); ok && first.Index == 0 {
		v = first.Tuple
	}
	switch v := v.(type) {
	case *ssa.Alloc:
		// A variable that holds a pointer or a copy says nothing about where that leads.
		return !slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
			store, ok := user.(*ssa.Store)
			return ok && store.Addr == v && !p.isLiteral(store.Val)
		})
	case *ssa.MakeSlice:
		return true
	case *ssa.Call:
		f := p.Call(v).Body
		return f != nil && depth > 0 && !Any(Instructions(f), func(instr ssa.Instruction) bool {
			exit, ok := instr.(*ssa.Return)
			if !ok || exit.Block() == f.Recover {
				return false
			}
			result := p.Resolve(Returned(exit, 0))
			return !p.Place(result).IsConstant() && !p.isMade(result, depth-1)
		})
	}
	return false
}

// isLiteral reports whether a value is a zero, or a composite literal.
func (p *Package) isLiteral(v ssa.Value) bool {
	_, isZero := v.(*ssa.Const)
	literal, _ := Loaded(v).(*ssa.Alloc)
	return isZero && !IsPointer(v.Type()) || literal != nil && literal.Comment == "complit"
}

// IsNew reports whether an address is in an object that its function has just made, or
// been given by a caller that has, and has not yet shown to another goroutine.
func (p *Package) IsNew(address ssa.Value, at ssa.Instruction) bool {
	return p.isNew(p.Place(address).Root, at, 3)
}

// IsUnshared is like [Package.IsNew], for the root of a place.
func (p *Package) IsUnshared(root ssa.Value, at ssa.Instruction) bool { return p.isNew(root, at, 3) }

func (p *Package) isNew(root ssa.Value, at ssa.Instruction, depth int) bool {
	if root == nil || depth == 0 {
		return false
	}
	if f := at.Parent(); root.Parent() != f {
		return p.everyUse(f, func(use Use) bool { return p.isNew(root, use.At, depth) })
	}
	if param, ok := root.(*ssa.Parameter); ok {
		i := slices.Index(root.Parent().Params, param)
		return !p.IsOpen(root.Parent()) && p.everyUse(root.Parent(), func(use Use) bool {
			return i < len(use.Call.Args) && p.isNew(p.Place(use.Call.Args[i]).Root, use.At, depth-1)
		})
	}
	_, isVariable := root.(*ssa.Alloc)
	return (isVariable || p.IsMade(root)) && !Any(Instructions(at.Parent()), func(instr ssa.Instruction) bool {
		return p.Shares(instr, root) && Reaches(instr, at, Defines(Place{Root: root}))
	})
}

func (p *Package) everyUse(f *ssa.Function, holds func(Use) bool) bool {
	return !slices.ContainsFunc(p.uses[f], func(use Use) bool {
		return use.Started || use.Call.Instr == nil || Outermost(use.At.Parent()) == Outermost(f) && use.At.Parent() != f.Parent() || !holds(use)
	})
}

// Shares reports whether instr starts a goroutine that can reach root.
func (p *Package) Shares(instr ssa.Instruction, root ssa.Value) bool {
	call, ok := p.Started(instr)
	if !ok {
		return false
	}
	reaches := func(v ssa.Value) bool {
		variable, _ := p.Resolve(v).(*ssa.Alloc)
		return p.Place(v).Root == root || p.cells[variable] != nil && p.Place(p.cells[variable]).Root == root
	}
	return slices.ContainsFunc(call.Args, reaches) ||
		call.Body != nil && slices.ContainsFunc(call.Body.FreeVars, func(free *ssa.FreeVar) bool { return reaches(free) })
}

// IsStartup reports whether f runs only while packages are initialized.
func (p *Package) IsStartup(f *ssa.Function) bool {
	isInit := func(f *ssa.Function) bool {
		return f.Parent() == nil && f.Signature.Recv() == nil && (f.Name() == "init" || strings.HasPrefix(f.Name(), "init#"))
	}
	return isInit(f) || !p.IsOpen(f) && !p.AnyCaller(f, func(use Use) bool {
		return use.Started || !isInit(use.At.Parent()) && p.IsOpen(use.At.Parent())
	})
}

// RunsMany reports whether the package shows f running in several goroutines that
// one loop or several statements start. Tests count only for a function of their own.
func (p *Package) RunsMany(f *ssa.Function) bool {
	starts := 0
	return p.AnyCaller(f, func(use Use) bool {
		if p.IsTest(use.At.Parent()) && !p.IsTest(f) {
			return false
		}
		if use.Started {
			starts++
		}
		return starts > 1 || use.Started && p.StartsMany(use.At, Place{})
	})
}

// StartsMany reports whether start can leave several goroutines running, while a
// place keeps its meaning.
func (p *Package) StartsMany(start ssa.Instruction, place Place) bool {
	return p.Call(start).Is("(*testing.B).RunParallel") ||
		Reaches(start, start, func(instr ssa.Instruction) bool { return Defines(place)(instr) || p.Waits(instr) })
}
