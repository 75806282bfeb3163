// Package handoverhand is the template for the binary search tree with a lock on each link.
package handoverhand

import (
	"cmp"
	"iter"
	"sync"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// Lock coupling, after Bayer and Schkolnick's "Concurrency of Operations on B-Trees"
// (1977). A call takes the lock of the next subtree before it lets go of this one, so
// no call overtakes another. Locks are only ever taken downwards, so none deadlock.
//
// Each operation takes effect while it holds the subtree in which its key is the root,
// or the empty one where its key would be.

// Map is an ordered map for any number of goroutines. Its operations on a key are
// linearizable and blocking. The tree is not balanced, so keys that arrive in order make
// it a list. The zero value is an empty map. It must not be copied after first use.
//
//concgen:type ordered-map progress=blocking zero=ready
type Map[K cmp.Ordered, V any] struct{ root subtree[K, V] }

// A subtree's lock guards its link, and the key and value of the node there.
type subtree[K cmp.Ordered, V any] struct {
	mu   sync.Mutex
	node *node[K, V]
}

type node[K cmp.Ordered, V any] struct {
	key         K
	value       V
	left, right subtree[K, V]
}

// A cursor is the one subtree that a call holds, whatever panics.
type cursor[K cmp.Ordered, V any] struct{ held *subtree[K, V] }

func (c *cursor[K, V]) moveTo(next *subtree[K, V]) {
	next.mu.Lock()
	c.held.mu.Unlock()
	c.held = next
}

func (c *cursor[K, V]) release() { c.held.mu.Unlock() }

func (m *Map[K, V]) enter() cursor[K, V] {
	m.root.mu.Lock()
	return cursor[K, V]{&m.root}
}

// seek moves to the key's subtree, and returns its node, or nil.
func (c *cursor[K, V]) seek(key K) *node[K, V] {
	for n := c.held.node; n != nil; n = c.held.node {
		switch order := ordering.Compare[K](key, n.key); {
		case order < 0:
			c.moveTo(&n.left)
		case order > 0:
			c.moveTo(&n.right)
		default:
			return n
		}
	}
	return nil
}

// New returns an empty map.
func New[K cmp.Ordered, V any]() *Map[K, V] { return &Map[K, V]{} }

// Load returns the value for key, if there is one. It is blocking.
//
//concgen:op load
func (m *Map[K, V]) Load(key K) (value V, ok bool) {
	c := m.enter()
	defer c.release()
	//concgen:lp present if n != nil
	//concgen:lp absent if n == nil
	if n := c.seek(key); n != nil {
		return n.value, true
	}
	return value, false
}

// Store sets the value for key. It is blocking.
//
//concgen:op store
func (m *Map[K, V]) Store(key K, value V) {
	c := m.enter()
	defer c.release()
	//concgen:lp ok
	if n := c.seek(key); n != nil {
		n.value = value
	} else {
		c.held.node = &node[K, V]{key: key, value: value}
	}
}

// LoadOrStore returns the value for key and true, or else stores value and returns it.
// It is blocking.
//
//concgen:op loadorstore
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	c := m.enter()
	defer c.release()
	//concgen:lp present if n != nil
	//concgen:lp absent if n == nil
	if n := c.seek(key); n != nil {
		return n.value, true
	}
	c.held.node = &node[K, V]{key: key, value: value}
	return value, false
}

// LoadAndDelete removes key, and returns its value, if any. It is blocking.
//
//concgen:op loadanddelete
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	c := m.enter()
	defer c.release()
	//concgen:lp present if n != nil
	//concgen:lp absent if n == nil
	if n := c.seek(key); n != nil {
		value = n.value
		c.held.removeRoot()
		return value, true
	}
	return value, false
}

// Delete removes key. It is blocking.
//
//concgen:op delete
func (m *Map[K, V]) Delete(key K) {
	c := m.enter()
	defer c.release()
	//concgen:lp ok
	if c.seek(key) != nil {
		c.held.removeRoot()
	}
}

// settled returns a subtree's node once the call ahead has left it. With the subtree
// above held, no other can come.
func (s *subtree[K, V]) settled() *node[K, V] {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.node
}

// removeRoot needs s to be held, and to have a node.
func (s *subtree[K, V]) removeRoot() {
	n := s.node
	left, right := n.left.settled(), n.right.settled()
	if left == nil {
		s.node = right
		return
	}
	if right == nil {
		s.node = left
		return
	}
	// The next key up takes its place. This follows behind any call that is on the way there.
	least := &n.right
	for next := right.left.settled(); next != nil; next = next.left.settled() {
		least = &least.node.left
	}
	successor := least.node
	n.key, n.value, least.node = successor.key, successor.value, successor.right.settled()
}

// All yields the entries in order of their keys. It is blocking, and
// not linearizable: each key is as it was at some instant of the loop. So no key comes
// twice, and one that is present throughout comes exactly once. The body of the loop may
// change the map.
//
//concgen:op all unfixed=ok
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan(func(K) bool { return true }, yield) }
}

// Between is like [Map.All], for the keys that are at least from, and less than to.
func (m *Map[K, V]) Between(from, to K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.scan(func(key K) bool { return !ordering.Less[K](key, from) }, func(key K, value V) bool {
			return ordering.Less[K](key, to) && yield(key, value)
		})
	}
}

// scan searches afresh for each entry, and so holds no lock while it yields.
func (m *Map[K, V]) scan(isFarEnough func(K) bool, yield func(K, V) bool) {
	key, value, ok := m.first(isFarEnough)
	for ok && yield(key, value) {
		last := key
		key, value, ok = m.first(func(other K) bool { return ordering.Less[K](last, other) })
	}
}

func (m *Map[K, V]) first(isFarEnough func(K) bool) (key K, value V, ok bool) {
	c := m.enter()
	defer c.release()
	for n := c.held.node; n != nil; n = c.held.node {
		if isFarEnough(n.key) {
			key, value, ok = n.key, n.value, true
			c.moveTo(&n.left)
		} else {
			c.moveTo(&n.right)
		}
	}
	return key, value, ok
}
