package buckets

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
	"github.com/concgen/concgen/templates/internal/keyed/hashing"
)

// A migration copies a table to its successor, in shares that goroutines claim one at a
// time. A share is the hashes that begin with the same bits. It is whole chains in both
// tables, so no two goroutines touch one.
type migration[K hashing.Hashable, V cells.ValueType] struct {
	old, fresh *table[K, V]
	shareBits  int
	claimed    atomic.Int64 // a count of shares
	// copying is held for reading by whoever may have claimed a share, and not finished it.
	copying sync.RWMutex
}

// A share has at least 2 to this power of chains, so that claiming one costs little.
//
//concgen:shrink 0
const chainBits = 6

// shareBitsFor divides tables of two lengths into a power of two of shares.
func shareBitsFor(oldLength, freshLength int) int {
	commonBits := bits.TrailingZeros64(uint64(oldLength | freshLength))
	if commonBits < chainBits {
		return 0
	}
	return commonBits - chainBits
}

// resize replaces a table that is too full or too empty, unless that is being done.
func (m *Map[K, V]) resize(old *table[K, V]) {
	size := old.size()
	if old.suits(size) || !m.rebuilding.TryLock() {
		return
	}
	defer m.rebuilding.Unlock()
	if m.table.Load() == old {
		m.migrate(old, newTable[K, V](size))
	}
}

// migrate needs rebuilding to be held.
func (m *Map[K, V]) migrate(old, fresh *table[K, V]) {
	move := &migration[K, V]{old: old, fresh: fresh, shareBits: shareBitsFor(len(old.buckets), len(fresh.buckets))}
	m.migration.Store(move)
	m.help(move)
	// Every share has been claimed, so this waits for the last to be finished.
	move.copying.Lock()
	m.table.Store(fresh)
	move.copying.Unlock()
	m.migration.Store(nil)
}

// awaitTable is for a writer that has found its chain frozen. It returns a later table.
func (m *Map[K, V]) awaitTable() *table[K, V] {
	if move := m.migration.Load(); move != nil {
		m.help(move)
	}
	m.rebuilding.Lock()
	defer m.rebuilding.Unlock()
	return m.table.Load()
}

// help copies shares until all have been claimed.
func (m *Map[K, V]) help(move *migration[K, V]) {
	move.copying.RLock()
	defer move.copying.RUnlock()
	for share := move.claimed.Add(1) - 1; share < 1<<move.shareBits; share = move.claimed.Add(1) - 1 {
		m.copyShare(move, int(share))
	}
}

func (m *Map[K, V]) copyShare(move *migration[K, V], share int) {
	chains := len(move.old.buckets) >> move.shareBits
	copied := 0
	for i := share * chains; i < (share+1)*chains; i++ {
		b := &move.old.buckets[i]
		b.freeze()
		//template:if !inline
		if len(move.fresh.buckets) == 2*len(move.old.buckets) {
			copied += m.split(b, move.fresh, 2*i)
			b = b.next.Load()
		}
		//template:end
		for ; b != nil; b = b.next.Load() {
			for lanes := b.tags.Load() & laneTops; lanes != 0; lanes &= lanes - 1 {
				seen := b.slots[firstLane(lanes)].Look()
				hash := m.hasher.Hash(seen.Key())
				if move.old.indexFor(hash) != i {
					// A NaN hashes differently each time, and must not stray into buckets that are
					// yet to be filled. This is about the last hash of its own chain.
					hash = uint64(i+1) * (^uint64(0) / uint64(len(move.old.buckets)))
				}
				move.fresh.adopt(hash, seen)
				copied++
			}
		}
	}
	move.fresh.count(int64(copied))
}

// split deals a bucket's entries to the two empty ones from index on, and returns how many
// there are. Each keeps its lane. It writes nothing until it has hashed them all, so that the
// processor can fetch their keys at once.
func (m *Map[K, V]) split(b *bucket[K, V], fresh *table[K, V], index int) int {
	tags := b.tags.Load() & allLanes
	var upper uint64 // the lanes that go to the second bucket
	for lanes := tags & laneTops; lanes != 0; lanes &= lanes - 1 {
		lane := firstLane(lanes)
		side := fresh.indexFor(m.hasher.Hash(b.slots[lane].Look().Key())) & 1
		upper |= uint64(side) * laneMask(lane)
	}
	halves := fresh.buckets[index : index+2]
	for lanes := tags & laneTops; lanes != 0; lanes &= lanes - 1 {
		lane := firstLane(lanes)
		halves[upper>>(8*lane&63)&1].slots[lane].Adopt(b.slots[lane].Look())
	}
	halves[0].tags.Store(tags &^ upper)
	halves[1].tags.Store(tags & upper)
	return bits.OnesCount64(tags & laneTops)
}

const allLanes = laneBottoms * 0xFF
