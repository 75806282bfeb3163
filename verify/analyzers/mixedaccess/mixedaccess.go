package mixedaccess

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/effects"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "mixedaccess",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{atomics.Analyzer, locks.Analyzer, program.Analyzer},
	Run:      run,
})

type checker struct {
	*program.Package
	pass    *analysis.Pass
	atomics *atomics.Package
	locks   *locks.Package
}

// An access is a plain read or write.
type access struct {
	ssa.Instruction
	address  ssa.Value
	variable program.Variable
	writes   bool
	// inCopy says that the variable is a field of the struct at the address, which is copied whole.
	inCopy bool
}

func run(pass *analysis.Pass) (any, error) {
	steps := atomics.Of(pass)
	if len(steps.ByVariable)+len(steps.Foreign) == 0 {
		return nil, nil
	}
	c := checker{program.Of(pass), pass, steps, locks.Of(pass)}
	var found []analysis.Diagnostic
	for instr := range c.Instructions() {
		for _, a := range c.withFields(c.accessOf(instr)) {
			if c.atomics.Kinds(a.variable) == 0 || !c.pos(a).IsValid() || isAtomicType(a.address.Type()) {
				continue
			}
			if rival := c.rival(a); rival != "" {
				// n++ reads and writes, and one finding will do.
				d := c.diagnose(a, rival)
				found = append(slices.DeleteFunc(found, func(other analysis.Diagnostic) bool { return other.Pos == d.Pos }), d)
			}
		}
	}
	for _, d := range found {
		pass.Report(d)
	}
	return nil, nil
}

func (c checker) accessOf(instr ssa.Instruction) access {
	switch instr := instr.(type) {
	case *ssa.Store:
		return access{instr, instr.Addr, c.Variable(instr.Addr), true, false}
	case *ssa.UnOp:
		if instr.Op == token.MUL {
			return access{instr, instr.X, c.Variable(instr.X), false, false}
		}
	}
	return access{}
}

// isAtomicType leaves copies of an atomic.Int64 and its like to go vet.
func isAtomicType(t types.Type) bool {
	name := annotated.TypeName(t)
	return name != nil && name.Pkg() != nil && name.Pkg().Path() == "sync/atomic"
}

// rival returns the place of an atomic step that a can race with, or "".
func (c checker) rival(a access) string {
	if c.IsStartup(a.Parent()) || c.IsNew(a.address, a.Instruction) || c.isInSnapshot(a) {
		return ""
	}
	for _, step := range c.atomics.ByVariable[a.variable] {
		if (a.writes || step.Kind != primitive.Load) && !(c.locks.MayHold(a.Instruction) && c.locks.MayHold(step.Instr)) && c.mayOverlap(a, step) {
			return effects.Place(c.pass.Fset, step.Instr.Pos())
		}
	}
	if foreign := c.atomics.Foreign[a.variable.Object]; foreign.Kinds != 0 && (a.writes || foreign.Kinds != primitive.Load) && c.isLongLived(a) && !c.hasWaited(a) {
		return foreign.Place
	}
	return ""
}

func (c checker) mayOverlap(a access, step atomics.Step) bool {
	root := c.Place(a.address).Root
	if c.IsNew(step.Address, step.Instr) && root != c.Place(step.Address).Root {
		return false
	}
	// The function's own goroutines are in plain sight.
	for instr := range program.Instructions(a.Parent()) {
		if started, ok := c.Started(instr); ok && c.runs(started.Body, step.Instr.Parent()) && (root == nil || c.Shares(instr, root)) {
			if !c.Waits(instr) && program.Reaches(instr, a.Instruction, c.mayWait) {
				return true
			}
		}
	}
	if c.hasWaited(a) || !a.writes && c.isMerged(a.variable) {
		return false
	}
	if root != nil && root.Parent() != a.Parent() && c.isStarted(a.Parent()) {
		return step.Instr.Parent() != a.Parent() && c.isStarted(step.Instr.Parent()) || c.RunsMany(a.Parent()) && c.runs(a.Parent(), step.Instr.Parent())
	}
	// A variable's only writer may read it plainly. Several writers would need more than stores.
	if !a.writes && c.atomics.Kinds(a.variable)&^(primitive.Load|primitive.Store) == 0 && c.isWriter(a) {
		return false
	}
	return c.isLongLived(a) && !c.areKeptApart(a.address, step.Address)
}

// areKeptApart reports whether two objects are found in different places, as the live
// one and a snapshot of it are.
func (c checker) areKeptApart(plain, atomic ssa.Value) bool {
	holder := func(address ssa.Value) program.Variable {
		base := c.Base(address)
		if load, ok := base.(*ssa.Call); ok {
			return atomics.StepOf(c.Package, load).Variable
		}
		return c.Variable(program.Loaded(base))
	}
	first, second := holder(plain), holder(atomic)
	return first.Object != nil && second.Object != nil && first != second
}

// runs reports whether a goroutine that starts in one function may reach another.
func (c checker) runs(start, f *ssa.Function) bool {
	return start != nil && (start == f || c.AnyCaller(f, func(use program.Use) bool { return use.At.Parent() == start }))
}

func (c checker) isStarted(f *ssa.Function) bool {
	return slices.ContainsFunc(c.Uses(f), func(use program.Use) bool { return use.Started })
}

// mayWait also counts polling an atomic, and any call of an unknown function.
func (c checker) mayWait(instr ssa.Instruction) bool {
	if atomics.StepOf(c.Package, instr).Kind == primitive.Load {
		return program.Reaches(instr, instr, nil)
	}
	// A loop that waits once for each goroutine runs if any was started.
	if _, isTest := instr.(*ssa.If); isTest && program.InLoop(instr) {
		return slices.ContainsFunc(instr.Block().Succs[0].Instrs, c.Waits)
	}
	call := c.Call(instr)
	if call.Runs() && call.Func == nil && call.Body == nil {
		_, isBuiltin := call.Instr.Common().Value.(*ssa.Builtin)
		return !isBuiltin
	}
	return c.Waits(instr)
}

// hasWaited reports whether something other than a lock may have ordered the access.
func (c checker) hasWaited(a access) bool {
	return program.Any(program.Instructions(a.Parent()), func(instr ssa.Instruction) bool {
		if call := c.Call(instr); call.Func != nil && primitive.LockingOf(call.Func) != 0 {
			return false
		}
		return c.Waits(instr) && program.Reaches(instr, a.Instruction, nil)
	})
}

// isLongLived reports whether the access is to something that was there before the call:
// not a copy, nor an object that a callee has just returned.
func (c checker) isLongLived(a access) bool {
	// Tests run one at a time, and so do the helpers that only they use.
	if f := program.Outermost(a.Parent()); c.isTest(a) || !token.IsExported(f.Name()) && len(c.Uses(f)) > 0 &&
		!slices.ContainsFunc(c.Uses(f), func(use program.Use) bool { return !c.isTest(use.At) }) {
		return false
	}
	switch root := c.Place(a.address).Root.(type) {
	case nil:
		return true
	case *ssa.Parameter:
		// One caller with a new object shows that the function is for setting it up, and so
		// does the name that convention gives to such a method.
		i := slices.Index(root.Parent().Params, root)
		return !a.writes || !strings.EqualFold(root.Parent().Name(), "init") && !slices.ContainsFunc(c.Uses(root.Parent()), func(use program.Use) bool {
			return !use.Started && i < len(use.Call.Args) && c.IsNew(use.Call.Args[i], use.At) && !c.isTest(use.At)
		})
	}
	return false
}

func (c checker) isTest(instr ssa.Instruction) bool { return program.InTest(c.pass.Fset, instr.Pos()) }

// isWriter reports whether the reader is, calls or is called by a function that stores.
func (c checker) isWriter(a access) bool {
	return slices.ContainsFunc(c.atomics.ByVariable[a.variable], func(step atomics.Step) bool {
		return step.Kind == primitive.Store && (c.runs(a.Parent(), step.Instr.Parent()) || c.runs(step.Instr.Parent(), a.Parent()))
	})
}

func (c checker) diagnose(a access, rival string) analysis.Diagnostic {
	verb := "read"
	if a.writes {
		verb = "written"
	}
	if a.inCopy {
		return analysis.Diagnostic{Pos: c.pos(a), Message: fmt.Sprintf("%s is %s plainly here, with the rest of its struct, and accessed atomically at %s, which is a data race; use sync/atomic for each such field",
			a.variable.Name(), verb, rival)}
	}
	return analysis.Diagnostic{
		Pos:            a.Pos(),
		Message:        fmt.Sprintf("%s is %s plainly here and accessed atomically at %s, which is a data race; use sync/atomic for every access", a.variable.Name(), verb, rival),
		SuggestedFixes: c.fix(a),
	}
}
