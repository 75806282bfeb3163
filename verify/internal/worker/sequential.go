package worker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/sim/strategy"
)

// Before a custom structure's scenario is explored, its calls are run one at a time in every order.
// A call that blocks is left waiting while the next begins, so two calls may meet.

const customFamily = structure.Unknown

// An order lists the scenario's calls, by their places in [callsOf], as they begin.
type order string

// respects reports whether the order has each call after those that returned before it began.
func (o order) respects(records []*record) bool {
	for i := range len(o) {
		for j := range i {
			if earlier, later := records[o[j]], records[o[i]]; earlier != nil && later != nil && later.Ended != 0 && later.Ended < earlier.Began {
				return false
			}
		}
	}
	return true
}

// ordersOf lists the orders that keep each goroutine's own.
func ordersOf(calls []call, done order) (orders []order) {
	if len(done) == len(calls) {
		return []order{done}
	}
	has := func(i int) bool { return strings.IndexByte(string(done), byte(i)) >= 0 }
	for i, c := range calls {
		if !has(i) && (c.index == 0 || has(i-1)) {
			orders = append(orders, ordersOf(calls, done+order(rune(i)))...)
		}
	}
	return orders
}

// outcomes holds how each order can end.
type outcomes struct {
	calls    []call
	byEnding map[string][]order
	byOrder  map[order][][]string
	// isPartial reports that some are unknown, so that no run can be judged.
	isPartial bool
}

func keyOf(ending []string) string { return strings.Join(ending, "\x00") }

func (s *outcomes) add(o order, ending []string) {
	if key := keyOf(ending); !slices.Contains(s.byEnding[key], o) {
		s.byEnding[key], s.byOrder[o] = append(s.byEnding[key], o), append(s.byOrder[o], ending)
	}
}

// returnsIfLast reports whether a call that is left waiting in an order would return if it began
// after all the others, and they ended as before.
func (s *outcomes) returnsIfLast(o order, waiter int, ending []string) bool {
	isMoved := func(i int) bool { return s.calls[i].goroutine == s.calls[waiter].goroutine && i >= waiter }
	var first, last order
	for _, i := range []byte(o) {
		if isMoved(int(i)) {
			last += order(rune(i))
		} else {
			first += order(rune(i))
		}
	}
	differs := func(other []string) bool {
		for i := range s.calls {
			if !isMoved(i) && other[i] != ending[i] {
				return true
			}
		}
		return other[waiter] == waits
	}
	return !slices.ContainsFunc(s.byOrder[first+last], differs)
}

// sequentialRuns is what is known of one scenario.
type sequentialRuns struct {
	// own is the implementation's, and specified the model's if there is one.
	own, specified *outcomes
	// inspection is the calls that show what a run has left, none of which waits.
	inspection []model.Operation
	panics     map[string]bool
	doubt      string
	notes      []string
	// isLeftOut says that the scenario breaks the type's contract.
	isLeftOut bool
	// bound is on the preemptions by the type's own goroutines and timers.
	bound int
}

const (
	// sequentialLimit bounds the search of one order, which branches only on chance and on the type's own goroutines.
	sequentialLimit = 300
	// deepBound is used only once a run has failed, since more outcomes can only excuse more runs.
	deepBound      = 2
	mostInspected  = 8
	mostRemembered = 4096
)

// runSequentially returns what is known of the job's scenario.
func (r *runner) runSequentially(chores *Housekeeping, bound int) *sequentialRuns {
	key := fmt.Sprint(r.scenario.Setup, r.scenario.Threads)
	if known := r.remembered[key]; known != nil && known.bound == bound {
		return known
	} else if len(r.remembered) == mostRemembered {
		clear(r.remembered)
	}
	r.x.StartJob(nil)
	s := &sequentialRuns{inspection: r.inspection(), panics: map[string]bool{}, bound: bound}
	for s.own == nil && s.doubt == "" && !s.isLeftOut {
		s.own = r.runOrders(s, r.driver.New, chores)
	}
	s.specified = s.own
	if r.driver.Model != nil && s.doubt == "" && !s.isLeftOut {
		clear(s.panics)
		if s.specified = r.runOrders(s, r.driver.Model, chores); s.specified == nil && s.doubt == "" {
			s.doubt = "the model waits or ends the program where the implementation does not, after " + r.describeAll(r.scenario.Setup, r.scenario.Threads...)
		}
	}
	r.remembered[key] = s
	return s
}

// inspection lists some calls that return something, the simplest first.
func (r *runner) inspection() (ops []model.Operation) {
	for variant := 1; variant <= 2; variant++ {
		for _, name := range r.subject.Observers {
			if variant <= len(r.claims[name].Calls) && len(ops) < mostInspected {
				ops = append(ops, model.Operation{Kind: name, Key: variant})
			}
		}
	}
	return ops
}

// runOrders returns nil if it has changed s instead.
func (r *runner) runOrders(s *sequentialRuns, construct func(model.Setting) model.Instance, chores *Housekeeping) *outcomes {
	found := &outcomes{calls: callsOf(r.scenario), byEnding: map[string][]order{}, byOrder: map[order][][]string{}}
	for _, o := range ordersOf(found.calls, "") {
		if !r.runOrder(s, found, o, construct, chores) {
			return nil
		}
	}
	return found
}

func (r *runner) runOrder(s *sequentialRuns, found *outcomes, o order, construct func(model.Setting) model.Instance, chores *Housekeeping) bool {
	x := r.x
	search := &strategy.Search{Bound: s.bound}
	x.DrewRandom, x.UsedTimers = false, false
	for runs := 0; ; runs++ {
		chores.do(x.Work)
		var run sequentialRun
		search.Begin()
		outcome := x.Run(search, func() { r.playOrder(&run, construct, found.calls, o, s.inspection) })
		switch {
		case outcome.FoundSpin:
			search = &strategy.Search{Bound: search.Bound}
			continue
		case outcome.Doubt != "":
			s.doubt = outcome.Doubt
			return false
		case outcome.Failure != nil && strings.Contains(outcome.Failure.Message, sim.EndsProgram) && run.inspecting == nil:
			s.isLeftOut, s.notes = true, []string{"calls that end the program on one goroutine too were left out"}
			return false
		case outcome.Failure != nil && run.inspecting != nil:
			s.inspection = slices.DeleteFunc(s.inspection, func(op model.Operation) bool { return op == *run.inspecting })
			return false
		case outcome.Failure != nil && !run.isSetUp:
			s.isLeftOut = true // its setup waits
			return false
		case outcome.Failure != nil:
			found.isPartial = true // exploring the scenario finds this failure
			return true
		}
		found.add(o, run.ending)
		r.notePanics(s)
		if endings := found.byOrder[o]; len(endings) > 1 && !run.hasWaited && !x.UsedTimers {
			s.doubt = r.describeIndeterminacy(endings[0], endings[1], found.calls, o, s.inspection)
			return false
		}
		if more, _ := search.Advance(&x.Execution); !more {
			return true
		} else if runs == sequentialLimit {
			found.isPartial = found.isPartial || len(found.byOrder[o]) > 1
			if found.isPartial {
				s.notes = append(s.notes, "some scenarios can end in too many ways on one goroutine, and their results were not judged")
			}
			return true
		}
	}
}

func (r *runner) notePanics(s *sequentialRuns) {
	for _, rec := range r.records[:r.used] {
		if message, hasPanicked := strings.CutPrefix(rec.results, panicked); hasPanicked && !s.panics[message] {
			s.panics[message] = true
			s.notes = append(s.notes, rec.Claim.Name+" can panic on one goroutine too, which then counts as its result")
		}
	}
}

// A sequentialRun is how far one run of an order has got.
type sequentialRun struct {
	isSetUp, hasWaited bool
	inspecting         *model.Operation
	ending             []string
}

func (r *runner) playOrder(run *sequentialRun, construct func(model.Setting) model.Instance, calls []call, o order, inspection []model.Operation) {
	x := r.x
	r.setUp(construct)
	run.isSetUp = true
	main, waiting := x.Current, 0
	isBusy := make([]bool, len(r.clients))
	var finished sched.VectorClock
	for _, i := range []byte(o) {
		c := calls[i]
		if isBusy[c.goroutine] {
			continue
		}
		isBusy[c.goroutine], waiting = true, waiting+1
		x.SpawnQuietly(0, func() {
			r.perform(r.clients[c.goroutine], r.scenario.Threads[c.goroutine][c.index])
			isBusy[c.goroutine], waiting = false, waiting-1
			main.Signalled = waiting == 0
			x.Release(&finished)
		}, false)
		x.AwaitIdle(0)
		x.Acquire(finished)
		run.hasWaited = run.hasWaited || waiting > 0
	}
	if x.Parallel(nil) {
		x.IsSerial = true
		for i := range inspection {
			run.inspecting = &inspection[i]
			r.perform(r.own, inspection[i])
		}
	}
	run.inspecting, run.ending = nil, r.ending(r.concurrentRecords())
}

func (r *runner) describeAll(first []model.Operation, more ...[]model.Operation) string {
	var calls []string
	for _, op := range slices.Concat(append([][]model.Operation{first}, more...)...) {
		calls = append(calls, r.claims[op.Kind].Wording(op))
	}
	return strings.Join(calls, ", ")
}

func (r *runner) describeIndeterminacy(a, b []string, calls []call, o order, inspection []model.Operation) string {
	// ops has the calls as they ran, and places says where each one's result is.
	ops, places := slices.Clone(r.scenario.Setup), []int{}
	for i := range ops {
		places = append(places, len(calls)+i)
	}
	for _, i := range []byte(o) {
		ops, places = append(ops, r.scenario.Threads[calls[i].goroutine][calls[i].index]), append(places, int(i))
	}
	for i, op := range inspection {
		ops, places = append(ops, op), append(places, len(calls)+len(r.scenario.Setup)+i)
	}
	last := slices.IndexFunc(places, func(place int) bool { return a[place] != b[place] })
	cause := "the clock, the order of a map, a pool or a select"
	if r.x.DrewRandom {
		cause = "random numbers"
	} else if slices.ContainsFunc(r.x.Threads, (*sched.Thread).IsDaemon) {
		cause = "how far its own goroutines have got"
	}
	return fmt.Sprintf(`the type is not deterministic on one goroutine: the last of the calls %s gives %s or %s, probably by %s; give a "model", or list other "methods"`,
		r.describeAll(ops[:last+1]), a[places[last]], b[places[last]], cause)
}

// prepareCustom reports whether the job is to be run. If not, result is its result.
func (r *runner) prepareCustom(chores *Housekeeping, bound int) (result protocol.Result, runs bool) {
	if r.Family != customFamily || r.scenario.Adversary != nil {
		return result, true
	}
	r.sequential = r.runSequentially(chores, bound)
	s := r.sequential
	return protocol.Result{Doubt: s.doubt, Notes: s.notes, Places: r.x.Places, Schedules: 1, Complete: s.isLeftOut}, s.doubt == "" && !s.isLeftOut
}
