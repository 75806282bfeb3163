package stress

import (
	"slices"
	"sync/atomic"
	"testing"

	"github.com/concgen/concgen/verify/internal/linear"
	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/specimen"
)

// Linearizable checks many short rounds on two keys, each key by itself. Other keys come
// and go meanwhile, so that tables are resized and nodes are split and merged.
func (c Keyed[K, V]) Linearizable(t *testing.T) {
	t.Helper()
	c.supervise(t, stuckAfter, (*keyedTrial[K, V]).linearizable)
}

// keyedArena is like [arena].
type keyedArena[K, V interface{}] struct {
	m        KeyedMethods[K, V]
	workers  int
	contests []int // the keys of the rounds
	clears   bool
	states   [2]model.State
	history  [roundLength]linear.Event
	outcomes [roundLength]returned[V]
	checker  linear.Checker
	clock    atomic.Int64
}

// tide puts in its keys one by one, and then takes them out.
type tide struct {
	keys  []int
	steps int
}

func (r *keyedTrial[K, V]) turn(t *tide, m *KeyedMethods[K, V], mayBeCleared bool) {
	if len(t.keys) == 0 {
		return
	}
	key, rising := t.keys[t.steps%len(t.keys)], t.steps/len(t.keys)%2 == 0
	if t.steps++; rising && !m.insert(r.keys.Values[key], r.values.Values[0]) {
		r.failf("key %d is present, though its one user had removed it", key)
	} else if !rising && !m.remove(r.keys.Values[key]) && !mayBeCleared {
		r.failf("key %d is lost: its one user had put it in", key)
	}
}

func (r *keyedTrial[K, V]) linearizable() {
	overlaps := 0
	for set := 0; set < 4 || r.racing(overlaps >= 2000); set++ {
		a := &keyedArena[K, V]{workers: 2 + set%3}
		var keys int
		a.m, keys = r.open(set)
		shuffled := r.rng.Perm(specimen.Limited(keys, 8<<(set%7)))
		a.contests, a.clears = shuffled[:specimen.Limited(len(shuffled), 2)], a.m.Clear != nil && set%5 == 2
		others := shuffled[len(a.contests):]
		handles, playing, before := r.rng.Uint32(), true, overlaps
		r.together(a.workers, func(worker int, meet func()) {
			m, release := a.m.attach(handles>>worker&1 == 1)
			own := tide{keys: others[worker*len(others)/a.workers : (worker+1)*len(others)/a.workers]}
			for round := 0; ; round++ {
				if worker == 0 {
					if playing = round < 6 || round < 200 && r.racing(overlaps >= 2000); playing {
						r.deal(a)
					}
				}
				if meet(); !playing {
					break
				}
				for i := worker * roundLength / a.workers; i < (worker+1)*roundLength/a.workers; i++ {
					r.performEvent(a, &m, i)
					r.turn(&own, &m, a.clears)
				}
				if meet(); worker == 0 {
					overlaps += r.judge(a)
				}
			}
			release()
		})
		if overlaps == before {
			r.standAside()
		}
	}
}

func (r *keyedTrial[K, V]) deal(a *keyedArena[K, V]) {
	// With few values, comparisons often succeed.
	kinds, values := a.m.kinds(), specimen.Limited(len(r.values.Values), 6)
	for i := range a.history {
		op := model.Operation{Kind: kinds[r.rng.IntN(len(kinds))], Key: a.contests[r.rng.IntN(len(a.contests))], Value: r.rng.IntN(values), Expected: r.rng.IntN(values)}
		if a.clears && r.rng.IntN(8*roundLength) == 0 {
			op.Kind = model.OpClear
		}
		a.history[i] = linear.Event{Client: i * a.workers / roundLength, Op: op}
	}
}

func (r *keyedTrial[K, V]) performEvent(a *keyedArena[K, V], m *KeyedMethods[K, V], i int) {
	event := &a.history[i]
	event.Call = a.clock.Add(1)
	r.perform(m, &event.Op, &a.outcomes[i])
	event.Return = a.clock.Add(1)
}

// judge reads each key once more, and checks the round. It returns 1 if operations
// overlapped, and otherwise 0.
func (r *keyedTrial[K, V]) judge(a *keyedArena[K, V]) (overlapped int) {
	for i := range a.history {
		if r.number(&a.history[i].Op, &a.outcomes[i]); a.history[i].Return > a.history[i].Call+1 {
			overlapped = 1
		}
	}
	for i, key := range a.contests {
		last := linear.Event{Op: model.Operation{Kind: a.m.kinds()[readingKind], Key: key}, Call: a.clock.Add(1), Return: a.clock.Add(1)}
		var got returned[V]
		r.perform(&a.m, &last.Op, &got)
		r.number(&last.Op, &got)
		events := slices.DeleteFunc(append(slices.Clone(a.history[:]), last), func(e linear.Event) bool { return e.Op.Key != key && e.Op.Kind != model.OpClear })
		if !a.checker.Check(a.m.spec(), a.states[i], events) {
			r.failf("%s\n%sthe entry was %v before; keys and values go by their number\n%s",
				notLinearizable, linear.Render(a.m.spec(), events), a.states[i], a.m.save(a.states[i], events))
		}
		if a.states[i] = nil; last.Op.OK && a.m.Add != nil {
			a.states[i] = model.State{key}
		} else if last.Op.OK {
			a.states[i] = model.State{key, last.Op.Result}
		}
	}
	r.beats.Add(1)
	return overlapped
}

// Iteration checks that the keys which stay are each yielded once, while other goroutines
// and the body of the loop add and remove others.
func (c Keyed[K, V]) Iteration(t *testing.T) {
	t.Helper()
	c.supervise(t, stuckAfter, (*keyedTrial[K, V]).iteration)
}

func (r *keyedTrial[K, V]) iteration() {
	for set := 0; set < 4 || r.briefly(); set++ {
		m, keys := r.open(set)
		// Few stay, so that the size swings widely.
		shuffled := r.rng.Perm(specimen.Limited(keys, 400))
		staying, others := shuffled[:(len(shuffled)+7)/8], shuffled[(len(shuffled)+7)/8:]
		for _, key := range staying {
			m.insert(r.keys.Values[key], r.values.Values[key%len(r.values.Values)])
		}
		var done atomic.Bool
		r.together(2, func(worker int, meet func()) {
			own := tide{keys: others[worker*len(others)/2 : (worker+1)*len(others)/2]}
			for meet(); worker == 1 && !done.Load(); {
				if r.turn(&own, &m, false); own.steps%64 == 0 {
					r.yield()
				}
			}
			for pass := 0; worker == 0 && pass < 8; pass++ {
				got := r.collect(m.entries(), func(int) { r.turn(&own, &m, false) })
				for _, key := range staying {
					if value, seen := got[key]; !seen || value != key%len(r.values.Values) {
						r.failf("an iteration missed key %d or changed its value, though it was present throughout", key)
					}
				}
			}
			done.Store(true)
		})
	}
}
