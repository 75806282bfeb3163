package stress

import (
	"slices"
	"sync/atomic"

	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

// A churn puts in one goroutine's own keys one by one, and then takes them out.
type churn struct {
	keys  []int
	steps int
}

// divide deals some keys out.
func divide(keys []int, goroutines int) (churns []*churn) {
	for i := range goroutines {
		churns = append(churns, &churn{keys: keys[i*len(keys)/goroutines : (i+1)*len(keys)/goroutines]})
	}
	return churns
}

func (r *Trial) advance(c *churn, w *worker, mayBeEmptied bool) {
	c.steps++
	if len(c.keys) == 0 {
		return
	}
	key, isRising := c.keys[(c.steps-1)%len(c.keys)], (c.steps-1)/len(c.keys)%2 == 0
	if isRising && !r.changes(w, r.Rules.Insert, key, 1) {
		r.failf("key %d is present, though its one user had removed it", key)
	} else if !isRising && !r.changes(w, r.Rules.Remove, key, 1) && !mayBeEmptied {
		r.failf("key %d is lost: its one user had put it in", key)
	}
}

// KeyedLinearizable checks many short rounds on two keys, each key by itself. Other keys come and go
// meanwhile, so that tables are resized and nodes are split and merged.
func KeyedLinearizable(r *Trial) {
	r.gatherEntries()
	moves := r.Rules.Offered(r.Rules.Moves, r.Kinds)
	r.playGames(2000, func(n int) game {
		keys := r.shuffledKeys(model.Limited(r.openKeyed(n), 8<<(n%7)))
		workers, contested := r.workers(2+n%3), keys[:model.Limited(len(keys), 2)]
		churns, empties := divide(keys[len(contested):], len(workers)), r.has(r.Rules.Empty) && (n%5 == 2 || r.startsFromZero)
		lastReads := make([]model.Operation, len(contested))
		deal := func(int) {
			for i := range roundLength {
				// With few values, comparisons often succeed.
				w, op := workers[i%len(workers)], r.randomCall(moves, contested[r.rng.IntN(len(contested))], model.Limited(r.values, 6))
				if empties && r.rng.IntN(8*roundLength) == 0 {
					op.Kind = r.Rules.Empty
				}
				w.plan = append(w.plan, op)
			}
		}
		play := func(w *worker) {
			for _, op := range w.plan {
				w.record(op)
				r.advance(churns[w.id], w, empties)
			}
		}
		return game{workers, deal, play, func() { r.readAndJudge(workers, contested, lastReads) }}
	})
}

// readAndJudge reads each key once more, and checks the round from the reads before it.
func (r *Trial) readAndJudge(workers []*worker, keys []int, lastReads []model.Operation) {
	before := slices.Clone(lastReads)
	for i, key := range keys {
		lastReads[i] = workers[0].record(model.Operation{Kind: r.Rules.Lookup, Key: key})
	}
	history := r.takeHistory(workers)
	for i, key := range keys {
		events := slices.DeleteFunc(slices.Clone(history), func(e model.Event) bool { return e.Op.Key != key && e.Op.Kind != r.Rules.Empty })
		if initial, setup := r.entryOf(key, before[i].Result, before[i].OK); !r.checker.Check(r.Rules, 0, initial, events) {
			r.failf("%s\n%sthe entry was %v before; keys and values go by their number\n%s", notLinearizable, linear.Render(r.Rules, events), initial, r.save(setup, events))
		}
	}
}

// KeyedIteration checks that the keys which stay are each yielded once, while another goroutine and
// the body of the loop add and remove others.
func KeyedIteration(r *Trial) {
	r.gatherEntries()
	for n := 0; n < 4 || r.briefly(); n++ {
		// Few stay, so that the size swings widely.
		keys := r.shuffledKeys(model.Limited(r.openKeyed(n), 400))
		workers, staying := r.workers(2), keys[:(len(keys)+7)/8]
		churns, want := divide(keys[len(staying):], len(workers)), map[int]int{}
		for _, key := range staying {
			r.compareCall(workers[0], want, model.Operation{Kind: r.Rules.Insert, Key: key, Value: key%r.values + 1})
		}
		var done atomic.Bool
		r.together(workers, func(w *worker, meet func()) {
			step := func() bool {
				r.advance(churns[w.id], w, false)
				return true
			}
			meet()
			for w.id == 1 && !done.Load() {
				step()
				if churns[w.id].steps%64 == 0 {
					r.yield()
				}
			}
			scans := r.Rules.Offered([]model.Operation{{Kind: r.Rules.Scan}, {Kind: r.Rules.ScanBack}}, r.Kinds)
			for pass := 0; w.id == 0 && pass < 8; pass++ {
				got := r.iterate(scans[pass%len(scans)], step)
				for _, key := range staying {
					if value, isSeen := got[key]; !isSeen || value != want[key] {
						r.failf("an iteration missed key %d or changed its value, though it was present throughout", key)
					}
				}
			}
			done.Store(true)
		})
	}
}
