package gallerytest

import (
	"runtime"
	"sync"
	"testing"

	"github.com/concgen/concgen/generated/hashmap"
	"github.com/concgen/concgen/generated/set"
	"github.com/concgen/concgen/generated/stack"
)

func TestRacingGoroutinesGrowAnArenaOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16))
	const goroutines, each, nodeSize = 32, 8200, 256 + 16
	var s stack.TreiberTagged[[256]byte]
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var pushers sync.WaitGroup
	for range goroutines {
		pushers.Go(func() {
			for range each {
				s.Push([256]byte{})
			}
		})
	}
	pushers.Wait()
	runtime.ReadMemStats(&after)
	if made, needed := after.TotalAlloc-before.TotalAlloc, uint64(goroutines*each*nodeSize); made > needed*5/4 {
		t.Errorf("%d bytes were allocated for %d bytes of nodes", made, needed)
	}
}

// With evictions that are uniformly random, about nine in ten of the newest keys stay.
func TestSplitOrderedEvictionSparesNewKeys(t *testing.T) {
	const limit, stores, newest = 500, 200_000, 100
	s := set.NewSplitOrdered[int]()
	for key := range stores {
		if key >= limit {
			for victim := range s.All() {
				s.Remove(victim)
				break
			}
		}
		s.Add(key)
	}
	kept := 0
	for key := stores - newest; key < stores; key++ {
		if s.Contains(key) {
			kept++
		}
	}
	if s.Len() != limit || kept < newest/2 {
		t.Errorf("it has %d keys, and %d of the newest %d", s.Len(), kept, newest)
	}
}

func TestSplitOrderedLoopsStartAnywhere(t *testing.T) {
	const size = 10
	// The second map is sparse, since its index does not shrink.
	for _, peak := range []int{size, 5000} {
		var m hashmap.SplitOrdered[int, int]
		for key := range peak {
			m.Store(key, key)
		}
		for key := size; key < peak; key++ {
			m.Delete(key)
		}
		firsts := map[int]bool{}
		for range 2000 {
			var seen [size]int
			for key := range m.All() {
				if seen == [size]int{} {
					firsts[key] = true
				}
				seen[key]++
			}
			if seen != [size]int{1, 1, 1, 1, 1, 1, 1, 1, 1, 1} {
				t.Fatalf("the keys came %v times", seen)
			}
		}
		if len(firsts) != size {
			t.Errorf("after a peak of %d, only %v came first", peak, firsts)
		}
	}
}
