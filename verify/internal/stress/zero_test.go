package stress

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/concgen/concgen/verify/internal/play"
)

// lazily returns a function that makes a value on first use. If it is racy, two goroutines may
// each make one, and the later replaces the earlier.
func lazily[T any](racy bool, create func() T) func() T {
	if !racy {
		return sync.OnceValue(create)
	}
	var made atomic.Pointer[T]
	return func() T {
		if made.Load() == nil {
			runtime.Gosched()
			value := create()
			made.Store(&value)
		}
		return *made.Load()
	}
}

func attemptZeroStack(v *verdict, racy bool) {
	c := correct(Container[int]{LIFO: true})
	c.Zero = func() Instance[int] {
		stack := lazily(racy, func() *ring[int] { return &ring[int]{lifo: true} })
		return Instance[int]{Shared: Ends[int]{
			Put:  func(v int) bool { return stack().put(v) },
			Take: func() (int, bool) { return stack().take() },
		}}
	}
	c.supervise(v, stuckAfter, (*trial[int]).zeroValue)
}

func attemptZeroMap(v *verdict, racy bool) {
	c := Keyed[int, *int]{Compare: cmp.Compare[int], New: func(uint64) intMap { return lockedMap() }}
	c.Zero = func() intMap {
		m := lazily(racy, lockedMap)
		return intMap{
			Load:          func(key int) (*int, bool) { return m().Load(key) },
			Store:         func(key int, value *int) { m().Store(key, value) },
			LoadOrStore:   func(key int, value *int) (*int, bool) { return m().LoadOrStore(key, value) },
			LoadAndDelete: func(key int) (*int, bool) { return m().LoadAndDelete(key) },
			Delete:        func(key int) { m().Delete(key) },
		}
	}
	c.supervise(v, stuckAfter, (*keyedTrial[int, *int]).zeroValue)
}

func attemptZeroCounter(v *verdict, racy bool) {
	type call = play.MethodCall[int, int]
	counter := func(racy bool) play.MethodCalls[int, int] {
		count := lazily(racy, func() *atomic.Int64 { return &atomic.Int64{} })
		return play.MethodCalls[int, int]{
			"add":  func(c *call) { c.Count = int(count().Add(int64(c.Numbers[0]))) },
			"load": func(c *call) { c.Count = int(count().Load()) },
		}
	}
	c := Tool[int, int]{
		Structure: "counter",
		New:       func(play.Setting[int]) play.MethodCalls[int, int] { return counter(false) },
		Zero:      func() play.MethodCalls[int, int] { return counter(racy) },
	}
	c.supervise(v, stuckAfter, (*toolTrial[int, int]).zeroValue)
}

func TestZeroValues(t *testing.T) {
	for name, check := range map[string]func(*verdict, bool){"stack": attemptZeroStack, "map": attemptZeroMap, "counter": attemptZeroCounter} {
		run := func(racy bool) *verdict {
			var v verdict
			var done sync.WaitGroup
			done.Go(func() { check(&v, racy) })
			done.Wait()
			return &v
		}
		t.Run(name+" made once", func(t *testing.T) {
			t.Setenv("CONCGEN_SOAK", "30ms")
			if failure := run(false).failure; failure != "" {
				t.Error(failure)
			}
		})
		t.Run(name+" made twice", func(t *testing.T) {
			t.Setenv("CONCGEN_SOAK", "2m") // only a limit, since a test stops at its first failure
			wantFailure(t, run(true), "not linearizable")
		})
	}
}
