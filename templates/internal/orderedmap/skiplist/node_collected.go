//go:build !reuses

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
}

// A target is the node that a shortcut leads to.
type target[K cmp.Ordered, V any] struct {
	key  K
	node *node[K, V]
}

func (t *target[K, V]) isRemoved() bool {
	return t.node.value.Load() == nil
}

// stamp has nothing to record, since a node has only one life.
func (t *target[K, V]) stamp(n *node[K, V]) {}

// discard leaves a node that was never linked to the collector.
func (l *list[K, V]) discard(g *reclaim.Guard[node[K, V]], n *node[K, V]) {}

// bypass links before to what follows n and its marker, unless before has changed.
//
//template:inline
func (l *list[K, V]) bypass(g *reclaim.Guard[node[K, V]], before, n, marker *node[K, V]) {
	before.next.CompareAndSwap(n, marker.next.Load())
}
