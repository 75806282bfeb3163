package buckets

import (
	"math/rand/v2"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
)

// An iteration takes no lock. It looks at every slot of one table, and an entry never moves
// within that, so it misses none that stays. But a key can leave a slot that has been looked
// at, and come back in a later one of its chain. So where a chain may have changed under
// it, it drops the repeats.

// batchChains is how many chains are gathered at a time. The processor can then fetch
// several entries at once.
//
//concgen:shrink 1
const batchChains = 16

func (m *Map[K, V]) scan(yield func(K, V) bool) {
	t := m.table.Load()
	if t == nil {
		return
	}
	var storage [(batchChains + 1) * slotCount]cells.Sighting[K, V]
	random := rand.Uint64()
	start := t.indexFor(random)
	// The loop may want only one entry, so that comes soon, and from any slot.
	isFirst := true
	for _, left := range [...][]bucket[K, V]{t.buckets[start:], t.buckets[:start]} {
		for len(left) > 0 {
			count := batchChains
			if isFirst || len(left) < count {
				count = 1
			}
			batch := appendChains[K, V](storage[:0], left[:count])
			left = left[count:]
			if isFirst && len(batch) > 0 {
				isFirst = false
				chosen := uint32(random) % uint32(len(batch))
				batch[0], batch[chosen] = batch[chosen], batch[0]
			}
			for _, seen := range batch {
				if !yield(seen.Key(), seen.Value()) {
					return
				}
			}
		}
	}
}

//template:if !inline

// appendChains adds what each slot held at some instant of the call.
func appendChains[K, V comparable](batch []cells.Sighting[K, V], chains []bucket[K, V]) []cells.Sighting[K, V] {
	for i := range chains {
		first, start := &chains[i], len(batch)
		removals := first.tags.Load() & mostRemovals
		for b := first; b != nil; b = b.next.Load() {
			for lanes := b.tags.Load() & laneTops; lanes != 0; lanes &= lanes - 1 {
				if seen := b.slots[firstLane(lanes)].Look(); !seen.IsEmpty() {
					batch = append(batch, seen)
				}
			}
		}
		if removals == mostRemovals || first.tags.Load()&mostRemovals != removals {
			batch = dropRepeats[K, V](batch, start)
		}
	}
	return batch
}

//template:end
//template:if inline

//template:as appendChains
func appendCopies[K, V comparable](batch []cells.Sighting[K, V], chains []bucket[K, V]) []cells.Sighting[K, V] {
	for i := range chains {
		batch = chains[i].appendChain(batch)
	}
	return batch
}

// appendChain copies each bucket as it was at one instant. It starts a bucket again if a slot
// may have been reused meanwhile.
func (first *bucket[K, V]) appendChain(batch []cells.Sighting[K, V]) []cells.Sighting[K, V] {
	start, b := len(batch), first
	for {
		before, removals := len(batch), b.removals.Load()
		for lanes := b.tags.Load() & laneTops; lanes != 0; lanes &= lanes - 1 {
			batch = append(batch, b.slots[firstLane(lanes)].Look())
		}
		if b.removals.Load() != removals {
			batch = batch[:before]
			continue
		}
		next := b.next.Load()
		if next == nil {
			break
		}
		b = next
	}
	if b != first {
		return dropRepeats[K, V](batch, start)
	}
	return batch
}

//template:end

// dropRepeats keeps the first sighting of each key, among those from start on.
func dropRepeats[K, V comparable](batch []cells.Sighting[K, V], start int) []cells.Sighting[K, V] {
	kept := start
	for _, seen := range batch[start:] {
		isRepeat := false
		for _, earlier := range batch[start:kept] {
			isRepeat = isRepeat || earlier.Key() == seen.Key()
		}
		if !isRepeat {
			batch[kept] = seen
			kept++
		}
	}
	return batch[:kept]
}
