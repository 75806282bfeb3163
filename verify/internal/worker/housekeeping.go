package worker

import (
	"runtime"
	"runtime/metrics"
	"time"
)

// Housekeeping collects garbage between runs, since it must not happen in one.
type Housekeeping struct {
	alive    func()
	deadline int64

	skip      int
	lastAlive time.Time
	// lastSeen and collectAt are counts of bytes ever allocated.
	lastSeen, collectAt uint64
}

// do comes before each run, and reports whether there is time for it. work is that of the last.
func (h *Housekeeping) do(work int) bool {
	const smallRun = 256
	h.skip -= 1 + work/smallRun
	if h.skip > 0 {
		return true
	}
	const garbageAllowed, runsUnchecked = 4 << 20, 64
	allocated := read("/gc/heap/allocs:bytes")
	if allocated-h.lastSeen < garbageAllowed/runsUnchecked {
		h.skip = runsUnchecked
	} else if allocated-h.lastSeen < garbageAllowed {
		h.skip = runsUnchecked / 4
	}
	h.lastSeen = allocated
	if allocated >= h.collectAt {
		collect()
		h.collectAt = allocated + garbageAllowed + read("/gc/heap/live:bytes")
	}
	now := time.Now()
	if now.Sub(h.lastAlive) > time.Second {
		h.lastAlive = now
		h.alive()
	}
	if h.deadline != 0 && now.UnixNano() > h.deadline {
		h.skip = 0
		return false
	}
	return true
}

// collect also waits for the library's finalizers, which must not run while the hooks are on.
func collect() {
	runtime.GC()
	for runtime.Gosched(); isPending("/gc/finalizers/", ":finalizers") || isPending("/gc/cleanups/", ":cleanups"); {
		runtime.Gosched()
	}
}

func isPending(prefix, unit string) bool {
	return read(prefix+"executed"+unit) < read(prefix+"queued"+unit)
}

// read returns 0 for a metric that this Go lacks.
func read(metric string) uint64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	if sample[0].Value.Kind() != metrics.KindUint64 {
		return 0
	}
	return sample[0].Value.Uint64()
}
