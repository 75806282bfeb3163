package splitordered

import (
	"math/bits"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/spin"
)

// fullLoad is the mean number of entries between sentinels at which the index doubles.
//
//concgen:shrink 1
const fullLoad = 2

type list[K, V comparable] struct {
	head node[K, V]
	// index has a power of two of sentinels, each added when it is first needed.
	index atomic.Pointer[[]atomic.Pointer[node[K, V]]]
	_     spin.Padding
	size  atomic.Int64
}

// A node is a sentinel, a marker, or the holder of a key's entries.
type node[K, V comparable] struct {
	// order is odd for a holder. A sentinel's is even, and comes before its share of them.
	order    uint64
	isMarker bool
	entry    atomic.Pointer[entry[K, V]] // once it is nil, it stays so
	next     atomic.Pointer[node[K, V]]  // once it is a marker, it stays so
}

// An entry never changes.
type entry[K, V comparable] struct {
	key   K
	value V
}

func newList[K, V comparable]() *list[K, V] {
	l, index := &list[K, V]{}, make([]atomic.Pointer[node[K, V]], 1)
	index[0].Store(&l.head)
	l.index.Store(&index)
	return l
}

// sentinelBefore returns the sentinel from which to search for an order.
func (l *list[K, V]) sentinelBefore(order uint64) *node[K, V] {
	index := *l.index.Load()
	shift := 64 - bits.TrailingZeros64(uint64(len(index)))
	return l.sentinel(index, order>>shift, shift)
}

func (l *list[K, V]) sentinel(index []atomic.Pointer[node[K, V]], i uint64, shift int) *node[K, V] {
	if known := index[i].Load(); known != nil {
		return known
	}
	// Before the last doubling that it took part in, its share was this one's.
	parent := l.sentinel(index, i&(i-1), shift)
	at := place[K, V]{list: l, order: i << shift}
	for {
		var none K
		if at.search(parent, none); at.node == nil || at.node.order != at.order {
			fresh := &node[K, V]{order: at.order}
			fresh.next.Store(at.node)
			if !at.before.next.CompareAndSwap(at.node, fresh) {
				continue
			}
			at.node = fresh
		}
		index[i].Store(at.node)
		return at.node
	}
}

func (l *list[K, V]) grow(size int64) {
	old := l.index.Load()
	if size <= fullLoad*int64(len(*old)) {
		return
	}
	doubled := make([]atomic.Pointer[node[K, V]], 2*len(*old))
	for i := range *old {
		doubled[2*i].Store((*old)[i].Load())
	}
	// If this fails, another goroutine has doubled it.
	l.index.CompareAndSwap(old, &doubled)
}

// A place is where a key's node is, or where it would go.
type place[K, V comparable] struct {
	list         *list[K, V]
	order        uint64
	before, node *node[K, V]
	// The proposed change, and for an insertion its node.
	old, fresh *entry[K, V]
	holder     *node[K, V]
}

// find returns the key's entry, or nil.
func (at *place[K, V]) find(key K) *entry[K, V] {
	return at.search(at.list.sentinelBefore(at.order), key)
}

// search stops at the key or the sentinel that it is for, or else after all others of
// the same order. It unlinks the removed nodes on its way.
func (at *place[K, V]) search(sentinel *node[K, V], key K) *entry[K, V] {
	for at.before = sentinel; ; {
		n := at.before.next.Load()
		if n != nil && n.isMarker {
			at.before = sentinel
			continue
		}
		if at.node = n; n == nil || n.order > at.order || n.order == at.order && n.order%2 == 0 {
			return nil
		}
		//concgen:lp present
		e := n.entry.Load()
		if e == nil && n.order%2 == 1 {
			at.unlink()
		} else if e != nil && n.order == at.order && e.key == key {
			return e
		} else {
			at.before = n
		}
	}
}

// unlink takes out a node whose entry is nil, unless its neighbours have changed.
func (at *place[K, V]) unlink() {
	marker := at.node.next.Load()
	if next := marker; next == nil || !next.isMarker {
		marker = &node[K, V]{isMarker: true}
		marker.next.Store(next)
		if !at.node.next.CompareAndSwap(next, marker) {
			return
		}
	}
	at.before.next.CompareAndSwap(at.node, marker.next.Load())
}

// propose readies fresh to take the place of what find has returned. Either may be nil.
func (at *place[K, V]) propose(old, fresh *entry[K, V]) {
	if at.old, at.fresh = old, fresh; old == nil {
		at.holder = &node[K, V]{order: at.order}
		at.holder.entry.Store(fresh)
		at.holder.next.Store(at.node)
	}
}

// commit makes the proposed change, unless another has come first.
func (at *place[K, V]) commit() bool {
	if at.old != nil {
		return at.node.entry.CompareAndSwap(at.old, at.fresh)
	}
	return at.before.next.CompareAndSwap(at.node, at.holder)
}

// settle does what is left after a commit.
func (at *place[K, V]) settle() {
	if at.old == nil {
		at.list.grow(at.list.size.Add(1))
	} else if at.fresh == nil {
		at.list.size.Add(-1)
		at.unlink()
	}
}
