package gallerytest

import (
	"runtime"
	"testing"

	"github.com/concgen/concgen/generated/queue"
	"github.com/concgen/concgen/generated/set"
	"github.com/concgen/concgen/generated/stack"
)

// A guarded structure is empty between cycles, each of which puts one element in and
// takes it out.
type guarded struct {
	cycle  func()
	handle func() (cycle, release func())
	// The catalogue's limits, in nodes, and a node's size in bytes at most.
	shared, perGuard, nodeSize int64
}

type queueHandle interface {
	Enqueue(int)
	TryDequeue() (int, bool)
	Release()
}

func guardedQueue[H queueHandle](q interface {
	Enqueue(int)
	TryDequeue() (int, bool)
	Handle() H
}) guarded {
	cycleOf := func(e ends) func() {
		return func() {
			e.put(1)
			e.take()
		}
	}
	return guardedNodes(cycleOf(ofQueue(q)), func() (cycle, release func()) {
		h := q.Handle()
		return cycleOf(ofQueue(h)), h.Release
	})
}

type stackEnd interface {
	Push(int)
	TryPop() (int, bool)
}

func guardedStack[H interface {
	stackEnd
	Release()
}](s interface {
	stackEnd
	Handle() H
}) guarded {
	cycleOf := func(end stackEnd) func() {
		return func() {
			end.Push(1)
			end.TryPop()
		}
	}
	return guardedNodes(cycleOf(s), func() (cycle, release func()) {
		h := s.Handle()
		return cycleOf(h), h.Release
	})
}

type setWriter interface {
	Add(int) bool
	Remove(int) bool
}

func guardedSet[H interface {
	setWriter
	Release()
}](s interface {
	setWriter
	Handle() H
}) guarded {
	cycleOf := func(w setWriter) func() {
		return func() {
			w.Add(1)
			w.Remove(1)
		}
	}
	return guardedNodes(cycleOf(s), func() (cycle, release func()) {
		h := s.Handle()
		return cycleOf(h), h.Release
	})
}

// guardedNodes counts, with each node, the word or two that a list needs to hold it.
func guardedNodes(cycle func(), handle func() (cycle, release func())) guarded {
	return guarded{cycle, handle, 4096 + 2112, 128 + 67, 64}
}

func (g guarded) onSegments() guarded {
	g.shared, g.perGuard, g.nodeSize = 32+16, 2+4, 2688
	return g
}

func guardedStructures() map[string]guarded {
	return map[string]guarded{
		"segmented hazard":        guardedQueue(queue.NewSegmentedHazard[int]()).onSegments(),
		"segmented epoch":         guardedQueue(queue.NewSegmentedEpoch[int]()).onSegments(),
		"michael-scott hazard":    guardedQueue(queue.NewMichaelScottHazard[int]()),
		"michael-scott epoch":     guardedQueue(queue.NewMichaelScottEpoch[int]()),
		"michael-scott refcount":  guardedQueue(queue.NewMichaelScottRefcount[int]()),
		"michael-scott tagging":   guardedQueue(queue.NewMichaelScottTagged[int]()),
		"treiber hazard":          guardedStack(stack.NewTreiberHazard[int]()),
		"treiber epoch":           guardedStack(stack.NewTreiberEpoch[int]()),
		"treiber refcount":        guardedStack(stack.NewTreiberRefcount[int]()),
		"treiber tagging":         guardedStack(stack.NewTreiberTagged[int]()),
		"harris-michael hazard":   guardedSet(set.NewHarrisMichaelHazard[int]()),
		"harris-michael epoch":    guardedSet(set.NewHarrisMichaelEpoch[int]()),
		"harris-michael refcount": guardedSet(set.NewHarrisMichaelRefcount[int]()),
	}
}

// useGuards holds many handles at once, gives each some turns, and releases them.
func (g guarded) useGuards(count, turns, cyclesPerTurn int) {
	var cycles []func()
	for range count {
		cycle, release := g.handle()
		defer release()
		cycles = append(cycles, cycle)
	}
	for range turns {
		for _, cycle := range cycles {
			for range cyclesPerTurn {
				cycle()
			}
		}
	}
}

func TestMemoryIsLinearInGuards(t *testing.T) {
	const guards, guardSize = 200, 512
	for name, g := range guardedStructures() {
		before := liveHeap()
		g.useGuards(guards, 16, 48)
		if g.perGuard < 128 {
			g.useGuards(guards, 16, 256)
		}
		held := liveHeap() - before
		if allowed := (g.shared+guards*g.perGuard)*g.nodeSize + guards*guardSize; held > allowed {
			t.Errorf("%s holds %d bytes while empty; want at most %d", name, held, allowed)
		}
		runtime.KeepAlive(g)
	}
}

// Idle guards go on announcing the last node that they saw. Here each consumer in turn
// removes a node that each producer announces, and is then never used again.
func TestAnnouncedNodesDoNotPileUp(t *testing.T) {
	const guards, segmentSize = 48, 2688
	before := liveHeap()
	q := queue.NewSegmentedHazard[int]()
	var producers []*queue.SegmentedHazardHandle[int]
	for range guards {
		producers = append(producers, q.Handle())
	}
	for range guards {
		for _, producer := range producers {
			for range 256 {
				producer.Enqueue(1)
			}
		}
		//concgen:ignore handles each consumer keeps its guard, as a live goroutine would
		consumer := q.Handle()
		for range guards * 256 {
			consumer.TryDequeue()
		}
	}
	// Each of the guards may have two free segments, two retired and two announced.
	if held, allowed := liveHeap()-before, int64(32+2*guards*6)*segmentSize; held > allowed {
		t.Errorf("the empty queue holds %d bytes; want at most %d", held, allowed)
	}
	runtime.KeepAlive(q)
}

func TestSteadyUseAfterManyGuardsAllocatesNothing(t *testing.T) {
	for name, g := range guardedStructures() {
		g.useGuards(100, 1, 1)
		if g.perGuard > 128 {
			g.useGuards(1500, 0, 0)
		}
		cycle, release := g.handle()
		cycles := 10_000
		if g.perGuard < 128 {
			cycles = 50_000
		}
		allocations := testing.AllocsPerRun(4, func() {
			for range cycles {
				cycle()
			}
		})
		if allocations > 0 {
			t.Errorf("%s makes %v allocations in %d cycles", name, allocations, cycles)
		}
		release()
	}
}
