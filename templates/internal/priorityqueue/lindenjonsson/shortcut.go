package lindenjonsson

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
	//concgen:shrink 1
	levelCount = 12
)

type shortcut[T cmp.Ordered] struct {
	node  *node[T]
	down  *shortcut[T]                // set before the shortcut is linked
	right atomic.Pointer[shortcut[T]] // anyone may swap it, to add or drop a shortcut
}

// following returns the next shortcut whose node is still there, and its value. It drops the others.
func (s *shortcut[T]) following() (*shortcut[T], *T) {
	for right := s.right.Load(); right != nil; right = s.right.Load() {
		if value := right.node.value.Load(); value != nil {
			return right, value
		}
		s.right.CompareAndSwap(right, right.right.Load())
	}
	return nil, nil
}

// approach returns the last shortcut on a level that v belongs after.
func (q *Queue[T]) approach(v T, level int) *shortcut[T] {
	s := &q.levels[levelCount-1]
	for height := levelCount - 1; ; {
		right, value := s.following()
		switch {
		case right != nil && !ordering.Less[T](v, *value):
			s = right
		case height == level:
			return s
		case s.down != nil:
			height, s = height-1, s.down
		default: // it was the first of its level
			height, s = height-1, &q.levels[height-1]
		}
	}
}

// raise gives a node that has just been linked a random number of shortcuts. It gives up on a
// level where it loses a race.
func (q *Queue[T]) raise(n *node[T], v T) {
	height := bits.TrailingZeros32(rand.Uint32()|1<<(bitsPerLevel*levelCount)) / bitsPerLevel
	var below *shortcut[T]
	for level := range height {
		before, fresh := q.approach(v, level), &shortcut[T]{node: n, down: below}
		right, value := before.following()
		fresh.right.Store(right)
		if right != nil && !ordering.Less[T](v, *value) || !before.right.CompareAndSwap(right, fresh) {
			return
		}
		below = fresh
	}
}

// trimLevels drops the shortcuts into the prefix, which would keep all of it alive.
func (q *Queue[T]) trimLevels() {
	for level := range q.levels {
		q.levels[level].following()
	}
}
