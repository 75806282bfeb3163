//go:build reuses

package skiplist

import (
	"cmp"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/reclaim"
)

// A node is an entry or a marker. Its plain fields are set before it is linked.
//
//concgen:node
type node[K cmp.Ordered, V any] struct {
	key      K
	isMarker bool
	value    atomic.Pointer[V]          // once it is nil, it stays so
	next     atomic.Pointer[node[K, V]] // once it is a marker, it stays so
	lifetime[K, V]
}

// A lifetime counts a node's retirements. A shortcut can outlast its node, and looks here
// before it trusts the rest.
//
//concgen:header
type lifetime[K cmp.Ordered, V any] struct {
	retirements atomic.Uint64
	reclaim.InboxLink[node[K, V]]
}

func (n *node[K, V]) reset() {
	var none K
	n.key, n.isMarker = none, false
	n.next.Store(nil)
}

// A target is the node that a shortcut leads to.
type target[K cmp.Ordered, V any] struct {
	key         K
	node        *node[K, V]
	retirements uint64
}

// isRemoved, if it is false, also shows that the node is safe for the rest of the call.
func (t *target[K, V]) isRemoved() bool {
	if t.node.retirements.Load() != t.retirements {
		return true
	}
	return t.node.value.Load() == nil
}

// stamp records which of n's lives t leads to.
//
//template:inline
func (t *target[K, V]) stamp(n *node[K, V]) {
	t.retirements = n.retirements.Load()
}

// discard gives back a node that was never linked.
func (l *list[K, V]) discard(g *reclaim.Guard[node[K, V]], n *node[K, V]) {
	n.value.Store(nil)
	g.Retire(n)
}

// bypass links before to what follows n and its marker. Whoever succeeds retires both.
//
//template:inline
func (l *list[K, V]) bypass(g *reclaim.Guard[node[K, V]], before, n, marker *node[K, V]) {
	if before.next.CompareAndSwap(n, marker.next.Load()) {
		n.retirements.Add(1)
		g.Retire(n)
		g.Retire(marker)
	}
}
