package stress

import (
	"slices"

	"github.com/concgen/concgen/internal/support/model"
)

// sortedKeys is a table of keys that are numbered in order.
type sortedKeys interface{ CompareAt(a, b int) int }

func (r *Trial) isSorted() bool {
	_, is := r.Keys.(sortedKeys)
	return is
}

func (r *Trial) gatherEntries() { r.keys, r.values = r.gather(r.Keys, 2048), r.gather(r.Values, 256) }

// openKeyed makes the n'th of a series of instances, and returns how many keys it can afford. Every
// other one has a bad hash, so that its keys collide in part or altogether.
func (r *Trial) openKeyed(n int) (keys int) {
	mask := ^uint64(0)
	if n%2 == 1 && !r.isSorted() {
		mask = []uint64{0, 3<<62 | 1}[n/2%2]
	}
	r.open(model.Setting{Mask: mask})
	if r.IsSlow || mask != ^uint64(0) {
		return model.Limited(r.keys, 96)
	}
	return r.keys
}

// shuffledKeys returns the numbers of the first keys, in random order.
func (r *Trial) shuffledKeys(count int) []int {
	keys := r.rng.Perm(count)
	for i := range keys {
		keys[i]++
	}
	return keys
}

func (r *Trial) has(kind string) bool { return slices.Contains(r.Kinds, kind) }

// changes calls Insert or Remove, and reports whether that changed anything.
func (r *Trial) changes(w *worker, kind string, key, value int) bool {
	_, changed := r.Rules.Presence(w.Invoke(model.Operation{Kind: kind, Key: key, Value: value}))
	return changed
}

// randomCall returns one of the calls on a key, with one of the first few values.
func (r *Trial) randomCall(moves []model.Operation, key, values int) model.Operation {
	return model.Operation{Kind: moves[r.rng.IntN(len(moves))].Kind, Key: key, Value: 1 + r.rng.IntN(values), Expected: 1 + r.rng.IntN(values)}
}

// entryOf returns the state in which only that key may be present, and the call that leads to it.
func (r *Trial) entryOf(key, value int, isPresent bool) (model.State, []model.Operation) {
	if !isPresent {
		return nil, nil
	}
	insert := model.Operation{Kind: r.Rules.Insert, OK: r.Rules.InsertReportsChange, Key: key, Value: value, Result: value}
	state, _ := r.Rules.Step(nil, insert, 0)
	return state, []model.Operation{insert}
}

// iterate runs a loop until body returns false. It returns the value of each key that was yielded, and
// checks that they are distinct, and in order if they should be.
func (r *Trial) iterate(scan model.Operation, body func() bool) (values map[int]int) {
	values = map[int]int{}
	w, last, goesOn := r.workers(1)[0], 0, true
	w.Call.Visit = func(key, value int) bool {
		if _, isRepeated := values[key]; isRepeated || key == 0 {
			r.failf("an iteration yielded key %d twice, or one that was never put", key)
		} else if last > 0 && (key < last) != (scan.Kind == r.Rules.ScanBack) && r.isSorted() {
			r.failf("an iteration yielded keys out of order: %d after %d", key, last)
		} else if !goesOn {
			r.failf("an iteration went on after its loop was left")
		}
		values[key], last, goesOn = value, key, body()
		return goesOn
	}
	w.Invoke(scan)
	r.beats.Add(1)
	return values
}
