package skiplist

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

const (
	// Each level has a quarter of the nodes of the one below.
	//
	//concgen:shrink 1
	bitsPerLevel = 2
	//concgen:shrink 2
	levelCount = 14
)

type shortcut[K cmp.Ordered, V any] struct {
	target[K, V]
	down  *shortcut[K, V]                // set before the shortcut is linked
	right atomic.Pointer[shortcut[K, V]] // anyone may swap it, to add or drop a shortcut
}

// approach returns the last shortcut before key on a level. It drops those that it meets
// whose nodes have been removed.
func (l *list[K, V]) approach(key K, level int) *shortcut[K, V] {
	s := &l.levels[levelCount-1]
	for height := levelCount - 1; ; {
		right := s.right.Load()
		if right != nil && right.isRemoved() {
			s.right.CompareAndSwap(right, right.right.Load())
		} else if right != nil && ordering.Less[K](right.key, key) {
			s = right
		} else if height > level {
			height--
			s = s.down
			if s == nil { // it was the first of its level
				s = &l.levels[height]
			}
		} else {
			return s
		}
	}
}

// startFor returns a node before key, from which to search the list.
func (l *list[K, V]) startFor(key K) *node[K, V] {
	if n := l.approach(key, 0).node; n != nil {
		return n
	}
	return &l.head
}

// raise gives a node that has just been linked a random number of shortcuts.
func (l *list[K, V]) raise(t target[K, V]) {
	height := bits.TrailingZeros32(rand.Uint32()|1<<(bitsPerLevel*levelCount)) / bitsPerLevel
	var below *shortcut[K, V]
	for level := 0; level < height; {
		before := l.approach(t.key, level)
		fresh, right := &shortcut[K, V]{target: t, down: below}, before.right.Load()
		fresh.right.Store(right)
		if (right == nil || !ordering.Less[K](right.key, t.key)) && before.right.CompareAndSwap(right, fresh) {
			below, level = fresh, level+1
		}
	}
	// Its remover may have come by too early to drop them.
	if height > 0 && t.isRemoved() {
		l.approach(t.key, 0)
	}
}
