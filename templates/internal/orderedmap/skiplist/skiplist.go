// Package skiplist is the template for the lock-free skip list.
package skiplist

import (
	"cmp"
	"github.com/concgen/concgen/templates/internal/keyed/actions"
	"github.com/concgen/concgen/templates/internal/keyed/tally"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
	"github.com/concgen/concgen/templates/internal/reclaim"
)

//template:set prompt

// Pugh's skip list (1990), made lock-free as in Lea's ConcurrentSkipListMap. One sorted
// list holds the entries. The levels above it are only shortcuts, so a key is never half
// present, and losing a shortcut in a race costs only time.
//
// An insertion takes effect when it links its node, and any other write when it swaps
// the node's value: for nil, to remove it. Whoever then meets that node puts a marker
// after it, and only then unlinks it. Nothing can be inserted behind a marked node, so
// nothing is unlinked along with it.
//
// Clearing replaces the whole list. Calls that are still in the old one began before that,
// so they take effect just before it, in the order that they have among themselves.

// Map is an ordered map for any number of goroutines. Its operations on a key are
// linearizable and lock-free, leaving aside Go's allocator, collector and scheduler. The
// zero value is an empty map. It must not be copied after first use.
//
// {notes}
//
//concgen:type ordered-map reclamation=gc progress=lock-free zero=ready
type Map[K cmp.Ordered, V any] struct {
	list   atomic.Pointer[list[K, V]] // set by the first call, and replaced only to empty the map
	domain reclaim.Domain[node[K, V]]
}

type list[K cmp.Ordered, V any] struct {
	head   node[K, V]
	levels [levelCount]shortcut[K, V] // the first of each, which uses only its right link
	_      [56]byte                   // so that counting does not disturb readers
	size   tally.Tally
}

func (m *Map[K, V]) current() *list[K, V] {
	if l := m.list.Load(); l != nil {
		return l
	}
	m.list.CompareAndSwap(nil, &list[K, V]{})
	return m.list.Load()
}

// New returns an empty map.
func New[K cmp.Ordered, V any]() *Map[K, V] {
	m := &Map[K, V]{}
	m.list.Store(&list[K, V]{})
	return m
}

// Load returns the value for key, if there is one. It is lock-free.
//
//concgen:op load unfixed=absent
func (m *Map[K, V]) Load(key K) (value V, ok bool) {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	if _, _, old := l.find(g, key); old != nil {
		return *old, true
	}
	return value, false
}

// Store sets the value for key. It is lock-free.
//
//concgen:op store
func (m *Map[K, V]) Store(key K, value V) {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	for {
		before, n, old := l.find(g, key)
		if old != nil {
			//concgen:lp ok if swapped
			if n.value.CompareAndSwap(old, &value) {
				return
			}
			continue
		}
		fresh, first := l.prepare(g, key, &value, n)
		//concgen:lp ok if swapped
		if before.next.CompareAndSwap(n, fresh) {
			l.finishInsertion(first)
			return
		}
		l.discard(g, fresh)
	}
}

// LoadOrStore returns the value for key and true, or else stores value and returns it.
// It is lock-free.
//
//concgen:op loadorstore
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	for {
		before, n, old := l.find(g, key)
		if old != nil {
			return *old, true
		}
		boxed := value
		fresh, first := l.prepare(g, key, &boxed, n)
		//concgen:lp absent if swapped
		if before.next.CompareAndSwap(n, fresh) {
			l.finishInsertion(first)
			return value, false
		}
		l.discard(g, fresh)
	}
}

// LoadAndDelete removes key, and returns its value, if any. It is lock-free.
//
//concgen:op loadanddelete unfixed=absent
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	for {
		before, n, old := l.find(g, key)
		if old == nil {
			return value, false
		}
		//concgen:lp present if swapped
		if n.value.CompareAndSwap(old, nil) {
			l.finishRemoval(g, before, n, key)
			return *old, true
		}
	}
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
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	for {
		before, n, old := l.find(g, key)
		current := value
		if old != nil {
			current = *old
		}
		proposed, action := decide(current, old != nil)
		switch {
		case action == actions.ActionStore && old != nil:
			boxed := proposed
			//concgen:lp present if swapped
			if n.value.CompareAndSwap(old, &boxed) {
				return proposed, true
			}
		case action == actions.ActionStore:
			boxed := proposed
			fresh, first := l.prepare(g, key, &boxed, n)
			//concgen:lp present if swapped
			if before.next.CompareAndSwap(n, fresh) {
				l.finishInsertion(first)
				return proposed, true
			}
			l.discard(g, fresh)
		case action != actions.ActionDelete || old == nil:
			return current, old != nil
		case n.value.CompareAndSwap(old, nil):
			l.finishRemoval(g, before, n, key)
			return value, false
		}
	}
}

// Clear removes every entry at one instant. It is wait-free.
//
//concgen:op clear progress=wait-free overtakes=all
func (m *Map[K, V]) Clear() {
	//concgen:lp ok
	m.list.Store(&list[K, V]{})
}

// Len returns the number of entries. It is wait-free, and not linearizable: it is exact
// only while nothing is being written.
//
//concgen:op len progress=wait-free unfixed=ok
func (m *Map[K, V]) Len() int { return m.current().size.Total() }

// finishInsertion follows the linking of a node.
func (l *list[K, V]) finishInsertion(first target[K, V]) {
	l.raise(first)
	l.size.Count(1)
}

// finishRemoval follows the swap of n's value for nil.
func (l *list[K, V]) finishRemoval(g *reclaim.Guard[node[K, V]], before, n *node[K, V], key K) {
	l.unlink(g, before, n)
	l.approach(key, 0) // which drops its shortcuts
	l.size.Count(-1)
}

// find returns the nodes between which key belongs. If the second has it, there is a
// value too. It unlinks the removed nodes on its way.
func (l *list[K, V]) find(g *reclaim.Guard[node[K, V]], key K) (before, n *node[K, V], value *V) {
	for before = l.startFor(key); ; {
		if n = before.next.Load(); n == nil {
			return before, nil, nil
		}
		if n.isMarker {
			// before has been removed, so nothing can be linked after it.
			before = l.startFor(key)
			continue
		}
		//concgen:lp present
		if value = n.value.Load(); value == nil {
			l.unlink(g, before, n)
			continue
		}
		order := ordering.Compare[K](n.key, key)
		if order == 0 {
			return before, n, value
		} else if order > 0 {
			return before, n, nil
		}
		before = n
	}
}

// prepare returns a node for an insertion, and the lowest of its shortcuts to be.
func (l *list[K, V]) prepare(g *reclaim.Guard[node[K, V]], key K, value *V, next *node[K, V]) (*node[K, V], target[K, V]) {
	fresh := g.Allocate()
	fresh.key = key
	fresh.value.Store(value)
	fresh.next.Store(next)
	first := target[K, V]{key: key, node: fresh}
	first.stamp(fresh)
	return fresh, first
}

// unlink takes out a node whose value is nil, unless its neighbours have changed.
func (l *list[K, V]) unlink(g *reclaim.Guard[node[K, V]], before, n *node[K, V]) {
	marker := n.next.Load()
	if next := marker; next == nil || !next.isMarker {
		marker = g.Allocate()
		marker.isMarker = true
		marker.next.Store(next)
		if !n.next.CompareAndSwap(next, marker) {
			l.discard(g, marker)
			return
		}
	}
	l.bypass(g, before, n, marker)
}
