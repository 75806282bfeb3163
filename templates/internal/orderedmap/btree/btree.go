// Package btree is the template for the (a,b)-tree.
package btree

import (
	"cmp"
	"github.com/concgen/concgen/templates/internal/keyed/actions"
	"github.com/concgen/concgen/templates/internal/keyed/tally"
	"iter"
	"sync/atomic"
)

// An (a,b)-tree with its entries in the leaves. It splits and merges on the way down,
// after Guibas and Sedgewick (1978), under the lock coupling of Bayer and Schkolnick (1977).
//
// The keys and values of a node never change. A write takes effect when it puts a new
// leaf in place of the old, under the lock of the leaf's parent. Splitting or merging
// likewise puts in a new parent. A node that has been replaced is marked, and then its
// links stay as they are.
//
// So readers take no lock. One that is in a replaced node sees what was true just before
// the replacement, which is why a read has no fixed point. Writers go down the same way,
// and lock only the leaf's parent. They start again from the top, coupling locks, if that
// has been replaced, or the leaf is too full or too empty.
//
// Clearing replaces the whole tree. Calls that are still in the old one began before that,
// so they take effect just before it, in the order that they have among themselves.

// Map is an ordered map for any number of goroutines. Its operations on a key are
// linearizable. Reads are lock-free, and writes are blocking. A write copies up to 16
// entries, so large values are best kept by pointer. The zero value is an empty map. It
// must not be copied after first use.
//
//concgen:type ordered-map progress=blocking zero=ready
type Map[K cmp.Ordered, V any] struct {
	tree atomic.Pointer[tree[K, V]] // set by the first call, and replaced only to empty the map
}

type tree[K cmp.Ordered, V any] struct {
	// top is never replaced. Its one child is the root, which is never a leaf.
	top  *node[K, V]
	_    [56]byte // so that counting does not disturb readers
	size tally.Tally
}

func newTree[K cmp.Ordered, V any]() *tree[K, V] {
	return &tree[K, V]{top: above[K, V](above[K, V](&node[K, V]{}))}
}

// New returns an empty map.
func New[K cmp.Ordered, V any]() *Map[K, V] {
	m := &Map[K, V]{}
	m.initialize()
	return m
}

func (m *Map[K, V]) current() *tree[K, V] {
	if t := m.tree.Load(); t != nil {
		return t
	}
	return m.initialize()
}

// initialize takes no lock, since a reader may be the first to call. If calls race, all
// use the winner's tree.
func (m *Map[K, V]) initialize() *tree[K, V] {
	m.tree.CompareAndSwap(nil, newTree[K, V]())
	return m.tree.Load()
}

// Load returns the value for key, if there is one. It is lock-free.
//
//concgen:op load progress=lock-free unfixed=present,absent
func (m *Map[K, V]) Load(key K) (value V, ok bool) {
	var at place[K, V]
	m.find(&at, key)
	return at.value(), at.found
}

// Store sets the value for key. It is blocking.
//
//concgen:op store
func (m *Map[K, V]) Store(key K, value V) {
	var at place[K, V]
	m.find(&at, key)
	defer at.unlock()
	m.lock(&at, key, growing)
	//concgen:lp ok
	at.put(key, value)
}

// LoadOrStore returns the value for key and true, or else stores value and returns it.
// It is blocking, but takes no lock if the key is present.
//
//concgen:op loadorstore unfixed=present
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	var at place[K, V]
	m.find(&at, key)
	if at.found {
		return at.value(), true
	}
	defer at.unlock()
	m.lock(&at, key, growing)
	if at.found {
		return at.value(), true
	}
	//concgen:lp absent
	at.put(key, value)
	return value, false
}

// LoadAndDelete removes key, and returns its value, if any. It is blocking, but takes
// no lock if the key is absent.
//
//concgen:op loadanddelete unfixed=absent
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	var at place[K, V]
	m.find(&at, key)
	if !at.found {
		return value, false
	}
	defer at.unlock()
	m.lock(&at, key, shrinking)
	if !at.found {
		return value, false
	}
	//concgen:lp present
	at.remove()
	m.dropSeparator(&at, key)
	return at.value(), true
}

// Delete removes key. It is blocking, but takes no lock if the key is absent.
//
//concgen:op delete unfixed=ok
func (m *Map[K, V]) Delete(key K) { m.LoadAndDelete(key) }

// Compute calls decide once with the value for key, if any, and does as it says, all in
// one step. It returns what the map then has for key. It is blocking.
//
// A lock is held meanwhile, so decide should be brief, and must not write to the map. If it
// panics, nothing is changed.
//
//concgen:op compute
func (m *Map[K, V]) Compute(key K, decide func(old V, loaded bool) (V, actions.Action)) (value V, present bool) {
	var at place[K, V]
	m.find(&at, key)
	defer at.unlock()
	for {
		// The leaf must be able to lose a key that it has, or to gain one that it lacks.
		way := intent(!at.found)
		m.lock(&at, key, way)
		if way == intent(!at.found) {
			break
		}
		at.unlock()
	}
	//concgen:lp present if at.found
	//concgen:lp absent if !at.found
	proposed, action := decide(at.value(), at.found)
	switch {
	case action == actions.ActionStore:
		//concgen:lp present
		at.put(key, proposed)
		return proposed, true
	case action == actions.ActionDelete && at.found:
		//concgen:lp absent
		at.remove()
		m.dropSeparator(&at, key)
		return value, false
	}
	return at.value(), at.found
}

// Clear removes every entry at one instant. It is wait-free.
//
//concgen:op clear progress=wait-free overtakes=all
func (m *Map[K, V]) Clear() {
	empty := newTree[K, V]()
	//concgen:lp ok
	m.tree.Store(empty)
}

// Len returns the number of entries. It is wait-free, and not linearizable: it is exact
// only while nothing is being written.
//
//concgen:op len progress=wait-free unfixed=ok
func (m *Map[K, V]) Len() int { return m.current().size.Total() }

// Min returns the entry with the least key, if there is one. It is linearizable and lock-free.
//
//concgen:op min progress=lock-free unfixed=present,absent
func (m *Map[K, V]) Min() (key K, value V, ok bool) {
	n := m.current().top
	for !n.isLeaf() {
		n = n.child(0)
	}
	return n.keys[0], n.values[0], n.size > 0
}

// Max returns the entry with the greatest key, if there is one. It is linearizable and lock-free.
//
//concgen:op max progress=lock-free unfixed=present,absent
func (m *Map[K, V]) Max() (key K, value V, ok bool) {
	n := m.current().top
	for !n.isLeaf() {
		n = n.child(n.size - 1)
	}
	if n.size == 0 {
		return key, value, false
	}
	return n.keys[n.size-1], n.values[n.size-1], true
}

// All yields the entries in order of their keys. It is lock-free, and
// not linearizable: each key is as it was at some instant of the loop. So no key comes
// twice, and one that is present throughout comes exactly once. The body of the loop may
// change the map.
//
//concgen:op all progress=lock-free unfixed=ok
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.current().top.scan(nil, nil, yield) }
}

// Between is like [Map.All], for the keys that are at least from, and less than to.
func (m *Map[K, V]) Between(from, to K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.current().top.scan(&from, &to, yield) }
}

// From is like [Map.All], for the keys that are at least from. It is lock-free.
//
//concgen:op from progress=lock-free unfixed=ok
func (m *Map[K, V]) From(from K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.current().top.scan(&from, nil, yield) }
}

// Backward is like [Map.All], from the greatest key down. It is lock-free.
//
//concgen:op backward progress=lock-free unfixed=ok
func (m *Map[K, V]) Backward() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.current().top.scanBackward(nil, nil, yield) }
}
