package buckets

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
)

// A migration copies a table to its successor, in shares that goroutines claim one at a
// time. A share is the hashes that begin with the same bits. It is whole chains in both
// tables, so no two goroutines touch one.
type migration[K, V comparable] struct {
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

// resize replaces a table that is too full or too empty, unless that is being done.
func (m *Map[K, V]) resize(old *table[K, V]) {
	size := old.size()
	if old.suits(size) || !m.rebuilding.TryLock() {
		return
	}
	defer m.rebuilding.Unlock()
	if m.table.Load() != old {
		return
	}
	move := &migration[K, V]{old: old, fresh: newTable[K, V](size)}
	// Both lengths are multiples of 2 to this power.
	if common := bits.TrailingZeros(uint(len(old.buckets) | len(move.fresh.buckets))); common > chainBits {
		move.shareBits = common - chainBits
	}
	m.migration.Store(move)
	m.help(move)
	// Every share has been claimed, so this waits for the last to be finished.
	move.copying.Lock()
	m.table.Store(move.fresh)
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

// copyShare works in batches, so that the processor can fetch several keys at once.
func (m *Map[K, V]) copyShare(move *migration[K, V], share int) {
	chains := len(move.old.buckets) >> move.shareBits
	prefix, rest := uint64(share)<<(64-move.shareBits), ^uint64(0)>>move.shareBits
	var storage [batchRoom]cells.Sighting[K, V]
	var hashStorage [batchRoom]uint64
	for next, end := share*chains, (share+1)*chains; next < end; {
		batch, hashes := storage[:0], hashStorage[:0]
		for ; next < end && len(batch) < batchLength; next++ {
			move.old.buckets[next].freeze()
			batch = move.old.buckets[next].appendChain(batch)
		}
		for _, seen := range batch {
			// A NaN hashes differently each time, and must not stray into another share.
			hashes = append(hashes, prefix|m.hasher.Hash(seen.Key())&rest)
		}
		for i, seen := range batch {
			move.fresh.adopt(hashes[i], seen)
		}
		move.fresh.count(int64(len(batch)))
	}
}
