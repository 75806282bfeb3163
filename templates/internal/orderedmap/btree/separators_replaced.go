//go:build key_pointers

package btree

import "github.com/concgen/concgen/templates/internal/keyed/ordering"

// dropSeparator follows a removal. Only a leaf's least key can be a separator too.
//
//template:inline
func (m *Map[K, V]) dropSeparator(at *place[K, V], key K) {
	if at.index == 0 {
		at.unlock()
		m.forget(at, key)
	}
}

// forget keeps a removed key from living on as a separator. The least key after it takes
// over. Writers on their way to the gap between the two are now on the wrong side, so the
// nodes that lead there are all replaced.
func (m *Map[K, V]) forget(at *place[K, V], key K) {
	at.step(at.tree.top)
	for slot := 0; !at.lower.child(slot).isLeaf(); {
		at.step(at.lower.child(slot))
		below := at.lower.route(key)
		if below > 0 && !ordering.Less[K](at.lower.keys[below-1], key) {
			at.lower.links.replaced = true
			fresh := at.lower.clone()
			side, least := fresh.child(below).renewLeftEdge()
			fresh.keys[below-1] = least
			fresh.links.children[below].Store(side)
			at.supplant(slot, fresh)
			return
		}
		slot = below
	}
}

func (n *node[K, V]) clone() *node[K, V] {
	var contents run[K, V]
	contents.add(n)
	return assemble[K, V](contents.keys, nil, contents.children)
}

// renewLeftEdge retires the nodes on the way from n to its least key, and returns a
// replacement for n, and that key.
func (n *node[K, V]) renewLeftEdge() (fresh *node[K, V], least K) {
	if n.isLeaf() {
		return n, n.keys[0]
	}
	fresh = n.retire().clone()
	first, least := fresh.child(0).renewLeftEdge()
	fresh.links.children[0].Store(first)
	return fresh, least
}
