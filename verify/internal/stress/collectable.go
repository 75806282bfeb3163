package stress

import (
	"reflect"
	"runtime"
	"slices"
	"testing"
	"unsafe"
	"weak"

	"github.com/concgen/concgen/verify/internal/specimen"
)

// Collectable checks that the structure lets go of the elements it has given out.
func (c Container[T]) Collectable(t *testing.T) {
	t.Helper()
	if _, ok := specimen.PointerOffset[T](c.Fresh != nil); !ok {
		t.Skipf("%v holds no pointer that a test can set, so there is nothing to collect", reflect.TypeFor[T]())
	}
	c.supervise(t, stuckAfter, (*trial[T]).collectable)
}

func (r *trial[T]) collectable() {
	capacity := r.c.capacityFor(200)
	instance := r.open(capacity)
	for _, second := range []bool{false, true} {
		handle, steals := second && instance.Handle != nil, second && r.c.Stealing
		if second && !handle && !steals {
			break
		}
		ends, release := instance.attach(handle)
		if steals {
			ends = ends.stealing()
		}
		// The second batch goes into nodes and slots that have been used.
		for _, depth := range []int{specimen.Limited(specimen.Fitting[T](200), capacity), 1} {
			inside := r.putFresh(ends, depth)
			if r.c.LIFO && !steals {
				slices.Reverse(inside)
			}
			r.takeAndCollect(ends, inside[:depth/2], depth-depth/2, handle)
			r.takeAndCollect(ends, inside[depth/2:], 0, handle)
		}
		release()
		runtime.KeepAlive(ends)
	}
	if 0 < capacity && capacity <= specimen.Fitting[T](4096) {
		r.putFresh(instance.Shared, capacity)
		if refused, ok := r.offerFresh(instance.Shared, capacity); !ok && r.survivor([]weak.Pointer[byte]{refused}) >= 0 {
			r.failf("an element that was refused, with %d inside, is still reachable", capacity)
		}
	}
	runtime.KeepAlive(instance)
}

// offerFresh puts an element to which nothing else refers. The user's sample
// might keep its own.
func (r *trial[T]) offerFresh(ends Ends[T], i int) (watched weak.Pointer[byte], ok bool) {
	value, watched := watchable(r.c.Fresh, i)
	return watched, ends.Put(value)
}

// watchable returns a new value, and a weak pointer into it if it holds a pointer.
func watchable[T interface{}](fresh func(int) T, i int) (value T, watched weak.Pointer[byte]) {
	if value = specimen.Derive[T](specimen.AppendLeaves(nil, reflect.TypeFor[T](), 0), i); fresh != nil {
		value = fresh(i)
	}
	if offset, ok := specimen.PointerOffset[T](fresh != nil); ok {
		watched = weak.Make(*(**byte)(unsafe.Add(unsafe.Pointer(&value), offset)))
	}
	return value, watched
}

func (r *trial[T]) putFresh(ends Ends[T], n int) (watched []weak.Pointer[byte]) {
	for i := range n {
		element, ok := r.offerFresh(ends, i)
		if !ok {
			r.failf("a put reported full with %d element(s) inside", i)
		}
		watched = append(watched, element)
	}
	return watched
}

// takeAndCollect makes no further call after the last take, which might tidy up.
func (r *trial[T]) takeAndCollect(ends Ends[T], watched []weak.Pointer[byte], remaining int, handle bool) {
	for range watched {
		if _, ok := ends.Take(); !ok {
			r.failf("a take reported empty with elements inside")
		}
	}
	if i := r.survivor(watched); i >= 0 {
		r.failf("removed element %d of %d is still reachable, with %d inside (through a handle: %t)", i+1, len(watched), remaining, handle)
	}
}

// survivor returns the index of an element that outlives ten collections, or -1.
func (r *session) survivor(watched []weak.Pointer[byte]) int {
	for cycles := 0; ; cycles++ {
		i := slices.IndexFunc(watched, func(p weak.Pointer[byte]) bool { return p.Value() != nil })
		if i < 0 || cycles == 10 {
			return i
		}
		runtime.GC()
		r.beats.Add(1)
	}
}
