package stress

import (
	"cmp"
	"iter"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
)

// lockedMap is a correct ordered map, whose methods a test then replaces.
func lockedMap() KeyedMethods[int, *int] {
	var mu sync.Mutex
	entries := map[int]*int{}
	update := func(key int, change func(loaded bool)) (*int, bool) {
		mu.Lock()
		defer mu.Unlock()
		old, loaded := entries[key]
		change(loaded)
		return old, loaded
	}
	m := KeyedMethods[int, *int]{
		Load:          func(key int) (*int, bool) { return update(key, func(bool) {}) },
		Store:         func(key int, value *int) { update(key, func(bool) { entries[key] = value }) },
		LoadAndDelete: func(key int) (*int, bool) { return update(key, func(bool) { delete(entries, key) }) },
		LoadOrStore: func(key int, value *int) (*int, bool) {
			old, loaded := update(key, func(bool) { entries[key] = cmp.Or(entries[key], value) })
			return cmp.Or(old, value), loaded
		},
		All: func() iter.Seq2[int, *int] {
			mu.Lock()
			defer mu.Unlock()
			copied := maps.Clone(entries)
			return func(yield func(int, *int) bool) {
				for _, key := range slices.Sorted(maps.Keys(copied)) {
					if !yield(key, copied[key]) {
						return
					}
				}
			}
		},
	}
	m.Delete = func(key int) { m.LoadAndDelete(key) }
	return m
}

type intMap = KeyedMethods[int, *int]

func attemptKeyed(spoil func(m *intMap, correct intMap), test func(*keyedTrial[int, *int])) *verdict {
	c := Keyed[int, *int]{Compare: cmp.Compare[int], Slow: true, New: func(uint64) intMap {
		m := lockedMap()
		spoil(&m, m)
		return m
	}}
	var v verdict
	var done sync.WaitGroup
	done.Go(func() { c.supervise(&v, stuckAfter/20, test) })
	done.Wait()
	return &v
}

// replaying yields what edit makes of a correct iteration's keys.
func replaying(edit func(keys []int) []int) func(*intMap, intMap) {
	return func(m *intMap, correct intMap) {
		m.All = func() iter.Seq2[int, *int] {
			entries := maps.Collect(correct.All())
			return func(yield func(int, *int) bool) {
				for _, key := range edit(slices.Sorted(maps.Keys(entries))) {
					if !yield(key, entries[key]) {
						return
					}
				}
			}
		}
	}
}

func TestBrokenMapsFail(t *testing.T) {
	type trial = keyedTrial[int, *int]
	var kept atomic.Pointer[int]
	for want, test := range map[string]struct {
		spoil func(m *intMap, correct intMap)
		check func(*trial)
	}{
		"is wrong":     {func(m *intMap, _ intMap) { m.Delete = func(int) {} }, (*trial).sequential},
		"Len is wrong": {func(m *intMap, _ intMap) { m.Len = func() int { return 0 } }, (*trial).sequential},
		"Between": {func(m *intMap, correct intMap) {
			m.Between = func(int, int) iter.Seq2[int, *int] { return correct.All() }
		}, (*trial).sequential},
		"out of order": {replaying(func(keys []int) []int { slices.Reverse(keys); return keys }), (*trial).iteration},
		"twice":        {replaying(func(keys []int) []int { return append(keys, keys...) }), (*trial).iteration},
		"missed key":   {replaying(func(keys []int) []int { return keys[:len(keys)/2] }), (*trial).iteration},
		"not linearizable": {func(m *intMap, correct intMap) {
			m.LoadOrStore = func(key int, value *int) (*int, bool) {
				if old, loaded := correct.Load(key); loaded {
					return old, true
				}
				runtime.Gosched()
				correct.Store(key, value)
				return value, false
			}
		}, (*trial).linearizable},
		"still reachable": {func(m *intMap, correct intMap) {
			m.Store = func(key int, value *int) {
				old, _ := correct.Load(key)
				kept.Store(old)
				correct.Store(key, value)
			}
		}, (*trial).collectable},
		"allocation(s)": {func(m *intMap, _ intMap) { m.Store = func(key int, _ *int) { kept.Store(&key) } }, (*trial).steadyState},
		"does not return": {func(m *intMap, correct intMap) {
			var mu sync.Mutex
			m.Compute = func(_ int, decide func(*int, bool) (*int, int)) (*int, bool) {
				mu.Lock()
				decide(nil, false)
				mu.Unlock()
				return nil, false
			}
		}, (*trial).panics},
	} {
		t.Run(want, func(t *testing.T) { wantFailure(t, attemptKeyed(test.spoil, test.check), want) })
	}
}
