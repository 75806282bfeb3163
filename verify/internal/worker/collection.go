package worker

import (
	"slices"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
)

// concludeCollection ends a run on a container or a keyed structure.
func (r *runner) concludeCollection(isFinished bool) {
	if !isFinished {
		r.releaseSleepersAtEnds()
	}
	if r.starvation != nil {
		return // the history is too long to judge, and shorter ones have been
	}
	for _, release := range r.releases {
		release()
	}
	concurrent, isEmpty := r.used, false
	if r.scenario.Ballast == 0 {
		r.inspect(r.Rules.Count, 0)
	}
	if r.Family == structure.Container {
		isEmpty = r.drain()
	} else {
		r.readEveryKey()
	}
	r.checkHistory(concurrent)
	r.checkBallast()
	r.checkSleepersCameFirst()
	// Emptying at one instant leaves the nodes to the collector.
	if r.Rules.Empty == "" || !slices.ContainsFunc(r.records[:r.used], func(rec *record) bool { return rec.op.Kind == r.Rules.Empty }) {
		r.x.CheckLeaks(r.instance.Root, isEmpty)
	}
	if r.scenario.Soak {
		r.soak()
	}
}

// inspect adds a call that shows what the structure is left with, if it has that kind.
func (r *runner) inspect(kind string, key int) bool {
	return r.has(kind) && r.act(r.own, r.canonical(model.Operation{Kind: kind, Key: key, Value: min(r.subject.Elements, r.used+1)}), false)
}

// drain reports whether it has emptied the container.
func (r *runner) drain() bool {
	if !r.has(r.Rules.Take) {
		r.drainByWaiting()
		return false
	}
	// More than were ever put is wrong already, and may never end.
	for most := r.used; most >= 0; most-- {
		if !r.inspect(r.Rules.Take, 0) {
			// Taking never looks at the other end, which may be broken too.
			return !r.inspect(r.Rules.Put, 0) || r.inspect(r.Rules.Take, 0)
		}
	}
	return false
}

// drainByWaiting takes what should be left, from a container whose only take may wait.
func (r *runner) drainByWaiting() {
	held, _ := r.contents()
	for range held {
		r.inspect(r.Rules.WaitingTake, 0)
	}
}

// contents returns how many elements the calls so far have left, and whether one was a close.
func (r *runner) contents() (held int, isClosed bool) {
	for _, rec := range r.records[:r.used] {
		switch {
		case !rec.hasSucceeded():
		case r.isPutting(rec.op):
			held++
		case r.isTaking(rec.op):
			held--
		case rec.op.Kind == r.Rules.Close:
			isClosed = true
		}
	}
	return held, isClosed
}

func (r *runner) readEveryKey() {
	for key := 1; key <= r.lastKey; key++ {
		r.inspect(r.Rules.Lookup, key)
	}
	r.inspect(r.Rules.Scan, 0)
}

// scan iterates, and fails the run if a key comes twice or out of order. It records a read of each
// key, at any time during the iteration.
func (r *runner) scan(c *model.Client, op model.Operation) {
	var reads [protocol.Keys + 1]model.Operation
	first, last, ballast := 1, 0, 0
	if op.Kind == r.Rules.ScanFrom {
		first = op.Key
	}
	c.Call.Visit = func(key, value int) bool {
		defer hook.Resume(hook.Suspend())
		if key > protocol.Keys {
			ballast++
			return true
		}
		switch who := protocol.ThreadName(sim.ThreadID()); {
		case key == 0:
			r.x.Fail(protocol.BadIteration, "%s's iteration yields a key that was never put in", who)
		case reads[key].OK:
			r.x.Fail(protocol.BadIteration, "%s's iteration yields key %d twice", who, key)
		case key < first:
			r.x.Fail(protocol.BadIteration, "%s's iteration from key %d yields key %d", who, first, key)
		case last > 0 && (key < last) != (op.Kind == r.Rules.ScanBack) && r.driver.IsSorted:
			r.x.Fail(protocol.BadIteration, "%s's iteration yields key %d after key %d", who, key, last)
		}
		reads[key].OK, reads[key].Result, last = true, value, key
		return true
	}
	rec := r.perform(c, op)
	c.Call.Visit = visitAll
	if want := r.scenario.Ballast - r.scenario.Unloaded; ballast != want && !r.mayLoseBallast() {
		r.x.Fail(protocol.BadIteration, "%s's iteration yields %d of the %d keys that nothing touches", protocol.ThreadName(sim.ThreadID()), ballast, want)
	}
	for key := first; key <= r.lastKey; key++ {
		reads[key].Kind, reads[key].Key = r.Rules.Lookup, key
		r.recordWithin(rec, reads[key])
	}
}
