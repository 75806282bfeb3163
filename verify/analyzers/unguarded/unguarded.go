package unguarded

import (
	"fmt"
	"go/types"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
	"github.com/concgen/concgen/verify/analyzers/internal/writers"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "unguarded",
	Doc:      report.Doc(docFile),
	Requires: append([]*analysis.Analyzer{guards.Analyzer}, writers.Requires...),
	Run:      run,
})

type checker struct {
	writers.Judge
	accesses    *guards.Package
	findings    *report.Reporter
	invocations func() map[string][]ssa.CallInstruction
	// reported holds the functions that have a finding for a variable already.
	reported map[reported]bool
}

type reported struct {
	in    *ssa.Function
	owner types.Object
	path  string
}

func run(pass *analysis.Pass) (any, error) {
	if !locks.Of(pass).HoldsAny() && !annotated.Of(pass).HasGuards() {
		return nil, nil
	}
	c := checker{Judge: writers.New(pass), accesses: guards.Of(pass), findings: report.New(pass), reported: map[reported]bool{}}
	c.invocations = sync.OnceValue(func() map[string][]ssa.CallInstruction { return findInvocations(c.Package) })
	for _, location := range c.accesses.Locations {
		var undeclared []guards.Access
		for _, a := range c.accesses.ByLocation[location] {
			if !c.checkDeclared(a) {
				undeclared = append(undeclared, a)
			}
		}
		c.checkInferred(undeclared)
	}
	return nil, nil
}

// isFirst keeps to one finding for a variable in a function, since one lock will mend them all.
func (c checker) isFirst(a guards.Access, at ssa.Instruction) bool {
	key := reported{at.Parent(), a.Owner, a.Path}
	isFirst := !c.reported[key]
	c.reported[key] = true
	return isFirst
}

// subject says what happens at the place of a finding.
func (c checker) subject(a guards.Access, at ssa.Instruction) string {
	if at == a.Instruction {
		return a.Name() + " is " + a.Verb() + " here"
	}
	return fmt.Sprintf("this call leads to %s being %s (%s)", a.Name(), a.Verb(), c.findings.Place(c.Pos(a.Instruction)))
}
