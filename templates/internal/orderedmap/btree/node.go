package btree

import (
	"cmp"
	"sync"
	"sync/atomic"
)

// The root aside, a node has from a quarter of the most up, and at least two children or
// one entry. So the halves of a split need no merge, nor the reverse.
const (
	//concgen:shrink 4
	mostChildren = 16
	//concgen:shrink 2
	mostEntries = 16
	//concgen:shrink 2
	fewestChildren = mostChildren / 4
	//concgen:shrink 1
	fewestEntries = mostEntries / 4
)

// A node is a leaf with size entries, or else has size children and a key between each
// two. A child has the keys from the one before it, up to the one after.
type node[K cmp.Ordered, V any] struct {
	size   int
	links  *links[K, V] // nil in a leaf
	keys   [mostChildren]K
	values [mostEntries]V
}

type links[K cmp.Ordered, V any] struct {
	children [mostChildren]atomic.Pointer[node[K, V]]
	mu       sync.Mutex // held to change children or replaced
	replaced bool
}

// above returns a new node with one child.
func above[K cmp.Ordered, V any](child *node[K, V]) *node[K, V] {
	return assemble[K, V](nil, nil, []*node[K, V]{child})
}

// assemble returns a new node with the children, or if there are none, a leaf.
func assemble[K cmp.Ordered, V any](keys []K, values []V, children []*node[K, V]) *node[K, V] {
	n := &node[K, V]{size: len(values) + len(children)}
	_, _ = append(n.keys[:0], keys...), append(n.values[:0], values...)
	if len(children) > 0 {
		n.links = &links[K, V]{}
	}
	for i, child := range children {
		n.links.children[i].Store(child)
	}
	return n
}

func (n *node[K, V]) isLeaf() bool { return n.links == nil }

func (n *node[K, V]) child(slot int) *node[K, V] { return n.links.children[slot].Load() }

// canChange reports whether a child of n can gain or lose one. An only child may be empty.
func (n *node[K, V]) canChange(child *node[K, V], way intent) bool {
	most, fewest := mostChildren, fewestChildren
	if child.isLeaf() {
		most, fewest = mostEntries, fewestEntries
	}
	if way == growing {
		return child.size < most
	}
	return child.size > fewest || n.size == 1
}

// A run is the contents of neighbouring nodes.
type run[K cmp.Ordered, V any] struct {
	keys     []K
	values   []V
	children []*node[K, V]
}

func (r *run[K, V]) add(n *node[K, V]) {
	if n.isLeaf() {
		r.keys, r.values = append(r.keys, n.keys[:n.size]...), append(r.values, n.values[:n.size]...)
		return
	}
	r.keys = append(r.keys, n.keys[:n.size-1]...)
	for slot := range n.size {
		r.children = append(r.children, n.child(slot))
	}
}

// retire waits for any write below n, and keeps later ones out. Its parent must be locked.
func (n *node[K, V]) retire() *node[K, V] {
	if !n.isLeaf() {
		n.links.mu.Lock()
		n.links.replaced = true
		n.links.mu.Unlock()
	}
	return n
}

// regroup returns a copy of n in which the child at slot has been split, or has been
// merged or evened out with a neighbour.
func (n *node[K, V]) regroup(slot int, way intent) *node[K, V] {
	first, last := slot, slot
	if way == shrinking && slot == 0 {
		last++
	} else if way == shrinking {
		first--
	}
	var old, fresh, contents run[K, V]
	old.add(n)
	for i := first; i <= last; i++ {
		if i > first && len(contents.children) > 0 {
			contents.keys = append(contents.keys, old.keys[first])
		}
		contents.add(old.children[i].retire())
	}
	fresh.keys, fresh.children = append(fresh.keys, old.keys[:first]...), append(fresh.children, old.children[:first]...)
	fresh.divide(contents, way, slot == first)
	return assemble[K, V](append(fresh.keys, old.keys[last:]...), nil, append(fresh.children, old.children[last+1:]...))
}

// divide adds the contents as one child or two. For a removal, the side that it is
// bound for gets the larger half.
func (r *run[K, V]) divide(contents run[K, V], way intent, favourLeft bool) {
	size, most := len(contents.children), mostChildren
	if size == 0 {
		size, most = len(contents.values), mostEntries
	}
	if way == shrinking && size <= most {
		r.children = append(r.children, assemble[K, V](contents.keys, contents.values, contents.children))
		return
	}
	half := size / 2
	if favourLeft {
		half = size - half
	}
	keys := contents.keys
	if contents.children == nil {
		r.keys = append(r.keys, keys[half])
		r.children = append(r.children, assemble[K, V](keys[:half], contents.values[:half], nil), assemble[K, V](keys[half:], contents.values[half:], nil))
	} else {
		r.keys = append(r.keys, keys[half-1])
		r.children = append(r.children, assemble[K, V](keys[:half-1], nil, contents.children[:half]), assemble[K, V](keys[half:], nil, contents.children[half:]))
	}
}

// scan yields the entries below n that are within the bounds, which may be nil. It reports
// whether to go on. It holds each child to the range that n gives it, since a child can
// outlive n and be given more.
func (n *node[K, V]) scan(from, to *K, yield func(K, V) bool) bool {
	start, end := n.span(from, to)
	if n.isLeaf() {
		for i := start; i < end; i++ {
			if !yield(n.keys[i], n.values[i]) {
				return false
			}
		}
		return true
	}
	for slot := start; slot < end; slot++ {
		limit := to
		if slot < end-1 {
			limit = &n.keys[slot]
		}
		if !n.child(slot).scan(from, limit, yield) {
			return false
		}
		from = nil
	}
	return true
}

// scanBackward is like scan, from the greatest key down.
func (n *node[K, V]) scanBackward(from, to *K, yield func(K, V) bool) bool {
	start, end := n.span(from, to)
	for i := end - 1; i >= start; i-- {
		if n.isLeaf() {
			if !yield(n.keys[i], n.values[i]) {
				return false
			}
			continue
		}
		lower, upper := from, to
		if i > start {
			lower = &n.keys[i-1]
		}
		if i < end-1 {
			upper = &n.keys[i]
		}
		if !n.child(i).scanBackward(lower, upper, yield) {
			return false
		}
	}
	return true
}

// span returns the range of n's entries or children that is within the bounds.
func (n *node[K, V]) span(from, to *K) (start, end int) {
	end = n.size
	if from != nil && n.isLeaf() {
		start = n.rank(*from)
	} else if from != nil {
		start = n.route(*from)
	}
	if to != nil && n.isLeaf() {
		end = n.rank(*to)
	} else if to != nil {
		end = n.route(*to) + 1
	}
	return start, end
}
