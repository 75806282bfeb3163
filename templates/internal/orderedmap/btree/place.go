package btree

import (
	"cmp"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// A place is where a key is, or would go, and the locks that a write holds.
type place[K cmp.Ordered, V any] struct {
	tree         *tree[K, V]
	parent, leaf *node[K, V]
	// slot is the leaf's in its parent, and index is the key's in the leaf.
	slot, index int
	found       bool
	// upper and lower are locked, unless they are nil.
	upper, lower *node[K, V]
	// change is 1 after an insertion, and -1 after a removal, until it has been counted.
	change int64
}

func (m *Map[K, V]) find(at *place[K, V], key K) {
	at.tree = m.current()
	n := at.tree.top.child(0)
	for {
		slot := n.route(key)
		child := n.child(slot)
		if child.isLeaf() {
			at.parent, at.slot = n, slot
			at.search(child, key)
			return
		}
		n = child
	}
}

func (at *place[K, V]) search(leaf *node[K, V], key K) {
	at.leaf, at.index = leaf, leaf.rank(key)
	at.found = at.index < leaf.size && !ordering.Less[K](key, leaf.keys[at.index])
}

func (at *place[K, V]) value() (value V) {
	if at.found {
		value = at.leaf.values[at.index]
	}
	return value
}

// An intent says which way a write may change the size of its leaf.
type intent bool

const (
	growing   intent = true
	shrinking intent = false
)

// lock takes a place that find has filled in, and locks its parent, with a leaf that can
// take the change.
func (m *Map[K, V]) lock(at *place[K, V], key K, way intent) {
	at.parent.links.mu.Lock()
	at.lower = at.parent
	if !at.parent.links.replaced {
		if leaf := at.parent.child(at.slot); leaf != at.leaf {
			at.search(leaf, key)
		}
		if at.found == bool(way) || at.parent.canChange(at.leaf, way) {
			return
		}
	}
	at.unlock()
	m.descend(at, key, way)
}

func (at *place[K, V]) unlock() {
	if at.upper != nil {
		at.upper.links.mu.Unlock()
	}
	if at.lower != nil {
		at.lower.links.mu.Unlock()
	}
	at.upper, at.lower = nil, nil
	if at.change != 0 {
		at.tree.size.Count(at.change)
		at.change = 0
	}
}

// step locks a child of the lower node, and lets go of the upper one.
func (at *place[K, V]) step(child *node[K, V]) {
	child.links.mu.Lock()
	if at.upper != nil {
		at.upper.links.mu.Unlock()
	}
	at.upper, at.lower = at.lower, child
}

// supplant puts a new node in place of the lower one, which is in that slot of the upper.
func (at *place[K, V]) supplant(slot int, fresh *node[K, V]) {
	fresh.links.mu.Lock()
	at.upper.links.children[slot].Store(fresh)
	at.lower.links.mu.Unlock()
	at.lower = fresh
}

// descend couples locks from the top down. It leaves each node able to take the change,
// so that the one below can always be split or merged.
func (m *Map[K, V]) descend(at *place[K, V], key K, way intent) {
	at.step(at.tree.top)
	at.step(at.lower.child(0))
	if way == growing && at.lower.size == mostChildren {
		at.supplant(0, above[K, V](at.lower))
	}
	for slot := 0; ; {
		if below := at.lower.route(key); !at.lower.canChange(at.lower.child(below), way) {
			at.lower.links.replaced = true
			regrouped := at.lower.regroup(below, way)
			if only := regrouped.child(0); regrouped.size == 1 && !only.isLeaf() {
				// The root had two children, and the tree is now a level lower.
				at.supplant(slot, only)
				continue
			}
			at.supplant(slot, regrouped)
		}
		slot = at.lower.route(key)
		child := at.lower.child(slot)
		if child.isLeaf() {
			at.parent, at.slot = at.lower, slot
			at.search(child, key)
			return
		}
		at.step(child)
	}
}

func (at *place[K, V]) put(key K, value V) {
	old, i := at.leaf, at.index
	fresh := &node[K, V]{size: old.size, keys: old.keys, values: old.values}
	if !at.found {
		fresh.size, at.change = old.size+1, 1
		_ = append(append(fresh.keys[:i], key), old.keys[i:old.size]...)
		_ = append(fresh.values[:i+1], old.values[i:old.size]...)
	}
	fresh.values[i] = value
	at.parent.links.children[at.slot].Store(fresh)
}

func (at *place[K, V]) remove() {
	old, i := at.leaf, at.index
	fresh := &node[K, V]{size: old.size - 1}
	at.change = -1
	_ = append(append(fresh.keys[:0], old.keys[:i]...), old.keys[i+1:old.size]...)
	_ = append(append(fresh.values[:0], old.values[:i]...), old.values[i+1:old.size]...)
	at.parent.links.children[at.slot].Store(fresh)
}
