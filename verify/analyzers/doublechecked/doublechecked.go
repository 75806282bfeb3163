package doublechecked

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "doublechecked",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{guards.Analyzer, locks.Analyzer},
	Run:      run,
})

func run(pass *analysis.Pass) (any, error) {
	if !locks.Of(pass).HoldsAny() && !program.Mentions(pass, func(fn *types.Func) bool { return fn.Name() == "Do" && primitive.Wait(fn) != "" }) {
		return nil, nil
	}
	p, r := guards.Of(pass), report.New(pass)
	for _, location := range p.Locations {
		if !isSetUnderLock(p, location) {
			continue
		}
		for _, a := range p.ByLocation[location] {
			found, ok := p.DoubleCheckAt(a)
			if !ok || isProtected(p, a) {
				continue
			}
			remedy := "take the lock first, or use a sync.Once or an atomic variable"
			if found.Slow.Is("(*sync.Once).Do") {
				remedy = "drop this test, since Do makes its own"
			}
			r.Reportf(p.Pos(a.Instruction), "%s is tested plainly before the call (%s) that guards setting it, which is a data race, so a goroutine may use a value that is half made; %s",
				a.Name(), r.Place(found.Slow.Instr.Pos()), remedy)
		}
	}
	return nil, nil
}

func isSetUnderLock(p *guards.Package, location guards.Location) bool {
	return slices.ContainsFunc(p.ByLocation[location], func(a guards.Access) bool { return a.Writes && p.Locks.MayExclude(a.Instruction) })
}

func isProtected(p *guards.Package, test guards.Access) bool {
	if p.Locks.MayHold(test.Instruction) || p.IsUnshared(test.Object.Root, test.Instruction) || p.IsStartup(test.Parent()) {
		return true
	}
	// Once Do has returned, or an atomic flag has said so, the variable no longer changes.
	return program.Any(program.Always(test.Instruction), func(before ssa.Instruction) bool {
		return p.Call(before).Is("(*sync.Once).Do") || atomics.StepOf(p.Package, before).Kind == primitive.Load
	})
}
