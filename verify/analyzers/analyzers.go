// Package analyzers lists the checks behind concgen vet. Each is a package of
// its own, for drivers that want only some.
//
// The packages under internal are what the checks share. Those that hold code to
// its annotations work on syntax, where the directives are:
//
//	primitive  which functions are atomic steps, locks and waits
//	annotated  what the directives declare
//	effects    what each function does, across packages
//	paths      every path through a function and its helpers
//
// Those that look for faults in any code work on SSA form:
//
//	program    places, calls, control flow, and summaries as facts
//	locks      which mutexes each path holds
//	guards     the plain accesses to each field, which locks may guard
//	channels   the operations on each channel
//	atomics    the atomic steps on each variable
//	writers    whether several goroutines may run a write
package analyzers

import (
	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/verify/analyzers/aba"
	"github.com/concgen/concgen/verify/analyzers/abandonedsend"
	"github.com/concgen/concgen/verify/analyzers/chanlock"
	"github.com/concgen/concgen/verify/analyzers/checkthenact"
	"github.com/concgen/concgen/verify/analyzers/condwait"
	"github.com/concgen/concgen/verify/analyzers/directives"
	"github.com/concgen/concgen/verify/analyzers/doublechecked"
	"github.com/concgen/concgen/verify/analyzers/doubleclose"
	"github.com/concgen/concgen/verify/analyzers/droppedput"
	"github.com/concgen/concgen/verify/analyzers/handles"
	"github.com/concgen/concgen/verify/analyzers/latewrite"
	"github.com/concgen/concgen/verify/analyzers/linearization"
	"github.com/concgen/concgen/verify/analyzers/lockleak"
	"github.com/concgen/concgen/verify/analyzers/lockorder"
	"github.com/concgen/concgen/verify/analyzers/lostupdate"
	"github.com/concgen/concgen/verify/analyzers/mixedaccess"
	"github.com/concgen/concgen/verify/analyzers/plainspin"
	"github.com/concgen/concgen/verify/analyzers/progress"
	"github.com/concgen/concgen/verify/analyzers/reclamation"
	"github.com/concgen/concgen/verify/analyzers/relock"
	"github.com/concgen/concgen/verify/analyzers/rlockwrite"
	"github.com/concgen/concgen/verify/analyzers/roles"
	"github.com/concgen/concgen/verify/analyzers/skippeddone"
	"github.com/concgen/concgen/verify/analyzers/stalecas"
	"github.com/concgen/concgen/verify/analyzers/unguarded"
	"github.com/concgen/concgen/verify/analyzers/zerovalue"
)

// All is every check.
var All = []*analysis.Analyzer{
	aba.Analyzer,
	abandonedsend.Analyzer,
	chanlock.Analyzer,
	checkthenact.Analyzer,
	condwait.Analyzer,
	directives.Analyzer,
	doublechecked.Analyzer,
	doubleclose.Analyzer,
	droppedput.Analyzer,
	handles.Analyzer,
	latewrite.Analyzer,
	linearization.Analyzer,
	lockleak.Analyzer,
	lockorder.Analyzer,
	lostupdate.Analyzer,
	mixedaccess.Analyzer,
	plainspin.Analyzer,
	progress.Analyzer,
	reclamation.Analyzer,
	relock.Analyzer,
	rlockwrite.Analyzer,
	roles.Analyzer,
	skippeddone.Analyzer,
	stalecas.Analyzer,
	unguarded.Analyzer,
	zerovalue.Analyzer,
}
