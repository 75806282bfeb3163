package mixedaccess

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// withFields adds an access to each field that a struct's copy reads, or its assignment writes.
func (c checker) withFields(a access) []access {
	if a.address == nil {
		return nil
	}
	all := []access{a}
	var add func(t types.Type)
	add = func(t types.Type) {
		if fields, ok := t.Underlying().(*types.Struct); ok && !isAtomicType(t) {
			for field := range fields.Fields() {
				if !isAtomicType(field.Type()) {
					all = append(all, access{a.Instruction, a.address, program.Variable{Object: field.Origin()}, a.writes, true})
					add(field.Type())
				}
			}
		}
	}
	if pointer, ok := a.address.Type().Underlying().(*types.Pointer); ok && !c.isRecycling(a) {
		add(pointer.Elem())
	}
	return all
}

// pos finds a place for the copy that a call of a method with a value receiver makes, which has none.
func (c checker) pos(a access) token.Pos {
	if copied, ok := a.Instruction.(*ssa.UnOp); ok && a.inCopy && !a.Pos().IsValid() && len(*copied.Referrers()) > 0 {
		return (*copied.Referrers())[0].Pos()
	}
	return a.Pos()
}

// isRecycling reports whether a helper overwrites a whole object, which it does only when it owns it.
func (c checker) isRecycling(a access) bool {
	variable := c.Variable(a.address)
	return a.writes && (variable.Object == nil || variable.Element) && !token.IsExported(a.Parent().Name())
}

// isInSnapshot reports whether the package fills structs of this type from atomic loads, and a is of one
// that is kept in a field by which no atomic step goes.
func (c checker) isInSnapshot(a access) bool {
	holder, _ := c.Holder(c.Base(a.address))
	if holder.Object == nil || program.Loaded(c.Base(a.address)) == nil {
		return false
	}
	steps := c.atomics.ByVariable[a.variable]
	isCopied := func(step atomics.Step) bool {
		return step.Kind == primitive.Load && slices.ContainsFunc(c.Stores(a.variable), func(copied program.Stored) bool {
			load, _ := copied.Value.(ssa.Instruction)
			return load == step.Instr
		})
	}
	return slices.ContainsFunc(steps, isCopied) && !slices.ContainsFunc(steps, func(step atomics.Step) bool {
		live, _ := c.Holder(c.Base(step.Address))
		return live == holder
	})
}

// isMerged reports whether the package atomically adds one object's field to another's. Objects of that
// type are also plain values, and a total is read once it is complete.
func (c checker) isMerged(field program.Variable) bool {
	return slices.ContainsFunc(c.atomics.ByVariable[field], func(step atomics.Step) bool {
		if step.Kind != primitive.Add {
			return false
		}
		for source := range c.Sources(step.New()) {
			if from := program.Loaded(source); from != nil && c.Variable(from) == field && c.Place(from) != c.Place(step.Address) {
				return true
			}
		}
		return false
	})
}
