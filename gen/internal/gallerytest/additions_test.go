package gallerytest

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/concgen/concgen/generated/channel"
	"github.com/concgen/concgen/generated/hashmap"
	"github.com/concgen/concgen/generated/priorityqueue"
	"github.com/concgen/concgen/generated/queue"
)

func TestLoadOrComputeRunsOneFunction(t *testing.T) {
	for range 500 {
		m := hashmap.NewBuckets[int, int]()
		var runs atomic.Int32
		raceCalls(3, func(i int) {
			m.LoadOrCompute(1, func() int {
				runs.Add(1)
				runtime.Gosched()
				return i
			})
		})
		if runs.Load() != 1 {
			t.Fatalf("%d functions ran", runs.Load())
		}
	}
}

func TestGrownMapKeepsItsTable(t *testing.T) {
	const count = 100_000
	allocated := func(m *hashmap.Words) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for key := range uint64(count) {
			m.Store(key, key)
			m.Delete(key / 2 * 3 % 7)
		}
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	grown := hashmap.NewWords()
	grown.Grow(count)
	// What is left is the chains that overflow.
	if got, ungrown := allocated(grown), allocated(hashmap.NewWords()); got > ungrown/4 {
		t.Errorf("filling took %d bytes after Grow, and %d without", got, ungrown)
	}
	expectPanic(t, "negative", func() { grown.Grow(-1) })
}

// Under -race, this shows that the consumer's own count may be read.
func TestLenFromThirdGoroutine(t *testing.T) {
	const count = 20_000
	for name, q := range map[string]interface {
		Enqueue(int)
		TryDequeue() (int, bool)
		Len() int
	}{"spsc-linked": queue.NewSPSCLinked[int](), "mpsc": queue.NewMPSC[int]()} {
		var ends sync.WaitGroup
		ends.Go(func() {
			for i := range count {
				q.Enqueue(i)
			}
		})
		ends.Go(func() {
			for taken := 0; taken < count-3; runtime.Gosched() {
				if _, ok := q.TryDequeue(); ok {
					taken++
				}
			}
		})
		for range count {
			if n := q.Len(); n < 0 || n > count {
				t.Fatalf("%s: Len is %d", name, n)
			}
		}
		ends.Wait()
		if q.Len() != 3 {
			t.Errorf("%s: Len is %d, want 3", name, q.Len())
		}
	}
}

func TestReadyLeftInBubbleIsHarmless(t *testing.T) {
	c := channel.NewSegmented[int]()
	synctest.Test(t, func(*testing.T) { c.Ready() })
	ready := c.Ready()
	c.Close()
	<-ready
}

func TestHeapAllocatesNothingInSteadyUse(t *testing.T) {
	q := priorityqueue.NewHeap[int]()
	if allocations := testing.AllocsPerRun(20, func() {
		for i := range 5000 {
			q.Push(i * 7919 % 5000)
		}
		for range 5000 {
			q.TryPop()
		}
	}); allocations != 0 {
		t.Errorf("filling and emptying allocates %v times", allocations)
	}
}

func TestComparisonThatPanicsChangesNothing(t *testing.T) {
	q := priorityqueue.NewDeadlines()
	for i := range int64(20) {
		q.Push(new(20 - i))
	}
	expectPanic(t, "nil pointer", func() { q.Push(nil) })
	for want := int64(1); want <= 20; want++ {
		if got, ok := q.TryPop(); !ok || *got != want {
			t.Fatalf("element %d is wrong or missing", want)
		}
	}
}

func TestLockFreePriorityQueueKeepsOrderOfEquals(t *testing.T) {
	q, zeros := priorityqueue.NewLindenJonsson[float64](), []float64{0, math.Copysign(0, -1)}
	for i := range 300 {
		q.Push(zeros[i%3%2])
	}
	for i := range 300 {
		if got, _ := q.TryPop(); math.Signbit(got) != (i%3 == 1) {
			t.Fatalf("zero %d has the wrong sign", i)
		}
	}
}

func TestPriorityQueuesGiveMemoryBack(t *testing.T) {
	const count = 200_000
	for name, q := range map[string]interface {
		Push(int)
		TryPop() (int, bool)
	}{"heap": priorityqueue.NewHeap[int](), "linden-jonsson": priorityqueue.NewLindenJonsson[int]()} {
		before := liveHeap()
		for i := range count {
			q.Push(i)
		}
		for range count {
			q.TryPop()
		}
		for i := range 2 * count {
			q.Push(i)
			q.TryPop()
		}
		if kept := liveHeap() - before; kept > 64<<10 {
			t.Errorf("%s keeps %d bytes", name, kept)
		}
		runtime.KeepAlive(q)
	}
}
