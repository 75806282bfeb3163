package buckets

import (
	"math/rand/v2"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
)

// An iteration takes no lock. It looks at every slot of one table, and an entry never moves
// within that, so it misses none that stays. But a key can leave a slot that has been looked
// at, and come back in a later one of its chain. So where a chain may have changed under
// it, it drops the repeats.

const (
	// batchLength is about how many entries are gathered at a time. The processor can then
	// fetch several at once.
	//
	//concgen:shrink 1
	batchLength = 32
	// batchRoom allows for the rest of the last chain, unless that is very long.
	batchRoom = batchLength + 3*slotCount
)

func (m *Map[K, V]) scan(yield func(K, V) bool) {
	t := m.table.Load()
	if t == nil {
		return
	}
	var storage [batchRoom]cells.Sighting[K, V]
	random := rand.Uint64()
	next, isFirst := t.indexFor(random), true
	batch := storage[:0]
	for left := len(t.buckets); left > 0; left-- {
		batch = t.buckets[next].appendChain(batch)
		next++
		if next == len(t.buckets) {
			next = 0
		}
		if isFirst && len(batch) > 0 {
			// The loop may want only one entry, so that comes soon, and from any slot.
			isFirst = false
			chosen := uint32(random) % uint32(len(batch))
			batch[0], batch[chosen] = batch[chosen], batch[0]
		} else if len(batch) < batchLength && left > 1 {
			continue
		}
		for _, seen := range batch {
			if !yield(seen.Key(), seen.Value()) {
				return
			}
		}
		batch = batch[:0]
	}
}

//template:if !inline

// appendChain adds what each slot of a chain held at some instant of the call.
func (first *bucket[K, V]) appendChain(batch []cells.Sighting[K, V]) []cells.Sighting[K, V] {
	start, removals := len(batch), first.tags.Load()&mostRemovals
	for b := first; b != nil; b = b.next.Load() {
		for lanes := b.tags.Load() & laneTops; lanes != 0; lanes &= lanes - 1 {
			if seen := b.slots[firstLane(lanes)].Look(); !seen.IsEmpty() {
				batch = append(batch, seen)
			}
		}
	}
	if removals == mostRemovals || first.tags.Load()&mostRemovals != removals {
		return dropRepeats[K, V](batch, start)
	}
	return batch
}

//template:end
//template:if inline

// appendChain copies each bucket as it was at one instant. It starts a bucket again if a slot
// may have been reused meanwhile.
//
//template:as appendChain
func (first *bucket[K, V]) appendCopies(batch []cells.Sighting[K, V]) []cells.Sighting[K, V] {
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
