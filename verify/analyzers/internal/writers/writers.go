// Package writers judges whether two goroutines can be between a read and the write
// that depends on it. That is harmless under a lock, or with only one writer, and code
// seldom says that it has only one. So this goes by the signs.
package writers

import (
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// Requires lists what a check must require in order to call [New].
var Requires = []*analysis.Analyzer{annotated.Analyzer, atomics.Analyzer, locks.Analyzer, program.Analyzer}

// A Judge is for one pass.
type Judge struct {
	*program.Package
	Notes   *annotated.Package
	Atomics *atomics.Package
	Locks   *locks.Package
	pass    *analysis.Pass
}

// New returns a judge, and so builds the package's SSA form.
func New(pass *analysis.Pass) Judge {
	return Judge{program.Of(pass), annotated.Of(pass), atomics.Of(pass), locks.Of(pass), pass}
}

// MayRace reports whether several goroutines may run write, on the object at address.
func (j Judge) MayRace(write ssa.Instruction, address ssa.Value) bool {
	return j.MayRaceOn(write, j.Place(address).Root)
}

// MayRaceOn is like [Judge.MayRace], for the root of a place.
func (j Judge) MayRaceOn(write ssa.Instruction, root ssa.Value) bool {
	f := write.Parent()
	if j.Locks.MayExclude(write) || j.IsUnshared(root, write) || j.IsStartup(f) || j.isForOne(f) || j.HasClaimed(write) {
		return false
	}
	if j.RunsMany(f) {
		return true
	}
	if j.writesPlainly(f, root) {
		return false
	}
	return j.isEntry(f) || j.AnyCaller(f, func(use program.Use) bool { return !use.Started && j.isEntry(use.At.Parent()) })
}

// isEntry reports whether any goroutine may call f. A test runs in one.
func (j Judge) isEntry(f *ssa.Function) bool {
	return j.IsOpen(f) && !program.InTest(j.pass.Fset, f.Pos()) && (f.Name() != "main" || j.pass.Pkg.Name() != "main")
}

// isForOne reports whether f is, or serves, an operation that is declared for one goroutine.
func (j Judge) isForOne(f *ssa.Function) bool {
	isSingle := func(f *ssa.Function) bool { return j.Notes.Usage(j.Callee(f).Func).Single != "" }
	return isSingle(f) || j.AnyCaller(f, func(use program.Use) bool { return isSingle(use.At.Parent()) })
}

// HasClaimed reports whether instr runs only after its goroutine has won something, as
// with a lock made of a compare-and-swap or a channel.
func (j Judge) HasClaimed(instr ssa.Instruction) bool {
	claims := func(at ssa.Instruction) bool {
		for guard := range program.Guards(at) {
			for source := range j.Sources(guard.Condition) {
				if call, ok := source.(*ssa.Call); ok && j.claims(call) {
					return true
				}
			}
		}
		return program.Any(program.Always(at), func(before ssa.Instruction) bool {
			_, sends := before.(*ssa.Send)
			call := j.Call(before)
			return sends || call.Func != nil && call.Func.Pkg() != nil && call.Func.Pkg().Path() != "sync" && primitive.LockingOf(call.Func) == primitive.Lock ||
				call.Is("(*golang.org/x/sync/semaphore.Weighted).Acquire")
		})
	}
	return claims(instr) || j.AnyCaller(instr.Parent(), func(use program.Use) bool { return !use.Started && claims(use.At) })
}

func (j Judge) claims(call *ssa.Call) bool {
	return atomics.StepOf(j.Package, call).Kind&(primitive.CompareAndSwap|primitive.Swap) != 0
}

// writesPlainly reports whether f changes the object with no lock, which it could not
// do if others ran it too.
func (j Judge) writesPlainly(f *ssa.Function, object ssa.Value) bool {
	return slices.Contains(f.Params, asParameter(object)) && program.Any(program.Instructions(f), func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		return ok && j.Place(store.Addr).Root == object && !j.Locks.MayHold(store)
	})
}

func asParameter(v ssa.Value) *ssa.Parameter {
	parameter, _ := v.(*ssa.Parameter)
	return parameter
}

// Acts reports whether instr does something that is not harmless to do twice.
func (j Judge) Acts(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Go, *ssa.Send:
		return true
	case *ssa.Call:
		_, isBuiltin := instr.Call.Value.(*ssa.Builtin)
		return j.Call(instr).IsBuiltin("close") || !isBuiltin && atomics.StepOf(j.Package, instr).Kind&(primitive.Load|primitive.Store) == 0
	}
	return false
}

// ActsAfter reports whether something that acts follows instr, and runs only if it has.
func (j Judge) ActsAfter(instr ssa.Instruction) bool {
	leaves := func(next ssa.Instruction) bool { return next == instr || !instr.Block().Dominates(next.Block()) }
	return program.Any(program.After(instr, leaves), j.Acts)
}
