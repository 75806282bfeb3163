// Package relock reports taking a mutex that the goroutine already holds, directly
// or through calls. Go's mutexes are not re-entrant. Wrong:
//
//	func (c *Cache) Fill(k string) {
//		c.mu.Lock()
//		defer c.mu.Unlock()
//		c.Put(k, fetch(k)) // Put locks c.mu too
//	}
//
// Right: call a putLocked that expects the lock to be held.
package relock

import (
	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "relock",
	Doc:      "report taking a mutex that is already held, and recursive read locks",
	Requires: []*analysis.Analyzer{locks.Analyzer, program.Analyzer},
	Run:      run,
})

func run(pass *analysis.Pass) (any, error) {
	r := report.New(pass)
	for _, found := range locks.Of(pass).Relocks {
		p := program.Of(pass)
		name, since := locks.Name(p, found.Since, found.Class), r.Place(found.Since.Instr.Pos())
		again, remedy := "again", "unlock it first"
		if len(found.Route.Calls) > 0 {
			again, remedy = "again by "+found.Route.String(), "unlock it first, or call a variant that expects it to be held"
		}
		if pos := p.Pos(found.At.Instr); found.HeldRead && found.Read {
			r.Reportf(pos, "%s is read-locked (%s) and then read-locked %s, which deadlocks if a writer arrives in between; %s", name, since, again, remedy)
		} else {
			r.Reportf(pos, "%s is held (%s) and then locked %s, so the goroutine waits for itself for ever; %s", name, since, again, remedy)
		}
	}
	return nil, nil
}
