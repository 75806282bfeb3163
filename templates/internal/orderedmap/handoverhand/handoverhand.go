// Package handoverhand is the template for the binary search tree with a lock on each link.
package handoverhand

import (
	"cmp"
	"github.com/concgen/concgen/templates/internal/keyed/actions"
	"github.com/concgen/concgen/templates/internal/keyed/tally"
	"sync"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// Lock coupling, after Bayer and Schkolnick's "Concurrency of Operations on B-Trees"
// (1977). A call takes the lock of the next subtree before it lets go of this one, so
// no call overtakes another. Locks are only ever taken downwards, so none deadlock.
//
// Each operation takes effect while it holds the subtree in which its key is the root,
// or the empty one where its key would be. Clearing cuts off the whole tree. Calls that are
// still in it came first, and take effect just before.

// Map is an ordered map for any number of goroutines. Its operations on a key are
// linearizable and blocking. The tree is not balanced, so keys that arrive in order make
// it a list. The zero value is an empty map. It must not be copied after first use.
//
//concgen:type ordered-map progress=blocking zero=ready
type Map[K cmp.Ordered, V any] struct {
	root subtree[K, V]
	size *tally.Tally // guarded by root's lock; clearing starts a new one
}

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
type cursor[K cmp.Ordered, V any] struct {
	held *subtree[K, V]
	size *tally.Tally // that of the tree that it is in
}

func (c *cursor[K, V]) moveTo(next *subtree[K, V]) {
	next.mu.Lock()
	c.held.mu.Unlock()
	c.held = next
}

func (c *cursor[K, V]) release() { c.held.mu.Unlock() }

func (m *Map[K, V]) enter() cursor[K, V] {
	m.root.mu.Lock()
	if m.size == nil {
		m.size = &tally.Tally{}
	}
	return cursor[K, V]{&m.root, m.size}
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

func (c *cursor[K, V]) insert(key K, value V) {
	c.held.node = &node[K, V]{key: key, value: value}
	c.size.Count(1)
}

func (c *cursor[K, V]) remove() {
	c.held.removeRoot()
	c.size.Count(-1)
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
		c.insert(key, value)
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
	c.insert(key, value)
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
		c.remove()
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
		c.remove()
	}
}

// Compute calls decide once with the value for key, if any, and does as it says, all in
// one step. It returns what the map then has for key. It is blocking.
//
// A lock is held meanwhile, so decide should be brief, and must not use the map. If it
// panics, nothing is changed.
//
//concgen:op compute
func (m *Map[K, V]) Compute(key K, decide func(old V, loaded bool) (V, actions.Action)) (value V, present bool) {
	c := m.enter()
	defer c.release()
	n, old := c.seek(key), value
	if n != nil {
		old = n.value
	}
	//concgen:lp present if action == actions.ActionStore || n != nil && action != actions.ActionDelete
	//concgen:lp absent if action != actions.ActionStore && (n == nil || action == actions.ActionDelete)
	proposed, action := decide(old, n != nil)
	switch {
	case action == actions.ActionStore && n == nil:
		c.insert(key, proposed)
	case action == actions.ActionStore:
		n.value = proposed
	case action == actions.ActionDelete && n != nil:
		c.remove()
		return value, false
	default:
		return old, n != nil
	}
	return proposed, true
}

// Clear removes every entry at one instant. It is blocking.
//
//concgen:op clear overtakes=all
func (m *Map[K, V]) Clear() {
	c := m.enter()
	defer c.release()
	//concgen:lp ok
	m.root.node, m.size = nil, nil
}

// Len returns the number of entries. It is blocking, and not linearizable: it is exact
// only while nothing is being written.
//
//concgen:op len unfixed=ok
func (m *Map[K, V]) Len() int {
	c := m.enter()
	defer c.release()
	return c.size.Total()
}

// Min returns the entry with the least key, if there is one. It is linearizable and blocking.
//
//concgen:op min
func (m *Map[K, V]) Min() (key K, value V, ok bool) { return m.outermost(ascending) }

// Max returns the entry with the greatest key, if there is one. It is linearizable and blocking.
//
//concgen:op max
func (m *Map[K, V]) Max() (key K, value V, ok bool) { return m.outermost(descending) }

type direction bool

const (
	ascending  direction = true
	descending direction = false
)

// sides returns the subtrees whose keys come before n's and after it.
func (n *node[K, V]) sides(way direction) (earlier, later *subtree[K, V]) {
	if way == ascending {
		return &n.left, &n.right
	}
	return &n.right, &n.left
}

// outermost still holds a node when it finds that nothing comes before it.
func (m *Map[K, V]) outermost(way direction) (key K, value V, ok bool) {
	c := m.enter()
	defer c.release()
	//concgen:lp absent
	n := c.held.node
	for ; n != nil; n = c.held.node {
		earlier, _ := n.sides(way)
		if earlier.settled() == nil {
			//concgen:lp present
			return n.key, n.value, true
		}
		c.moveTo(earlier)
	}
	return key, value, false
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
