package lockorder

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "lockorder",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{locks.Analyzer, program.Analyzer},
	Run:      run,
})

type pair struct{ first, then locks.Class }

// A graph holds the places where each pair of locks is taken in order.
type graph struct {
	orders map[pair][]locks.Order
	after  map[locks.Class][]locks.Class
}

func run(pass *analysis.Pass) (any, error) {
	g := graph{map[pair][]locks.Order{}, map[locks.Class][]locks.Class{}}
	var pairs []pair
	for _, o := range locks.Of(pass).Orders {
		p := pair{o.First, o.Then}
		if g.orders[p] == nil {
			pairs = append(pairs, p)
		}
		g.orders[p] = append(g.orders[p], o)
	}
	// The commoner orders go in first, as the intended hierarchy. Each pair that would
	// close a cycle is reported and left out, so that one fault makes one finding.
	slices.SortStableFunc(pairs, func(a, b pair) int { return g.weight(b) - g.weight(a) })
	// A function that takes many locks under one has made one mistake.
	type section struct {
		in    *ssa.Function
		under locks.Class
	}
	reported, reportedSections := map[ssa.Instruction]bool{}, map[section]bool{}
	for _, p := range pairs {
		cycle := g.cycleThrough(p)
		if cycle == nil {
			g.after[p.first] = append(g.after[p.first], p.then)
		} else if at := cycle[0].At; at != nil && !reported[at] && !reportedSections[section{at.Parent(), cycle[0].First}] {
			reported[at], reportedSections[section{at.Parent(), cycle[0].First}] = true, true
			pass.Reportf(program.Of(pass).Pos(cycle[0].At), "%s; goroutines that do these at once deadlock, so take the locks in one order everywhere", describe(cycle))
		}
	}
	return nil, nil
}

// weight puts imported orders first, since only this package's can be reported. An order that only
// a callback makes goes late, since its author is the least likely to have meant it. One that only
// tests make goes last, so that it is never held against other code.
func (g graph) weight(p pair) int {
	if slices.ContainsFunc(g.orders[p], func(o locks.Order) bool { return o.At == nil }) {
		return 1 << 20
	}
	if !slices.ContainsFunc(g.orders[p], func(o locks.Order) bool { return !program.InTest(o.At.Parent().Prog.Fset, o.At.Parent().Pos()) }) {
		return -1
	}
	if !slices.ContainsFunc(g.orders[p], func(o locks.Order) bool { return !o.Indirect }) {
		return 0
	}
	return len(g.orders[p])
}

// cycleThrough returns one order for each step of the shortest cycle that p closes, if
// goroutines can be at all of them at once.
func (g graph) cycleThrough(p pair) []locks.Order {
	from := map[locks.Class]locks.Class{p.then: p.first}
	for queue := []locks.Class{p.then}; len(queue) > 0; queue = queue[1:] {
		for _, next := range g.after[queue[0]] {
			if _, seen := from[next]; !seen {
				from[next], queue = queue[0], append(queue, next)
			}
		}
	}
	if _, closes := from[p.first]; !closes {
		return nil
	}
	var steps []pair
	for class := p.first; len(steps) == 0 || class != p.first; class = from[class] {
		steps = append(steps, pair{from[class], class})
	}
	slices.Reverse(steps)
	tries := mostTries
	return g.choose(steps, nil, &tries)
}

const mostTries = 10_000

// choose extends chosen to all the steps, with no two under a lock that keeps them apart.
func (g graph) choose(steps []pair, chosen []locks.Order, tries *int) []locks.Order {
	if len(chosen) == len(steps) {
		if slices.ContainsFunc(chosen, func(o locks.Order) bool { return !o.FirstRead || !o.ThenRead }) {
			return chosen
		}
		return nil
	}
	for _, o := range g.orders[steps[len(chosen)]] {
		excludes := func(other locks.Order) bool {
			return slices.ContainsFunc(o.Under, func(gate locks.Class) bool { return slices.Contains(other.Under, gate) })
		}
		// Each stored function is a guess, and a long cycle on two guesses is seldom real.
		isFarFetched := len(steps) > 2 && isIndirect(o) && slices.ContainsFunc(chosen, isIndirect)
		*tries--
		if *tries > 0 && !isFarFetched && !slices.ContainsFunc(chosen, excludes) {
			if cycle := g.choose(steps, append(chosen, o), tries); cycle != nil {
				return cycle
			}
		}
	}
	return nil
}

func isIndirect(o locks.Order) bool { return o.Route.Indirect }

func describe(cycle []locks.Order) string {
	var steps []string
	for _, o := range cycle {
		step := fmt.Sprintf("%s takes %s while holding %s", o.Place, o.Then.Name, o.First.Name)
		if len(o.Route.Calls) > 0 {
			step += ", by " + o.Route.String()
		}
		steps = append(steps, step)
	}
	return "lock order cycle: " + strings.Join(steps, "; ")
}
