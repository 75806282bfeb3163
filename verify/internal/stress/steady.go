package stress

import (
	"reflect"
	"runtime"
	"testing"

	"github.com/concgen/concgen/verify/internal/specimen"
)

// SteadyState checks that a warm structure allocates nothing.
func (c Container[T]) SteadyState(t *testing.T) {
	t.Helper()
	c.supervise(t, stuckAfter, (*trial[T]).steadyState)
}

func (r *trial[T]) steadyState() {
	r.gather(2)
	capacity := r.c.capacityFor(256)
	instance, depth := r.open(capacity), specimen.Limited(specimen.Fitting[T](256), capacity)
	r.settle("the plain methods", instance.Shared, instance.Shared, depth)
	if instance.Handle != nil {
		first, releaseFirst := instance.Handle()
		r.settle("a handle", first, first, depth)
		second, releaseSecond := instance.Handle()
		r.settle("a handle that puts and another that takes", first, second, depth)
		releaseFirst()
		releaseSecond()
	}
}

// settle fails unless a stretch of puts and takes allocates nothing.
func (r *trial[T]) settle(route string, in, out Ends[T], depth int) {
	pairs := (specimen.Limited(4096, 4*specimen.Fitting[T](4096)) + depth - 1) / depth * depth
	stretch := func() {
		for range pairs / depth {
			r.fillAndDrain(in, out, depth)
		}
	}
	if count := r.settledAllocations(2*pairs, stretch); count > 0 {
		r.failf("%d allocation(s) in %d puts and takes through %s, after warming up", count, pairs, route)
	}
}

// settledAllocations counts those of a stretch of that many calls, once it is warm.
func (r *session) settledAllocations(calls int, stretch func()) (count int64) {
	// A single run, after the one that warms up, gives a total and not a rounded
	// mean. It counts the whole process, so only zero is conclusive.
	//
	// Warming up is counted in elements: a segment holds hundreds, and a scheme
	// reuses none until dozens of segments have been retired.
	for warmed := 0; warmed < 48<<10; warmed += calls {
		if testing.AllocsPerRun(1, stretch) == 0 {
			return 0
		}
	}
	for range 3 {
		before := profiledAllocations()
		stretch() // refill any pool that the collector has just emptied
		withProfile(stretch)
		if count = profiledAllocations() - before; count == 0 {
			return 0
		}
	}
	return count
}

func (r *trial[T]) fillAndDrain(in, out Ends[T], depth int) {
	for i := range depth {
		if !in.Put(r.element(i)) {
			r.failf("a put reported full with %d element(s) inside", i)
		}
	}
	for i := range depth {
		if _, ok := out.Take(); !ok {
			r.failf("a take reported empty with %d element(s) inside", depth-i)
		}
	}
	r.beats.Add(1)
}

// withProfile records each allocation with its stack, which tells those of work
// from those of goroutines that other tests left running.
//
//go:noinline
func withProfile(work func()) {
	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	runtime.MemProfileRate = 1
	work()
}

// profiledAllocations counts all that were ever made under [withProfile].
func profiledAllocations() (count int64) {
	runtime.GC() // the profile lags by up to two cycles
	runtime.GC()
	var records []runtime.MemProfileRecord
	n, ok := runtime.MemProfile(nil, true)
	for !ok {
		records = make([]runtime.MemProfileRecord, n+64)
		n, ok = runtime.MemProfile(records, true)
	}
	for _, record := range records[:n] {
		for _, pc := range record.Stack() {
			if runtime.FuncForPC(pc-1).Name() == runtime.FuncForPC(reflect.ValueOf(withProfile).Pointer()).Name() {
				count += record.AllocObjects
			}
		}
	}
	return count
}
