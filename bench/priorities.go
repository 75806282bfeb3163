package main

import (
	"container/heap"
	"math/rand/v2"
	"sync"

	"github.com/concgen/concgen/generated/priorityqueue"
)

// A turn takes the earliest of some deadlines, and puts it back a random time later. That is the
// hold model of an event queue.

const deadlineCount = 1000

var delays = func() []int64 {
	random := rand.New(rand.NewPCG(1, 1))
	return makeValues(func(int) int64 { return random.Int64N(1 << 20) })
}()

type numberHeap []int64

func (h numberHeap) Len() int           { return len(h) }
func (h numberHeap) Less(i, j int) bool { return h[i] < h[j] }
func (h numberHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *numberHeap) Push(v any)        { *h = append(*h, v.(int64)) }

func (h *numberHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

type pointerHeap []*int64

func (h pointerHeap) Len() int           { return len(h) }
func (h pointerHeap) Less(i, j int) bool { return *h[i] < *h[j] }
func (h pointerHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *pointerHeap) Push(v any)        { *h = append(*h, v.(*int64)) }

func (h *pointerHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func lockedHeap[T any](h heap.Interface) (push func(T), pop func() (T, bool)) {
	var mu sync.Mutex
	push = func(v T) {
		mu.Lock()
		heap.Push(h, v)
		mu.Unlock()
	}
	pop = func() (T, bool) {
		mu.Lock()
		v := heap.Pop(h).(T)
		mu.Unlock()
		return v, true
	}
	return push, pop
}

func holdNumbers(push func(int64), pop func() (int64, bool)) func(int) uint64 {
	for _, delay := range delays[:deadlineCount] {
		push(delay)
	}
	return func(i int) uint64 {
		earliest, _ := pop()
		push(earliest + delays[i%valueCount])
		return 0
	}
}

func holdPointers(push func(*int64), pop func() (*int64, bool)) func(int) uint64 {
	for _, delay := range delays[:deadlineCount] {
		push(&delay)
	}
	return func(i int) uint64 {
		earliest, _ := pop()
		*earliest += delays[i%valueCount]
		push(earliest)
		return 0
	}
}

func comparePriorityQueues(s *settings) {
	for _, work := range chores {
		contender := func(name string, isPeer bool, start func() func(int) uint64) coordinationContender {
			return coordinationContender{name, isPeer, func() func(int) uint64 { return pacedBy(work, start()) }}
		}
		compareCoordination(s, pacedTitle("Priority queues of numbers", work), s.items/2, keyedCrowds,
			contender("container/heap under a mutex", true, func() func(int) uint64 { return holdNumbers(lockedHeap[int64](new(numberHeap))) }),
			contender("heap", false, func() func(int) uint64 {
				q := priorityqueue.NewHeap[int64]()
				return holdNumbers(q.Push, q.TryPop)
			}),
			contender("linden-jonsson", false, func() func(int) uint64 {
				q := priorityqueue.NewLindenJonsson[int64]()
				return holdNumbers(q.Push, q.TryPop)
			}))
		compareCoordination(s, pacedTitle("Priority queues of pointers", work), s.items/2, keyedCrowds,
			contender("container/heap under a mutex", true, func() func(int) uint64 { return holdPointers(lockedHeap[*int64](new(pointerHeap))) }),
			contender("heap", false, func() func(int) uint64 {
				q := priorityqueue.NewDeadlines()
				return holdPointers(q.Push, q.TryPop)
			}))
	}
}
