package buckets

import (
	"math/bits"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
	"github.com/concgen/concgen/templates/internal/keyed/entries"
	"github.com/concgen/concgen/templates/internal/keyed/hashing"
	"github.com/concgen/concgen/templates/internal/locality"
)

const (
	//concgen:shrink 1
	fewestBuckets = 8
	//concgen:shrink 1
	mostCounters = 32
)

// A bucket's tags have a lane of one byte for each slot. That is zero if the slot is
// empty, and otherwise has its top bit set, and the rest from the key's hash.
const (
	laneBottoms = (1<<(8*slotCount) - 1) / 0xFF
	laneTops    = laneBottoms << 7
	//concgen:shrink 0
	tagMask = 0x7F
	// frozen is set in the first bucket of a chain that will never change again.
	frozen = 1 << 63
)

func tagOf(hash uint64) uint64 { return hash&tagMask | 0x80 }

// matching sets the top bit of each lane that has the hash's tag. It may set those of
// other lanes too, but never that of an empty one.
func matching(tags, hash uint64) uint64 {
	differences := tags ^ tagOf(hash)*laneBottoms
	return (differences - laneBottoms) &^ differences & laneTops
}

func firstLane(lanes uint64) int { return bits.TrailingZeros64(lanes) / 8 }

func (first *bucket[K, V]) freeze() {
	first.mu.Lock()
	first.tags.Store(first.tags.Load() | frozen)
	first.mu.Unlock()
}

// vacancy returns an empty slot in the chain, which it lengthens if it must.
func (first *bucket[K, V]) vacancy() (b *bucket[K, V], lane int, lengthened bool) {
	for b = first; ; b = b.next.Load() {
		if empty := ^b.tags.Load() & laneTops; empty != 0 {
			return b, firstLane(empty), lengthened
		}
		if b.next.Load() == nil {
			lengthened = true
			b.next.Store(&bucket[K, V]{})
		}
	}
}

func (b *bucket[K, V]) show(lane int, hash uint64) {
	b.tags.Store(b.tags.Load() | tagOf(hash)<<(8*lane&63))
}

func laneMask(lane int) uint64 { return 0xFF << (8 * lane & 63) }

func (b *bucket[K, V]) hide(lane int) { b.tags.Store(b.tags.Load() &^ laneMask(lane)) }

type table[K hashing.Hashable, V cells.ValueType] struct {
	buckets []bucket[K, V]
	// counters sum to the number of entries. Each goroutine mostly keeps to one.
	counters []counter
	// isReserved keeps it from shrinking. It is set before the table is shared.
	isReserved bool
}

type counter struct {
	sum atomic.Int64
	_   [56]byte // the rest of a cache line
}

// newTable returns the smallest that holds size entries with room to spare.
func newTable[K hashing.Hashable, V cells.ValueType](size int) *table[K, V] {
	length, counters := fewestBuckets, 1
	for roomIn(length) < size+size/4 {
		length = nextLength(length)
	}
	for counters < mostCounters && 16*counters < length {
		counters *= 2
	}
	return &table[K, V]{buckets: make([]bucket[K, V], length), counters: make([]counter, counters)}
}

func roomIn(length int) int { return length * fullLoad / 4 }

// indexFor goes by the top of the hash, so the number of buckets can be anything.
func (t *table[K, V]) indexFor(hash uint64) int {
	index, _ := bits.Mul64(hash, uint64(len(t.buckets)))
	return int(index)
}

func (t *table[K, V]) bucketFor(hash uint64) *bucket[K, V] { return &t.buckets[t.indexFor(hash)] }

func (t *table[K, V]) count(change int64) {
	t.counters[locality.GoroutineHint()&uint32(len(t.counters)-1)].sum.Add(change)
}

func (t *table[K, V]) size() int {
	var total int64
	for i := range t.counters {
		total += t.counters[i].sum.Load()
	}
	if total < 0 {
		return 0 // a removal was counted, and not the insertion before it
	}
	return int(total)
}

func (t *table[K, V]) suits(size int) bool {
	room := roomIn(len(t.buckets))
	return size <= room && (size >= room/4 || t.isReserved || len(t.buckets) <= 2*fewestBuckets)
}

// isEmptyAround is a cheap sign of a table that may be too large.
func (t *table[K, V]) isEmptyAround(hash uint64) bool {
	i := t.indexFor(hash)
	return t.buckets[i].tags.Load()&laneTops == 0 && t.buckets[(i+1)%len(t.buckets)].tags.Load()&laneTops == 0
}

// adopt adds an entry to a table that is not shared yet.
func (t *table[K, V]) adopt(hash uint64, seen entries.Snapshot[K, V]) {
	b, lane, _ := t.bucketFor(hash).vacancy()
	b.slots[lane].Adopt(seen)
	b.show(lane, hash)
}

// A place is a locked chain, and where in it a key is.
type place[K hashing.Hashable, V cells.ValueType] struct {
	table  *table[K, V]
	first  *bucket[K, V]
	bucket *bucket[K, V] // nil if the key is absent
	lane   int
	hash   uint64
	// change is 1 after an insertion, and -1 after a removal.
	change     int64
	overflowed bool
}
