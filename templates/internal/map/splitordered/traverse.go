package splitordered

import (
	"math"
	"math/rand/v2"
)

// A loop goes from some order to the end of the list, and then from the head up to that
// order. A key always has the same order, so it is in just one of the two parts.
//
// Programs take a loop's first key to evict it. The first key after a random order would
// not do: it favours keys that follow a gap, and evicting those widens the gaps, until
// new keys are the likeliest to go. So a loop starts at a random key of a random bucket,
// which is the part of the list that one slot of the index leads to.
//
// If the buckets that it tries are empty, it starts just after the key that the last such
// loop found first. Emptying the map key by key then passes each sentinel about once.

// bucketTries is how many buckets a loop tries before it takes the list to be sparse.
//
//concgen:shrink 1
const bucketTries = 8

func (l *list[K, V]) traverse(yield func(K, V) bool) {
	start, isRandom := l.randomStart()
	if !isRandom {
		start = l.cursor.Load()
	}
	movesCursor := !isRandom
	// A key that is removed and put back goes after the others with its order.
	var alike []K
	var alikeOrder uint64
	visit := func(order uint64, e *entry[K, V]) bool {
		if movesCursor {
			movesCursor = false
			l.cursor.Store(order + 1)
		}
		if order != alikeOrder {
			alike, alikeOrder = alike[:0], order
		}
		for _, key := range alike {
			if key == e.key {
				return true
			}
		}
		alike = append(alike, e.key)
		return yield(e.key, e.value)
	}
	if l.visitOrders(start, math.MaxUint64, visit) && start > 0 {
		l.visitOrders(0, start-1, visit)
	}
}

// randomStart returns the order of a random key, unless it meets only empty buckets.
func (l *list[K, V]) randomStart() (start uint64, found bool) {
	width := math.MaxUint64 / uint64(len(*l.index.Load())) // one less than a bucket's
	for range bucketTries {
		first := rand.Uint64() &^ width
		var count uint64
		l.visitOrders(first, first+width, func(order uint64, _ *entry[K, V]) bool {
			// This leaves each of the keys so far equally likely.
			count++
			if count == 1 || rand.Uint64()%count == 0 {
				start = order
			}
			return true
		})
		if count > 0 {
			return start, true
		}
	}
	return 0, false
}

// visitOrders visits the entries with orders from first to last, inclusive, until visit
// returns false. It reports whether it got to the end. A marker has order zero and no
// entry, so it is passed over.
func (l *list[K, V]) visitOrders(first, last uint64, visit func(order uint64, e *entry[K, V]) bool) bool {
	for n := l.sentinelBefore(first).next.Load(); n != nil && n.order <= last; n = n.next.Load() {
		if n.order < first {
			continue
		}
		if e := n.entry.Load(); e != nil && !visit(n.order, e) {
			return false
		}
	}
	return true
}
