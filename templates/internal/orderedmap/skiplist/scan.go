package skiplist

import (
	"cmp"
	"iter"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// All yields the entries in order of their keys. It is lock-free, and
// not linearizable: each key is as it was at some instant of the loop. So no key comes
// twice, and one that is present throughout comes exactly once. The body of the loop may
// change the map.
//
//concgen:op all unfixed=ok
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan(nil, yield) }
}

// Between is like [Map.All], for the keys that are at least from, and less than to.
func (m *Map[K, V]) Between(from, to K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.scan(&from, func(key K, value V) bool { return ordering.Less[K](key, to) && yield(key, value) })
	}
}

// From is like [Map.All], for the keys that are at least from. It is lock-free.
//
//concgen:op from unfixed=ok
func (m *Map[K, V]) From(from K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan(&from, yield) }
}

// Backward is like [Map.All], from the greatest key down. It is lock-free. The list has no links
// back, so each entry takes a search.
//
//concgen:op backward unfixed=ok
func (m *Map[K, V]) Backward() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for key, value, ok := m.last(); ok && yield(key, value); {
			key, value, ok = m.below(key)
		}
	}
}

//concgen:shrink 2
const batchLength = 32

type entry[K cmp.Ordered, V any] struct {
	key   K
	value *V
}

// scan copies entries in batches, so that it holds no node while it yields. One more
// than a batch says where the next begins.
func (m *Map[K, V]) scan(from *K, yield func(K, V) bool) {
	var batch []entry[K, V]
	l := m.current()
	for {
		batch = m.appendFrom(l, batch[:0], from)
		for i, e := range batch {
			if i < batchLength && !yield(e.key, *e.value) {
				return
			}
		}
		if len(batch) <= batchLength {
			return
		}
		next := batch[batchLength].key
		from = &next
	}
}

func (m *Map[K, V]) appendFrom(l *list[K, V], batch []entry[K, V], from *K) []entry[K, V] {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	n := l.head.next.Load()
	if from != nil {
		_, n, _ = l.find(g, *from)
	}
	for ; n != nil && len(batch) <= batchLength; n = n.next.Load() {
		if value := n.value.Load(); value != nil {
			batch = append(batch, entry[K, V]{n.key, value})
		}
	}
	return batch
}

// below returns the entry before key.
func (m *Map[K, V]) below(key K) (lower K, value V, ok bool) {
	g := m.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	l := m.current()
	for {
		before, _, _ := l.find(g, key)
		if before == &l.head {
			return lower, value, false
		}
		if current := before.value.Load(); current != nil {
			return before.key, *current, true
		}
	}
}
