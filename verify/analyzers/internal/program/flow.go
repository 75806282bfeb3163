package program

import (
	"go/token"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Instructions yields those of every function.
func (p *Package) Instructions() iter.Seq[ssa.Instruction] { return Instructions(p.Functions...) }

// Instructions yields those of the functions.
func Instructions(functions ...*ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, f := range functions {
			for _, block := range f.Blocks {
				for _, instr := range block.Instrs {
					if !yield(instr) {
						return
					}
				}
			}
		}
	}
}

// Any reports whether matches is true of any of the instructions.
func Any(instructions iter.Seq[ssa.Instruction], matches func(ssa.Instruction) bool) bool {
	return First(instructions, matches) != nil
}

// First returns the first of the instructions that matches, or nil.
func First(instructions iter.Seq[ssa.Instruction], matches func(ssa.Instruction) bool) ssa.Instruction {
	for instr := range instructions {
		if matches(instr) {
			return instr
		}
	}
	return nil
}

// A Barrier tells the instructions that a walk neither yields nor passes. It may be nil.
type Barrier func(ssa.Instruction) bool

// After yields what may run after instr, nearest first. In a loop that includes instr.
func After(instr ssa.Instruction, stop Barrier) iter.Seq[ssa.Instruction] {
	return forward(instr.Block(), slices.Index(instr.Block().Instrs, instr)+1, stop)
}

// From yields what may run from the start of a block.
func From(block *ssa.BasicBlock, stop Barrier) iter.Seq[ssa.Instruction] {
	return forward(block, 0, stop)
}

func forward(first *ssa.BasicBlock, start int, stop Barrier) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		seen := make([]bool, len(first.Parent().Blocks))
		seen[first.Index] = start == 0
	blocks:
		for queue, skip := []*ssa.BasicBlock{first}, start; len(queue) > 0; queue, skip = queue[1:], 0 {
			for _, instr := range queue[0].Instrs[skip:] {
				if stop != nil && stop(instr) {
					continue blocks
				}
				if !yield(instr) {
					return
				}
			}
			for _, next := range queue[0].Succs {
				if !seen[next.Index] {
					queue, seen[next.Index] = append(queue, next), true
				}
			}
		}
	}
}

// Reaches reports whether to may run after from, with no barrier between them.
func Reaches(from, to ssa.Instruction, stop Barrier) bool {
	isTarget := func(instr ssa.Instruction) bool { return instr == to }
	return from.Parent() == to.Parent() && Any(After(from, func(instr ssa.Instruction) bool { return instr != to && stop != nil && stop(instr) }), isTarget)
}

// InLoop reports whether instr may run again in the same call.
func InLoop(instr ssa.Instruction) bool { return Reaches(instr, instr, nil) }

// Precedes reports whether first has run on every path to second.
func Precedes(first, second ssa.Instruction) bool {
	if block := first.Block(); block == second.Block() {
		return slices.Index(block.Instrs, first) < slices.Index(block.Instrs, second)
	}
	return first.Parent() == second.Parent() && first.Block().Dominates(second.Block())
}

// Always yields what has run on every path to instr, latest first.
func Always(instr ssa.Instruction) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for block := instr.Block(); block != nil; block = block.Idom() {
			earlier := block.Instrs
			if block == instr.Block() {
				earlier = earlier[:slices.Index(earlier, instr)]
			}
			for _, before := range slices.Backward(earlier) {
				if !yield(before) {
					return
				}
			}
		}
	}
}

// Defines returns the barrier at which a place comes to mean something new.
func Defines(place Place) Barrier {
	return func(instr ssa.Instruction) bool {
		v, ok := instr.(ssa.Value)
		return ok && (v == place.Root || v == place.Index)
	}
}

// A Guard is a condition that has the given truth wherever it is in force.
type Guard struct {
	Condition ssa.Value
	Truth     bool
}

// Bare takes the negations off a condition.
func (g Guard) Bare() Guard {
	for {
		not, ok := g.Condition.(*ssa.UnOp)
		if !ok || not.Op != token.NOT {
			return g
		}
		g = Guard{not.X, !g.Truth}
	}
}

// Guards yields the conditions under which instr runs, innermost first.
func Guards(instr ssa.Instruction) iter.Seq[Guard] {
	return func(yield func(Guard) bool) {
		for block := instr.Block(); block.Idom() != nil; block = block.Idom() {
			if branch := Branch(block.Idom()); branch != nil && len(block.Preds) == 1 {
				if !yield(Guard{branch.Cond, block == block.Idom().Succs[0]}.Bare()) {
					return
				}
			}
		}
	}
}

// IsReturn reports whether instr ends its function.
func IsReturn(instr ssa.Instruction) bool {
	_, ok := instr.(*ssa.Return)
	return ok
}

// Branch returns the test that ends a block, or nil.
func Branch(block *ssa.BasicBlock) *ssa.If {
	branch, _ := block.Instrs[len(block.Instrs)-1].(*ssa.If)
	return branch
}

// Sides returns the blocks that run when a boolean is true and when it is false, if
// a branch tests it directly.
func Sides(condition ssa.Value) (ifTrue, ifFalse *ssa.BasicBlock) {
	for _, user := range *condition.Referrers() {
		switch user := user.(type) {
		case *ssa.If:
			return user.Block().Succs[0], user.Block().Succs[1]
		case *ssa.UnOp:
			if ifFalse, ifTrue = Sides(user); ifTrue != nil {
				return ifTrue, ifFalse
			}
		}
	}
	return nil, nil
}

// Result returns the i'th result of a call that has several, or nil if it is unused.
func Result(call ssa.Value, i int) ssa.Value {
	for _, user := range *call.Referrers() {
		if part, ok := user.(*ssa.Extract); ok && part.Index == i && len(*part.Referrers()) > 0 {
			return part
		}
	}
	return nil
}

// Returned is what a return gives for one result. With a defer, that goes through a variable.
func Returned(exit *ssa.Return, i int) ssa.Value {
	if variable := Loaded(exit.Results[i]); variable != nil {
		for _, instr := range slices.Backward(exit.Block().Instrs) {
			if store, ok := instr.(*ssa.Store); ok && store.Addr == variable {
				return store.Val
			}
		}
	}
	return exit.Results[i]
}

// Sources yields v and the values in its function that it is computed from. What is
// put into a new object or map counts as a source of it.
func (p *Package) Sources(v ssa.Value) iter.Seq[ssa.Value] {
	return func(yield func(ssa.Value) bool) {
		seen := map[ssa.Value]bool{}
		for pending := []ssa.Value{v}; len(pending) > 0; {
			v := p.Resolve(pending[len(pending)-1])
			pending = pending[:len(pending)-1]
			if seen[v] {
				continue
			}
			seen[v] = true
			if !yield(v) {
				return
			}
			if instr, ok := v.(ssa.Instruction); ok {
				for _, operand := range instr.Operands(nil) {
					if *operand != nil {
						pending = append(pending, *operand)
					}
				}
			}
			switch v.(type) {
			case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeSlice:
				pending = appendContents(pending, v)
			}
		}
	}
}

func appendContents(contents []ssa.Value, container ssa.Value) []ssa.Value {
	for _, user := range *container.Referrers() {
		switch user := user.(type) {
		case *ssa.Store:
			if user.Addr == container {
				contents = append(contents, user.Val)
			}
		case *ssa.MapUpdate:
			contents = append(contents, user.Key, user.Value)
		case *ssa.FieldAddr:
			contents = appendContents(contents, user)
		case *ssa.IndexAddr:
			contents = appendContents(contents, user)
		case *ssa.Call:
			if builtin, ok := user.Call.Value.(*ssa.Builtin); ok && builtin.Name() == "copy" && user.Call.Args[0] == container {
				contents = append(contents, user.Call.Args[1])
			}
		}
	}
	return contents
}

// Derives reports whether v is computed from source.
func (p *Package) Derives(v, source ssa.Value) bool {
	source = p.Resolve(source)
	for s := range p.Sources(v) {
		if s == source {
			return true
		}
	}
	return false
}
