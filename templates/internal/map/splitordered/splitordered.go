// Package splitordered is the template for the lock-free hash map.
package splitordered

import (
	"iter"
	"math"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/actions"
	"github.com/concgen/concgen/templates/internal/keyed/hashing"
)

// Shalev and Shavit's "Split-Ordered Lists" (2006). All entries are in one list,
// sorted by hash, and an index leads to sentinels in it. Growing adds sentinels and
// moves nothing. The index goes by the top bits of a hash, so none need reversing.
//
// An insertion takes effect when it links its node, and any other write when it swaps
// the node's entry: for nil, to remove it. Whoever then meets that node puts a marker
// after it, as in Lea's ConcurrentSkipListMap, and only then unlinks it. Nothing can be
// inserted behind a marked node, so nothing is unlinked along with it.
//
// Clear replaces the whole list. Calls that are still in the old one began before that,
// so they take effect just before it, in the order that they have among themselves.

// Map is a hash map for any number of goroutines. Its operations on a key are
// linearizable and lock-free, leaving aside Go's allocator, collector and scheduler.
// Keys are equal as in a built-in map. Its index grows, and only [Map.Clear] shrinks it.
// The zero value is an empty map. It must not be copied after first use.
//
//concgen:type map progress=lock-free zero=ready
type Map[K hashing.Hashable, V comparable] struct {
	list atomic.Pointer[list[K, V]] // set by the first call, and replaced only to empty the map
}

// New returns an empty map.
func New[K hashing.Hashable, V comparable]() *Map[K, V] { return NewMasked[K, V](^uint64(0)) }

// NewMasked keeps only some bits of each hash, so that tests can force collisions.
func NewMasked[K hashing.Hashable, V comparable](mask uint64) *Map[K, V] {
	m := &Map[K, V]{}
	Initialize[K, V](m, mask)
	return m
}

// Initialize gives a zero map its list. If calls race, all use the winner's, and with it
// the winner's seed.
func Initialize[K hashing.Hashable, V comparable](m *Map[K, V], mask uint64) *list[K, V] {
	m.list.CompareAndSwap(nil, newList[K, V](hashing.NewHasher[K](mask)))
	return m.list.Load()
}

func (m *Map[K, V]) current() *list[K, V] {
	if l := m.list.Load(); l != nil {
		return l
	}
	return Initialize[K, V](m, ^uint64(0))
}

func (m *Map[K, V]) start(key K) place[K, V] {
	l := m.current()
	return place[K, V]{list: l, order: l.hasher.Hash(key) | 1}
}

// Load returns the value for key, if there is one. It is lock-free.
//
//concgen:op load unfixed=absent
func (m *Map[K, V]) Load(key K) (value V, ok bool) {
	at := m.start(key)
	if old := at.find(key); old != nil {
		return old.value, true
	}
	return value, false
}

// Store sets the value for key. It is lock-free.
//
//concgen:op store
func (m *Map[K, V]) Store(key K, value V) {
	at, fresh := m.start(key), &entry[K, V]{key, value}
	for {
		at.propose(at.find(key), fresh)
		//concgen:lp ok if swapped
		if at.commit() {
			at.settle()
			return
		}
	}
}

// Swap sets the value for key, and returns the one before, if any. It is lock-free.
//
//concgen:op swap
func (m *Map[K, V]) Swap(key K, value V) (previous V, loaded bool) {
	at, fresh := m.start(key), &entry[K, V]{key, value}
	for {
		old := at.find(key)
		at.propose(old, fresh)
		//concgen:lp present if done && old != nil
		//concgen:lp absent if done && old == nil
		done := at.commit()
		if done && old != nil {
			return old.value, true
		} else if done {
			at.settle()
			return previous, false
		}
	}
}

// LoadOrStore returns the value for key and true, or else stores value and returns it.
// It is lock-free.
//
//concgen:op loadorstore
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	at := m.start(key)
	for {
		if old := at.find(key); old != nil {
			return old.value, true
		}
		at.propose(nil, &entry[K, V]{key, value})
		//concgen:lp absent if swapped
		if at.commit() {
			at.settle()
			return value, false
		}
	}
}

// LoadOrCompute returns the value for key and true, or else stores what compute returns, and
// returns that. It is lock-free, so calls that find a key absent together may each run their
// function, once, and all but one result is dropped.
//
//concgen:op loadorcompute
func (m *Map[K, V]) LoadOrCompute(key K, compute func() V) (actual V, loaded bool) {
	if actual, loaded = m.Load(key); loaded {
		return actual, true
	}
	return m.LoadOrStore(key, compute())
}

// LoadAndDelete removes key, and returns its value, if any. It is lock-free.
//
//concgen:op loadanddelete unfixed=absent
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	at := m.start(key)
	for old := at.find(key); old != nil; old = at.find(key) {
		at.propose(old, nil)
		//concgen:lp present if swapped
		if at.commit() {
			at.settle()
			return old.value, true
		}
	}
	return value, false
}

// Delete removes key. It is lock-free.
//
//concgen:op delete unfixed=ok
func (m *Map[K, V]) Delete(key K) { m.LoadAndDelete(key) }

// Compute calls decide with the value for key, if any, and does as it says, all in one
// step. It returns what the map then has for key. It is lock-free.
//
// If another goroutine gets in between, decide is called again, and only its last answer
// counts. If it panics, nothing is changed.
//
//concgen:op compute unfixed=absent
func (m *Map[K, V]) Compute(key K, decide func(old V, loaded bool) (V, actions.Action)) (value V, present bool) {
	at := m.start(key)
	for {
		old, current := at.find(key), value
		if old != nil {
			current = old.value
		}
		proposed, action := decide(current, old != nil)
		if action == actions.ActionStore {
			at.propose(old, &entry[K, V]{key, proposed})
			//concgen:lp present if swapped
			if at.commit() {
				at.settle()
				return proposed, true
			}
		} else if old == nil {
			return value, false
		} else if action != actions.ActionDelete {
			return current, true
		} else {
			at.propose(old, nil)
			if at.commit() {
				at.settle()
				return value, false
			}
		}
	}
}

// Clear removes every entry at one instant. It is lock-free.
//
//concgen:op clear overtakes=all
func (m *Map[K, V]) Clear() {
	empty := newList[K, V](m.current().hasher)
	//concgen:lp ok
	m.list.Store(empty)
}

// Grow lengthens the index for n more entries. It panics if n is negative or far too large.
// It is lock-free.
//
//concgen:op grow unfixed=ok
func (m *Map[K, V]) Grow(n int) {
	if n < 0 || n > math.MaxInt/64 {
		panic("{name}: Grow by a count that is negative or too large")
	}
	l := m.current()
	for size := l.size.Load() + int64(n); size > fullLoad*l.claimed.Load(); {
		l.grow(size)
	}
}

// Len returns the number of entries. It is wait-free, and not linearizable: it is exact
// only while nothing is being written.
//
//concgen:op len progress=wait-free unfixed=ok
func (m *Map[K, V]) Len() int {
	if size := m.current().size.Load(); size > 0 {
		return int(size)
	}
	return 0 // a removal may be counted before the insertion that it undoes
}

// All yields the entries in no particular order, from a random start. It is lock-free, and
// not linearizable: each key is as it was at some instant of the loop. So no key comes
// twice, and one that is present throughout comes exactly once. The body of the loop may
// change the map.
//
//concgen:op all unfixed=ok
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.scan }

// Range calls yield as [Map.All] does, until it returns false.
func (m *Map[K, V]) Range(yield func(key K, value V) bool) { m.scan(yield) }

func (m *Map[K, V]) scan(yield func(K, V) bool) { m.current().traverse(yield) }
