// Package locks follows which mutexes are held along every path of every function,
// and through calls by summaries. It reports nothing itself.
//
// Paths that hold the same locks are merged, and keep only the branch conditions on
// which they agree, as in Das, Lerner and Seigle's ESP (2002). That tells
// "if c { lock }; if c { unlock }" from a leak at little cost. Wherever it loses track
// of a lock it becomes unsure of it, and nothing is concluded from an unsure lock.
package locks

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// Analyzer's result is a *[Package].
var Analyzer = &analysis.Analyzer{
	Name:       "locks",
	Doc:        "follow the mutexes that each path holds",
	Requires:   []*analysis.Analyzer{annotated.Analyzer, program.Analyzer},
	Run:        run,
	ResultType: reflect.TypeFor[*Package](),
	FactTypes:  []analysis.Fact{new(summary), new(orders)},
}

// Of returns the result of [Analyzer], which the pass must require.
func Of(pass *analysis.Pass) *Package { return pass.ResultOf[Analyzer].(*Package) }

// A Package is what was seen of the locks in one package.
type Package struct {
	Relocks []Relock
	Leaks   []Leak
	// Orders are those of this package, and then those of what it imports.
	Orders []Order

	program  *program.Package
	locked   map[ssa.Instruction]protection
	holdings map[ssa.Instruction]*Holding
	takes    map[ssa.Instruction][]Hold
}

// A Relock takes a lock that is already held.
type Relock struct {
	At, Since program.Call
	Class     Class
	// HeldRead and Read tell which of the two are read locks.
	HeldRead, Read bool
	Route          Route
}

// A Leak is a lock that a path keeps by mistake.
type Leak struct {
	Since program.Call
	Class Class
	Read  bool
	// Exit is the return that keeps it, or nil if a loop goes round. Always is set
	// if every path to that return does.
	Exit   *ssa.Return
	Always bool
	// Release is where another path gives it up. It is nil if none does.
	Release ssa.Instruction
}

// A protection is how much is held: read locks give less than others.
type protection uint8

const (
	shared protection = iota + 1
	exclusive
)

// MayHold reports whether any lock may be held at instr, by its function or a caller.
func (p *Package) MayHold(instr ssa.Instruction) bool { return p.mayHold(instr, shared) }

// MayExclude is like MayHold, but leaves out read locks.
func (p *Package) MayExclude(instr ssa.Instruction) bool { return p.mayHold(instr, exclusive) }

// Excludes is like MayExclude, but leaves out the callers.
func (p *Package) Excludes(instr ssa.Instruction) bool { return p.locked[instr] == exclusive }

func (p *Package) mayHold(instr ssa.Instruction, least protection) bool {
	return len(p.locked) > 0 && (p.locked[instr] >= least || p.program.AnyCaller(instr.Parent(), func(use program.Use) bool {
		return !use.Started && (p.locked[use.At] >= least || p.program.Call(use.At).Is("(*sync.Once).Do"))
	}))
}

// An analyzer holds what the functions of a package share.
type analyzer struct {
	*program.Package
	pass      *analysis.Pass
	notes     *annotated.Package
	summaries *program.Summaries[summary, *summary]
	walks     map[*ssa.Function]*walk
	locked    map[ssa.Instruction]protection
	holdings  map[ssa.Instruction]*Holding
	taken     map[ssa.Instruction][]Hold
	targets   map[dynamicCallee][]program.Target
	// passedOn holds the locks that some function releases without having taken them.
	passedOn map[Class]bool
}

func run(pass *analysis.Pass) (any, error) {
	a := &analyzer{
		pass: pass, notes: annotated.Of(pass), walks: map[*ssa.Function]*walk{},
		locked: map[ssa.Instruction]protection{}, passedOn: map[Class]bool{},
		holdings: map[ssa.Instruction]*Holding{}, taken: map[ssa.Instruction][]Hold{}, targets: map[dynamicCallee][]program.Target{},
	}
	a.summaries = program.NewSummaries(pass, a.summarize)
	if !program.Mentions(pass, func(fn *types.Func) bool {
		return a.lockingOf(fn) != 0 || fn.Name() == "Do" && primitive.Wait(fn) != "" || a.summaries.Imported(fn) != nil
	}) {
		return &Package{}, nil
	}
	a.Package = program.Of(pass)
	a.summaries.Complete(a.Package)

	p := &Package{program: a.Package, locked: a.locked, holdings: a.holdings, takes: a.taken}
	for _, f := range a.Functions {
		if w := a.walks[f]; w != nil {
			p.Relocks = append(p.Relocks, w.certainRelocks()...)
			p.Leaks = append(p.Leaks, w.leaks()...)
			p.Orders = append(p.Orders, w.certainOrders()...)
		}
	}
	own := slices.Clone(p.Orders)
	facts := pass.AllPackageFacts()
	slices.SortFunc(facts, func(a, b analysis.PackageFact) int { return strings.Compare(a.Package.Path(), b.Package.Path()) })
	for _, fact := range facts {
		p.Orders = append(p.Orders, fact.Fact.(*orders).Orders...)
	}
	a.export(own, p.Orders)
	return p, nil
}

// orders is the fact that lets a cycle span packages.
type orders struct{ Orders []Order }

func (*orders) AFact()           {}
func (o *orders) String() string { return fmt.Sprint(len(o.Orders), " lock orders") }

// export leaves out of the facts the locks that cannot be in a cycle with an
// importer's: those from which no order leads to a lock that it can hold.
func (a *analyzer) export(own, all []Order) {
	matters := map[Class]bool{}
	for _, w := range a.walks {
		if s := w.summary; s != nil && w.f.Object() != nil && w.f.Object().Exported() {
			for _, l := range s.Locks {
				matters[l.Class] = true
			}
			for _, c := range s.Callbacks {
				for _, l := range c.Holds {
					matters[l.Class] = true
				}
			}
		}
	}
	leadsOut := func(c Class) bool { return c.Exposed || matters[c] }
	for before := -1; before != len(matters); {
		before = len(matters)
		for _, o := range all {
			if leadsOut(o.Then) {
				matters[o.First] = true
			}
		}
	}
	if own = slices.DeleteFunc(own, func(o Order) bool { return !leadsOut(o.Then) }); len(own) > 0 {
		for i := range own {
			own[i].At = nil
		}
		a.pass.ExportPackageFact(&orders{own})
	}
	a.summaries.Export(a.Package, func(s *summary) *summary {
		public := *s
		public.Takes = slices.DeleteFunc(slices.Clone(s.Takes), func(t take) bool {
			// An importer may hold a lock of its own that it passes in.
			return !leadsOut(t.Class) && (t.Ref.Param == 0 || t.Ref.Path != "")
		})
		public.Callbacks = without(s.Callbacks, func(c callback) bool {
			// Nearly every function of the kind calls what it is given, so the rest would be many.
			return len(c.Holds) == 0 && !c.Formats || a.pass.Pkg.Path() == "sync"
		})
		return public.orNil()
	})
}
