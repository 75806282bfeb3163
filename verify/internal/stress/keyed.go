package stress

import (
	"iter"
	"slices"
	"time"

	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/specimen"
)

// KeyedMethods are those of one map or set, or of a handle on it. The ones that it
// lacks are nil.
type KeyedMethods[K, V interface{}] struct {
	Add, Remove, Contains func(K) bool
	Elements              func() iter.Seq[K]

	Load, LoadAndDelete func(K) (V, bool)
	LoadOrStore, Swap   func(K, V) (V, bool)
	Store               func(K, V)
	Delete              func(K)
	CompareAndSwap      func(K, V, V) bool
	CompareAndDelete    func(K, V) bool
	Compute             func(K, func(V, bool) (V, int)) (V, bool)
	Clear               func()
	Len                 func() int
	All                 func() iter.Seq2[K, V]
	Between             func(from, to K) iter.Seq2[K, V]

	Handle func() (methods KeyedMethods[K, V], release func())
}

// Keyed describes the type of a map or a set. Its methods are the tests.
type Keyed[K, V interface{}] struct {
	// New makes one. If it hashes, it keeps only the bits of each hash that are in mask.
	New func(mask uint64) KeyedMethods[K, V]
	// Zero is nil unless the zero value is ready to use.
	Zero func() KeyedMethods[K, V]
	// Compare is the order of its keys. It is nil if they are hashed.
	Compare func(K, K) int
	// Slow says that a call may take time in proportion to the size.
	Slow bool
	// The user's distinct keys and values, and new pointers for an interface with methods.
	// Each may be nil.
	KeySample, FreshKey func(int) K
	Sample, Fresh       func(int) V
}

// keyedTrial is a session on a [Keyed]. Keys and values go by their numbers, which for
// keys are in order if they have one.
type keyedTrial[K, V interface{}] struct {
	*session
	c      Keyed[K, V]
	keys   *specimen.Table[K]
	values *specimen.Table[V]
}

func (c Keyed[K, V]) supervise(t reporter, patience time.Duration, body func(*keyedTrial[K, V])) {
	t.Helper()
	oversee(t, patience, func(s *session) {
		r := &keyedTrial[K, V]{session: s, c: c, values: specimen.Tabulate[V](1, nil)}
		r.keys = gatherTable(s, 2048, "sample of keys", c.KeySample, c.FreshKey, c.Compare)
		if c.New(0).Add == nil {
			r.values = gatherTable(s, 256, "sample", c.Sample, c.Fresh, nil)
		}
		body(r)
	})
}

// open returns the n'th of a series of instances, and how many keys it can afford. Every
// other one has a bad hash, so that its keys collide in part or altogether.
func (r *keyedTrial[K, V]) open(n int) (m KeyedMethods[K, V], keys int) {
	mask, keys := ^uint64(0), len(r.keys.Values)
	if n%2 == 1 && r.c.Compare == nil {
		mask = []uint64{0, 3<<62 | 1}[n/2%2]
	}
	if r.c.Slow || mask != ^uint64(0) {
		keys = specimen.Limited(keys, 96)
	}
	r.beats.Add(1)
	return r.c.New(mask), keys
}

// attach returns a new handle if one is wanted and the type has them, and otherwise m.
func (m KeyedMethods[K, V]) attach(handle bool) (methods KeyedMethods[K, V], release func()) {
	if handle && m.Handle != nil {
		return m.Handle()
	}
	return m, func() {}
}

// kinds lists its operations on one key.
func (m *KeyedMethods[K, V]) kinds() []model.OpKind {
	if m.Add != nil {
		return []model.OpKind{model.OpAdd, model.OpRemove, model.OpContains}
	}
	kinds := []model.OpKind{model.OpLoadOrStore, model.OpLoadAndDelete, model.OpLoad, model.OpStore, model.OpDelete}
	if m.Swap != nil {
		kinds = append(kinds, model.OpSwap, model.OpCompute)
	}
	if m.CompareAndSwap != nil {
		kinds = append(kinds, model.OpCompareAndSwap, model.OpCompareAndDelete)
	}
	return kinds
}

// The first of the kinds put a key in, take it out, and look for it.
const (
	insertingKind = iota
	removingKind
	readingKind
)

func (m *KeyedMethods[K, V]) spec() model.Model {
	if m.Add != nil {
		return model.SetModel{}
	}
	return model.MapModel{}
}

// insert and remove report whether they changed anything.
func (m *KeyedMethods[K, V]) insert(key K, value V) bool {
	if m.Add != nil {
		return m.Add(key)
	}
	_, loaded := m.LoadOrStore(key, value)
	return !loaded
}

func (m *KeyedMethods[K, V]) remove(key K) bool {
	if m.Add != nil {
		return m.Remove(key)
	}
	_, loaded := m.LoadAndDelete(key)
	return loaded
}

func (m *KeyedMethods[K, V]) entries() iter.Seq2[K, V] {
	if m.All != nil {
		return m.All()
	}
	return func(yield func(K, V) bool) {
		var none V
		m.Elements()(func(key K) bool { return yield(key, none) })
	}
}

// returned holds the values that a call gave, until they can be numbered.
type returned[V interface{}] struct {
	result, shown V
	wasShown      bool
}

// perform makes a call. Unlike [keyedTrial.number], any goroutine may use it.
func (r *keyedTrial[K, V]) perform(m *KeyedMethods[K, V], op *model.Operation, got *returned[V]) {
	key, value := r.keys.Values[op.Key], r.values.Values[op.Value]
	switch op.OK = true; op.Kind {
	case model.OpAdd:
		op.OK = m.Add(key)
	case model.OpRemove:
		op.OK = m.Remove(key)
	case model.OpContains:
		op.OK = m.Contains(key)
	case model.OpLoad:
		got.result, op.OK = m.Load(key)
	case model.OpStore:
		m.Store(key, value)
	case model.OpLoadOrStore:
		got.result, op.OK = m.LoadOrStore(key, value)
	case model.OpLoadAndDelete:
		got.result, op.OK = m.LoadAndDelete(key)
	case model.OpDelete:
		m.Delete(key)
	case model.OpSwap:
		got.result, op.OK = m.Swap(key, value)
	case model.OpCompareAndSwap:
		op.OK = m.CompareAndSwap(key, r.values.Values[op.Expected], value)
	case model.OpCompareAndDelete:
		op.OK = m.CompareAndDelete(key, r.values.Values[op.Expected])
	case model.OpCompute:
		got.result, op.OK = m.Compute(key, func(old V, loaded bool) (V, int) {
			got.shown, got.wasShown = old, loaded
			return value, model.ActionFor(op.Value)
		})
	case model.OpClear:
		m.Clear()
	}
}

func (r *keyedTrial[K, V]) number(op *model.Operation, got *returned[V]) {
	op.Result = r.values.Identify(&got.result)
	if op.Kind == model.OpCompute {
		if op.Expected = model.Absent; got.wasShown {
			op.Expected = r.values.Identify(&got.shown)
		}
	}
}

// collect numbers what an iteration yields, and checks that its keys are distinct, and in
// order if they should be. body, which may be nil, runs for each.
func (r *keyedTrial[K, V]) collect(entries iter.Seq2[K, V], body func(key int)) (values map[int]int) {
	values = map[int]int{}
	var order []int
	for key, value := range entries {
		n := r.keys.Identify(&key)
		if _, repeated := values[n]; repeated || n < 0 {
			r.failf("an iteration yielded key %d twice, or one that was never put", n)
		}
		if values[n], order = r.values.Identify(&value), append(order, n); body != nil {
			body(n)
		}
	}
	if r.c.Compare != nil && !slices.IsSorted(order) {
		r.failf("an iteration yielded keys out of order: %v", order)
	}
	r.beats.Add(1)
	return values
}
