// Package buckets is the template for the hash map with a lock for each bucket.
package buckets

import (
	"iter"
	"math"
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/actions"
	"github.com/concgen/concgen/templates/internal/keyed/cells"
	"github.com/concgen/concgen/templates/internal/keyed/entries"
	"github.com/concgen/concgen/templates/internal/keyed/hashing"
)

// A hash table after David, Guerraoui and Trigonakis's CLHT (2015), with a byte of
// each hash kept apart as in Swiss tables.
//
// A writer locks the first bucket of a chain, and takes effect at one store. An entry
// never moves within a table. A reader takes no lock, and waits for nobody.
//
// To grow, shrink or clear, the chains are frozen one by one, and then the table is
// replaced. A writer that finds its chain frozen helps with the copying, and waits for the new
// table, so no write lands in one that has been left behind. A reader may still be in one,
// and sees what was true just before it was replaced. So a read has no fixed point.

// Map is a hash map for any number of goroutines. Its operations on a key are
// linearizable. Reads and iterations are lock-free, and writes are blocking. Keys are equal
// as in a built-in map. The zero value is an empty map. It must not be copied after first use.
//
//concgen:type map progress=blocking zero=ready
type Map[K hashing.Hashable, V cells.ValueType] struct {
	table  atomic.Pointer[table[K, V]] // nil until the first write to a zero value
	hasher hashing.Hasher[K]           // set before the first table is, and read only after
	// rebuilding is held while table is being replaced, and migration is set while that takes copying.
	rebuilding sync.Mutex
	migration  atomic.Pointer[migration[K, V]]
}

// New returns an empty map.
func New[K hashing.Hashable, V cells.ValueType]() *Map[K, V] { return NewMasked[K, V](^uint64(0)) }

// NewMasked keeps only some bits of each hash, so that tests can force collisions.
func NewMasked[K hashing.Hashable, V cells.ValueType](mask uint64) *Map[K, V] {
	m := &Map[K, V]{}
	Initialize[K, V](m, mask)
	return m
}

// Initialize gives a zero map its first table, unless another call has.
func Initialize[K hashing.Hashable, V cells.ValueType](m *Map[K, V], mask uint64) *table[K, V] {
	m.rebuilding.Lock()
	defer m.rebuilding.Unlock()
	t := m.table.Load()
	if t == nil {
		m.hasher, t = hashing.NewHasher[K](mask), newTable[K, V](0)
		m.table.Store(t)
	}
	return t
}

// Store sets the value for key. It is blocking.
//
//concgen:op store
func (m *Map[K, V]) Store(key K, value V) {
	var at place[K, V]
	m.locate(&at, key)
	draft := entries.MakeDraft[K, V](key, value)
	m.lock(&at, key)
	//concgen:lp ok
	at.put(draft)
	m.unlock(&at)
}

// Swap sets the value for key, and returns the one before, if any. It is blocking.
//
//concgen:op swap
func (m *Map[K, V]) Swap(key K, value V) (previous V, loaded bool) {
	var at place[K, V]
	m.locate(&at, key)
	draft := entries.MakeDraft[K, V](key, value)
	previous, loaded = m.lock(&at, key)
	//concgen:lp present if loaded
	//concgen:lp absent if !loaded
	at.put(draft)
	m.unlock(&at)
	return previous, loaded
}

// LoadOrStore returns the value for key and true, or else stores value and returns it.
// It is blocking, but takes no lock if the key is present.
//
//concgen:op loadorstore unfixed=present
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	if actual, loaded = m.Load(key); loaded {
		return actual, true
	}
	var at place[K, V]
	m.locate(&at, key)
	if actual, loaded = m.lock(&at, key); !loaded {
		//concgen:lp absent
		at.put(entries.MakeDraft[K, V](key, value))
		actual = value
	}
	m.unlock(&at)
	return actual, loaded
}

// LoadOrCompute returns the value for key and true, or else stores what compute returns, and
// returns that. Of the calls that find a key absent together, only one runs its function. It is
// blocking, but takes no lock if the key is present.
//
// A lock is held meanwhile, so compute should be brief, and may call no method of the
// map but Load, Len, All and Range. If it panics, nothing is changed.
//
//concgen:op loadorcompute unfixed=present
func (m *Map[K, V]) LoadOrCompute(key K, compute func() V) (actual V, loaded bool) {
	if actual, loaded = m.Load(key); loaded {
		return actual, true
	}
	var at place[K, V]
	m.locate(&at, key)
	actual, loaded = m.lock(&at, key)
	defer m.unlock(&at)
	if !loaded {
		actual = compute()
		//concgen:lp absent
		at.put(entries.MakeDraft[K, V](key, actual))
	}
	return actual, loaded
}

// LoadAndDelete removes key, and returns its value, if any. It is blocking, but takes
// no lock if the key is absent.
//
//concgen:op loadanddelete unfixed=absent
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	if value, loaded = m.Load(key); !loaded {
		return value, false
	}
	var at place[K, V]
	m.locate(&at, key)
	if value, loaded = m.lock(&at, key); loaded {
		//concgen:lp present
		at.remove()
	}
	m.unlock(&at)
	return value, loaded
}

// Delete removes key. It is blocking, but takes no lock if the key is absent.
//
//concgen:op delete unfixed=ok
func (m *Map[K, V]) Delete(key K) { m.LoadAndDelete(key) }

// Compute calls decide once with the value for key, if any, and does as it says, all in
// one step. It returns what the map then has for key. It is blocking.
//
// A lock is held meanwhile, so decide should be brief, and may call no method of the
// map but Load, Len, All and Range. If it panics, nothing is changed.
//
//concgen:op compute
func (m *Map[K, V]) Compute(key K, decide func(old V, loaded bool) (V, actions.Action)) (value V, present bool) {
	var at place[K, V]
	m.locate(&at, key)
	old, loaded := m.lock(&at, key)
	defer m.unlock(&at)
	//concgen:lp present if loaded
	//concgen:lp absent if !loaded
	proposed, action := decide(old, loaded)
	switch {
	case action == actions.ActionStore:
		//concgen:lp present
		at.put(entries.MakeDraft[K, V](key, proposed))
		return proposed, true
	case action == actions.ActionDelete && loaded:
		//concgen:lp absent
		at.remove()
		return value, false
	}
	return old, loaded
}

// Clear removes every entry at one instant. It is blocking.
//
//concgen:op clear
func (m *Map[K, V]) Clear() {
	m.rebuilding.Lock()
	defer m.rebuilding.Unlock()
	//concgen:lp ok if old == nil
	old := m.table.Load()
	if old == nil {
		return
	}
	for i := range old.buckets {
		old.buckets[i].freeze()
	}
	//concgen:lp ok
	m.table.Store(newTable[K, V](0))
}

// Grow makes room for n more entries. If that takes a larger table, the map keeps it until it
// is outgrown or cleared. It panics if n is negative or far too large. It is blocking.
//
//concgen:op grow unfixed=ok
func (m *Map[K, V]) Grow(n int) {
	if n < 0 || n > math.MaxInt/64 {
		panic("{name}: Grow by a count that is negative or too large")
	}
	Initialize[K, V](m, ^uint64(0))
	m.rebuilding.Lock()
	defer m.rebuilding.Unlock()
	old := m.table.Load()
	if size := old.size() + n; size > roomIn(len(old.buckets)) {
		fresh := newTable[K, V](size)
		fresh.isReserved = true
		m.migrate(old, fresh)
	}
}

// Len returns the number of entries. It is wait-free, and not linearizable: it is exact
// only while nothing is being written.
//
//concgen:op len progress=wait-free unfixed=ok
func (m *Map[K, V]) Len() int {
	if t := m.table.Load(); t != nil {
		return t.size()
	}
	return 0
}

// All yields the entries in no particular order, from a random start. It is lock-free, and
// not linearizable: each key is as it was at some instant of the loop. So no key comes
// twice, and one that is present throughout comes exactly once. The body of the loop may
// change the map.
//
//concgen:op all progress=lock-free unfixed=ok
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.scan }

// Range calls yield as [Map.All] does, until it returns false.
func (m *Map[K, V]) Range(yield func(key K, value V) bool) { m.scan(yield) }

// locate finds the chain for a key.
func (m *Map[K, V]) locate(at *place[K, V], key K) {
	t := m.table.Load()
	if t == nil {
		t = Initialize[K, V](m, ^uint64(0))
	}
	hash := m.hasher.Hash(key)
	at.table, at.first, at.hash = t, t.bucketFor(hash), hash
	//template:if !word_values
	at.first.tags.Load() // so that the bucket is fetched while the caller allocates
	//template:end
}

// lock locks a key's chain, in a later table if that one is frozen, and looks for the key in it.
func (m *Map[K, V]) lock(at *place[K, V], key K) (value V, found bool) {
	first, hash := at.first, at.hash
	first.mu.Lock()
	for first.tags.Load()&frozen != 0 {
		// The table is being replaced, and a write to it would be lost.
		first.mu.Unlock()
		at.table = m.awaitTable()
		first = at.table.bucketFor(hash)
		at.first = first
		first.mu.Lock()
	}
	for b := first; b != nil; b = b.next.Load() {
		for lanes := matching(b.tags.Load(), hash); lanes != 0; lanes &= lanes - 1 {
			if current, ok := b.slots[firstLane(lanes)].Read(key); ok {
				at.bucket, at.lane = b, firstLane(lanes)
				return current, true
			}
		}
	}
	return value, false
}

// unlock finishes what was done at a place, and resizes the table if that is due.
func (m *Map[K, V]) unlock(at *place[K, V]) {
	if at.change == 0 {
		at.first.mu.Unlock()
		return
	}
	if at.change < 0 {
		at.freeSlot()
	}
	at.table.count(at.change)
	at.first.mu.Unlock()
	if at.overflowed || at.change < 0 && !at.table.isReserved && at.table.isEmptyAround(at.hash) {
		m.resize(at.table)
	}
}
