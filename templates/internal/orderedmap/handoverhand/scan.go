package handoverhand

import (
	"iter"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// All yields the entries in order of their keys. It is blocking, and
// not linearizable: each key is as it was at some instant of the loop. So no key comes
// twice, and one that is present throughout comes exactly once. The body of the loop may
// change the map.
//
//concgen:op all unfixed=ok
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan(ascending, func(K) bool { return true }, yield) }
}

// Between is like [Map.All], for the keys that are at least from, and less than to.
func (m *Map[K, V]) Between(from, to K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.scan(ascending, func(key K) bool { return !ordering.Less[K](key, from) }, func(key K, value V) bool {
			return ordering.Less[K](key, to) && yield(key, value)
		})
	}
}

// From is like [Map.All], for the keys that are at least from. It is blocking.
//
//concgen:op from unfixed=ok
func (m *Map[K, V]) From(from K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.scan(ascending, func(key K) bool { return !ordering.Less[K](key, from) }, yield)
	}
}

// Backward is like [Map.All], from the greatest key down. It is blocking.
//
//concgen:op backward unfixed=ok
func (m *Map[K, V]) Backward() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan(descending, func(K) bool { return true }, yield) }
}

// scan searches afresh for each entry, and so holds no lock while it yields.
func (m *Map[K, V]) scan(way direction, isFarEnough func(K) bool, yield func(K, V) bool) {
	key, value, ok := m.first(way, isFarEnough)
	for ok && yield(key, value) {
		last := key
		key, value, ok = m.first(way, func(other K) bool {
			if way == ascending {
				return ordering.Less[K](last, other)
			}
			return ordering.Less[K](other, last)
		})
	}
}

func (m *Map[K, V]) first(way direction, isFarEnough func(K) bool) (key K, value V, ok bool) {
	c := m.enter()
	defer c.release()
	for n := c.held.node; n != nil; n = c.held.node {
		earlier, later := n.sides(way)
		if isFarEnough(n.key) {
			key, value, ok = n.key, n.value, true
			c.moveTo(earlier)
		} else {
			c.moveTo(later)
		}
	}
	return key, value, ok
}
