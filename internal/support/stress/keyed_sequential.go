package stress

import (
	"maps"
	"reflect"
	"slices"

	"github.com/concgen/concgen/internal/support/model"
)

// KeyedSequential compares random calls of every method, from one goroutine, with a built-in map.
func KeyedSequential(r *Trial) {
	r.gatherEntries()
	r.soak = 0
	moves := r.Rules.Offered(r.Rules.Moves, r.Kinds)
	for n := 0; n < 4 || r.briefly(); n++ {
		keys, want := r.openKeyed(n), map[int]int{}
		if n >= 4 {
			keys = model.Limited(keys, 2<<r.rng.IntN(8))
		}
		workers := r.workers(2)
		release := r.attach(workers[1], true)
		// It fills up, empties, and then stays part full.
		for _, bias := range []string{r.Rules.Insert, r.Rules.Remove, r.Rules.Lookup} {
			for _, key := range r.shuffledKeys(keys) {
				r.compareCall(workers[0], want, r.randomCall(moves, 1+r.rng.IntN(keys), r.values))
				r.compareCall(workers[1], want, r.randomCall([]model.Operation{{Kind: bias}}, key, r.values))
				if r.rng.IntN(keys) < 2 {
					r.compareWhole(want, keys)
				}
			}
			r.compareWhole(want, keys)
		}
		release()
		if r.has(r.Rules.Empty) {
			workers[0].Invoke(model.Operation{Kind: r.Rules.Empty})
			r.compareWhole(map[int]int{}, keys)
		}
	}
}

// compareCall makes one call, and holds it to what the model does with that key's entry.
func (r *Trial) compareCall(w *worker, want map[int]int, op model.Operation) {
	value, isPresent := want[op.Key]
	if isPresent && r.rng.IntN(2) == 0 {
		op.Expected = value
	}
	op = w.Invoke(op)
	before, _ := r.entryOf(op.Key, value, isPresent)
	after, ok := r.Rules.Step(append(model.State{}, before...), op, 0)
	if !ok {
		r.failf("%s is wrong, with the entry %v among %d; keys and values go by their number", r.Rules.Describe(op), before, len(want))
	}
	if len(after) == 0 {
		// The package may have its own delete.
		reflect.ValueOf(want).SetMapIndex(reflect.ValueOf(op.Key), reflect.Value{})
	} else {
		want[op.Key] = append(after, 0)[1] // a key alone has no value
	}
	r.beats.Add(1)
}

func (r *Trial) compareWhole(want map[int]int, keys int) {
	scan, toEnd := model.Operation{Kind: r.Rules.Scan}, func() bool { return true }
	if got := r.iterate(scan, toEnd); !maps.Equal(got, want) {
		r.failf("%s is wrong: it yields %v, and not %v", scan.Kind, got, want)
	}
	if r.has(r.Rules.Count) {
		if got := r.workers(1)[0].Invoke(model.Operation{Kind: r.Rules.Count}); got.Result != len(want) {
			r.failf("%s is wrong: it is %d, and not %d", got.Kind, got.Result, len(want))
		}
	}
	left := r.rng.IntN(len(want) + 1)
	r.iterate(scan, func() bool {
		left--
		return left >= 0
	})
	from := 1 + r.rng.IntN(keys)
	for _, scan := range r.Rules.Offered([]model.Operation{
		{Kind: r.Rules.ScanRange, Key: from, Expected: 1 + r.rng.IntN(keys)}, {Kind: r.Rules.ScanFrom, Key: from, Expected: keys + 1}, {Kind: r.Rules.ScanBack, Expected: keys + 1},
	}, r.Kinds) {
		part := maps.Clone(want)
		maps.DeleteFunc(part, func(key, _ int) bool { return key < scan.Key || key >= scan.Expected })
		if got := r.iterate(scan, toEnd); !maps.Equal(got, part) {
			r.failf("%s, from %d up to %d, is wrong: it yields %v, and not %v", scan.Kind, scan.Key, scan.Expected, got, part)
		}
		r.iterate(scan, func() bool { return false })
	}
	for _, end := range r.Rules.Offered([]model.Operation{{Kind: r.Rules.Least}, {Kind: r.Rules.Greatest}}, r.Kinds) {
		var state model.State
		for _, key := range slices.Sorted(maps.Keys(want)) {
			state = append(state, key, want[key])
		}
		end = r.workers(1)[0].Invoke(end)
		if _, ok := r.Rules.Step(state, end, 0); !ok {
			r.failf("%s is wrong, with the entries %v", r.Rules.Describe(end), want)
		}
	}
}

// KeyedPanics checks that the structure is left usable when a callback or a loop's body panics.
func KeyedPanics(r *Trial) {
	r.gatherEntries()
	keys, want := r.openKeyed(0), map[int]int{}
	w := r.workers(1)[0]
	w.Call.Visit = func(int, int) bool { panic("in a callback") }
	for key := 1; key <= model.Limited(keys, 40); key++ {
		for range 2 { // absent, and then present
			for _, op := range r.Rules.Offered([]model.Operation{{Kind: r.Rules.Modify, Key: key}, {Kind: r.Rules.Create, Key: key}, {Kind: r.Rules.Scan}, {Kind: r.Rules.ScanBack}}, r.Kinds) {
				panicIn(func() { w.Invoke(op) })
			}
			r.compareCall(w, want, r.randomCall([]model.Operation{{Kind: r.Rules.Insert}}, key, r.values))
		}
	}
	r.compareWhole(want, keys)
}
