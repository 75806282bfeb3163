package gallerytest

import (
	"runtime"
	"sync"
	"testing"

	"github.com/concgen/concgen/generated/queue"
)

const largeSize = 32 << 10

type large [largeSize]byte

// allocatedByProducers returns the bytes allocated for each byte that overlapping producers put.
func allocatedByProducers(producers, each int, put func(large)) float64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(producers))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var running sync.WaitGroup
	for range producers {
		running.Go(func() {
			for range each {
				put(large{1})
			}
		})
	}
	running.Wait()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / float64(producers*each*largeSize)
}

// A real stall costs one cell, so even a busy machine leaves most of the bound to spare.
func TestSlowCopyWastesNoSegment(t *testing.T) {
	const producers, each = 4, 500
	before := liveHeap()
	q := queue.NewSegmented[large]()
	allocatedByProducers(producers, each, q.Enqueue)
	if held, payload := liveHeap()-before, int64(producers*each*largeSize); held > 2*payload {
		t.Errorf("%d MiB of elements take %d MiB", payload/mebibyte, held/mebibyte)
	}
	runtime.KeepAlive(q)
}

func TestSlowCopyReplacesFewCells(t *testing.T) {
	const producers, each = 4, 500
	q := queue.NewRing[large](producers * each)
	if share := allocatedByProducers(producers, each, func(v large) { _ = q.TryEnqueue(v) }); share > 0.5 {
		t.Errorf("%.0f%% of the cells were replaced", 100*share)
	}
}
