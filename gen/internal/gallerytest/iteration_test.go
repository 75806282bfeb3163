package gallerytest

import (
	"iter"
	"math"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/concgen/concgen/generated/hashmap"
)

type wordMap interface {
	Load(uint64) (uint64, bool)
	Store(uint64, uint64)
	Delete(uint64)
	Len() int
	All() iter.Seq2[uint64, uint64]
}

// bucketLayouts has a zero map of each layout.
func bucketLayouts() map[string]wordMap {
	return map[string]wordMap{"in place": &hashmap.Words{}, "by pointer": &hashmap.Buckets[uint64, uint64]{}}
}

func evictAny(m wordMap) {
	for key := range m.All() {
		m.Delete(key)
		return
	}
}

// With a random choice, a key outlasts 100 evictions from 1,000 nine times in ten. With a
// fixed start, the newest key is nearly always the next to go.
func TestEvictingAnyKeyKeepsRecentOnes(t *testing.T) {
	const limit, stores, recent = 1000, 50_000, 100
	for name, m := range bucketLayouts() {
		for key := range uint64(stores) {
			if m.Len() == limit {
				evictAny(m)
			}
			m.Store(key, key)
		}
		kept := 0
		for key := uint64(stores - recent); key < stores; key++ {
			if _, ok := m.Load(key); ok {
				kept++
			}
		}
		if kept < recent/2 || m.Len() != limit {
			t.Errorf("%s: it has %d keys, and only %d of the last %d", name, m.Len(), kept, recent)
		}
	}
}

func TestTakingAnyKeyEmptiesAMap(t *testing.T) {
	const size = 100_000
	for name, m := range bucketLayouts() {
		for key := range uint64(size) {
			m.Store(key, key)
		}
		for range size {
			evictAny(m)
		}
		if m.Len() != 0 {
			t.Errorf("%s: %d keys are left", name, m.Len())
		}
	}
}

func TestIterationWaitsForNoWriter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, resume := hashmap.NewCounts(), make(chan struct{})
		m.Store("a", 1)
		go m.Compute("a", func(uint64, bool) (uint64, hashmap.CountsAction) {
			<-resume
			return 2, hashmap.CountsStore
		})
		synctest.Wait()
		var sum uint64
		for _, count := range m.All() {
			sum += count
		}
		close(resume)
		if sum != 1 {
			t.Errorf("the values add up to %d, want 1", sum)
		}
	})
}

// A NaN has a new hash each time that it is copied to another table.
func TestNaNKeysSurviveSharedResizing(t *testing.T) {
	const writers, each = 4, 20_000
	m := hashmap.NewBuckets[float64, int]()
	var running sync.WaitGroup
	for writer := range writers {
		running.Go(func() {
			for i := range each {
				m.Store(math.NaN(), writer*each+i)
			}
		})
	}
	running.Wait()
	seen := map[int]bool{}
	for _, value := range m.All() {
		seen[value] = true
	}
	if len(seen) != writers*each || m.Len() != writers*each {
		t.Errorf("it yields %d values, and its length is %d; want %d", len(seen), m.Len(), writers*each)
	}
}
