package sim

import (
	"slices"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// Get on a sync.Pool may return any item or none. The library's own pools always return none, so
// that printing takes no steps and orders nothing.

type poolState struct{ items []pooled }

type pooled struct {
	value any
	clock sched.VectorClock
}

func (engine) PoolPut(s hook.Site, p unsafe.Pointer, value any) {
	if s < 0 || value == nil {
		return
	}
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	l := x.synchronize(site, p, sched.ForNothing)
	state, item := stateOf[poolState](l), pooled{value: value}
	x.Release(&item.clock)
	state.items = append(state.items, item)
	x.Update(site, l, uint64(len(state.items)))
	if x.Tracing() {
		x.TraceStep(site, x.Show(value))
	}
}

func (engine) PoolGet(s hook.Site, p unsafe.Pointer) (value any) {
	if s < 0 {
		return nil
	}
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	l := x.synchronize(site, p, sched.ForNothing)
	state := stateOf[poolState](l)
	// Newest first, as the real pool mostly has it.
	const mostOptions = 8
	options := min(len(state.items)+1, mostOptions)
	if choice := x.Deviate(options); choice < options-1 {
		i := len(state.items) - 1 - choice
		value = state.items[i].value
		x.Acquire(state.items[i].clock)
		state.items = slices.Delete(state.items, i, i+1)
	}
	x.Update(site, l, uint64(len(state.items)))
	if x.Tracing() && value != nil {
		x.TraceStep(site, x.Show(value))
	} else {
		x.TraceStep(site, "misses")
	}
	return value
}
