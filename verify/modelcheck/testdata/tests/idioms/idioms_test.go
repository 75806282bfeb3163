// Package idioms does harmless things that are easy to trip over.
package idioms

import (
	"encoding/json"
	"iter"
	"net/netip"
	"reflect"
	"runtime"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"testing"
	"unique"
	"unsafe"

	"example.com/tests/idioms/twin"
)

func twice(body func(id int)) {
	var wg sync.WaitGroup
	wg.Go(func() { body(0) })
	wg.Go(func() { body(1) })
	wg.Wait()
}

// want pass: ^exhaustive[^;]*$
func TestLocksInOrderOfAddress(t *testing.T) {
	type account struct {
		sync.Mutex
		_ [4]int
	}
	accounts := []*account{{}, {}}
	twice(func(id int) {
		a, b := accounts[id], accounts[1-id]
		if uintptr(unsafe.Pointer(a)) > uintptr(unsafe.Pointer(b)) {
			a, b = b, a
		}
		a.Lock()
		defer a.Unlock()
		b.Lock()
		defer b.Unlock()
	})
}

// want pass: ^exhaustive[^;]*$
func TestMapKeyedByPointers(t *testing.T) {
	words := map[*atomic.Int32]bool{new(atomic.Int32): true, new(atomic.Int32): false}
	twice(func(int) {
		for word, adds := range words {
			if adds {
				word.Add(1)
			} else {
				word.Load()
			}
		}
	})
}

// want pass: ^exhaustive
func TestLibraryThatOnlyComputes(t *testing.T) {
	shared := []int{1, 2, 3}
	twice(func(int) {
		runtime.SetFinalizer(new([4]int), func(*[4]int) {})
		next, stop := iter.Pull(slices.Values(shared))
		defer stop()
		for {
			if _, more := next(); !more {
				break
			}
		}
		text, _ := json.Marshal(struct{ Numbers []int }{slices.Insert(slices.Clip(shared), 1, twin.Sum(4, 5))})
		if string(text) != `{"Numbers":[1,9,2,3]}` || unique.Make("a") != unique.Make("a") || netip.MustParseAddr("::1").Compare(netip.IPv6Loopback()) != 0 {
			t.Error(string(text))
		}
	})
}

// want data race: in reflect.Value.SetInt
func TestRaceThroughReflect(t *testing.T) {
	n := 0
	twice(func(int) { reflect.ValueOf(&n).Elem().SetInt(1) })
}

// want data race: in sort.Slice
func TestRaceThroughSort(t *testing.T) {
	numbers := []int{2, 1}
	twice(func(int) { sort.Slice(numbers, func(i, j int) bool { return i > j }) })
}

var add = atomic.AddInt32

// want failed test: got 1
func TestAtomicsThroughValues(t *testing.T) {
	var n int32
	var word interface {
		Load() int32
		Store(int32)
	} = new(atomic.Int32)
	twice(func(int) { word.Store(word.Load() + add(&n, 0) + 1) })
	if word.Load() != 2 {
		t.Error("got", word.Load())
	}
}

type arena struct{ nodes []int }

func (a *arena) grow() int {
	a.nodes = append(slices.Clip(a.nodes), 0)
	return len(a.nodes) - 1
}

func (a *arena) pair() (int, bool) { return a.grow(), true }

// The compiler reads a.nodes after the calls, and so must the instrumented code.
//
// want pass
func TestOrderOfEvaluationIsKept(t *testing.T) {
	a := &arena{[]int{0}}
	var ok bool
	a.nodes[0] = a.grow()
	a.nodes[1], ok = a.pair()
	a.nodes = append(a.nodes, a.grow())
	if last := a.nodes[a.grow()]; !ok || last != 0 || !slices.Equal(a.nodes, []int{1, 2, 0, 0, 3, 0}) {
		t.Error(a.nodes)
	}
}
