package gallerytest

import (
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/concgen/concgen/generated/deque"
	"github.com/concgen/concgen/generated/hashmap"
	"github.com/concgen/concgen/generated/orderedmap"
	"github.com/concgen/concgen/generated/pool"
	"github.com/concgen/concgen/generated/queue"
	"github.com/concgen/concgen/generated/set"
	"github.com/concgen/concgen/generated/stack"
)

// callEachMethod calls each method on a zero value of its own, with zero arguments. It
// leaves out those that take a function.
func callEachMethod(t *testing.T, pointer any, check func(t *testing.T, method string, call func())) {
	pointerType := reflect.TypeOf(pointer)
methods:
	for method := range pointerType.Methods() {
		arguments := []reflect.Value{reflect.New(pointerType.Elem())}
		for i := 1; i < method.Type.NumIn(); i++ {
			if method.Type.In(i).Kind() == reflect.Func {
				continue methods
			}
			arguments = append(arguments, reflect.Zero(method.Type.In(i)))
		}
		t.Run(pointerType.Elem().String()+"."+method.Name, func(t *testing.T) {
			check(t, method.Name, func() {
				for _, result := range method.Func.Call(arguments) {
					if result.Kind() == reflect.Func {
						for v := range result.Seq2() {
							t.Errorf("a zero value yields %v", v)
						}
					}
				}
			})
		})
	}
}

func uninstantiatedName(pointer any) string {
	name, _, _ := strings.Cut(reflect.TypeOf(pointer).Elem().Name(), "[")
	return name
}

func zeroMaps() []anyMap[int] {
	return []anyMap[int]{
		&hashmap.SplitOrdered[int, int]{},
		&orderedmap.BTree[int, int]{},
		&orderedmap.SkipList[int, int]{},
		&orderedmap.SkipListEpoch[int, int]{},
		&orderedmap.HandOverHand[int, int]{},
	}
}

func TestAnyCallMayBeAZeroMapsFirst(t *testing.T) {
	for _, m := range zeroMaps() {
		callEachMethod(t, m, func(_ *testing.T, _ string, call func()) { call() })
	}
}

// raceCalls starts the calls together, and waits for them.
func raceCalls(count int, call func(i int)) {
	start := make(chan struct{})
	var running sync.WaitGroup
	for i := range count {
		running.Go(func() {
			<-start
			call(i)
		})
	}
	close(start)
	running.Wait()
}

func TestZeroMapsAndSetsKeepRacingFirstWrites(t *testing.T) {
	const writers = 4
	for range 200 {
		for _, m := range zeroMaps() {
			raceCalls(writers, func(key int) { m.Store(key, key) })
			for key := range writers {
				if _, ok := m.Load(key); !ok {
					t.Fatalf("%T has lost key %d", m, key)
				}
			}
		}
		for _, s := range []setWriter{
			&set.HarrisMichael[int]{},
			&set.HarrisMichaelTagged[int]{},
			&set.HarrisMichaelHazard[int]{},
			&set.HarrisMichaelRefcount[int]{},
			&set.HarrisMichaelEpoch[int]{},
		} {
			raceCalls(writers, func(v int) { s.Add(v) })
			for v := range writers {
				if !s.Remove(v) {
					t.Fatalf("%T has lost %d", s, v)
				}
			}
		}
	}
}

func TestZeroContainersWork(t *testing.T) {
	ofStack := func(s stackEnd) ends { return ends{s.Push, s.TryPop} }
	var stolen deque.ChaseLev[int]
	var tagged pool.FreeList[int]
	var collected pool.Collected[int]
	for name, e := range map[string]ends{
		"mutex":             ofStack(&stack.Mutex[int]{}),
		"treiber":           ofStack(&stack.Treiber[int]{}),
		"treiber tagging":   ofStack(&stack.TreiberTagged[int]{}),
		"treiber hazard":    ofStack(&stack.TreiberHazard[int]{}),
		"treiber refcount":  ofStack(&stack.TreiberRefcount[int]{}),
		"treiber epoch":     ofStack(&stack.TreiberEpoch[int]{}),
		"locked":            ofQueue(&queue.Locked[int]{}),
		"two-lock":          ofQueue(&queue.TwoLock[int]{}),
		"chase-lev, popped": ofStack(&deque.ChaseLev[int]{}),
		"chase-lev, stolen": {stolen.Push, stolen.TrySteal},
		"pool tagging":      {tagged.Put, tagged.TryGet},
		"pool gc":           {collected.Put, collected.TryGet},
	} {
		if _, ok := e.take(); ok {
			t.Errorf("%s does not start empty", name)
		}
		e.put(7)
		if v, ok := e.take(); !ok || v != 7 {
			t.Errorf("%s gives %d, %t", name, v, ok)
		}
	}
}

func TestZeroQueuesNameTheirConstructors(t *testing.T) {
	for _, q := range []any{
		&queue.MichaelScott[int]{},
		&queue.MichaelScottTagged[int]{},
		&queue.MichaelScottHazard[int]{},
		&queue.MichaelScottRefcount[int]{},
		&queue.MichaelScottEpoch[int]{},
		&queue.KoganPetrank[int]{},
		&queue.LockedBounded[int]{},
	} {
		name := uninstantiatedName(q)
		callEachMethod(t, q, func(t *testing.T, _ string, call func()) {
			expectPanic(t, name+": not made by New"+name, call)
			expectPanic(t, name+": not made by New"+name, call) // and has left no lock held
		})
	}
}

func TestZeroHandlesNameTheirConstructors(t *testing.T) {
	for _, h := range []any{
		&queue.MichaelScottTaggedHandle[int]{},
		&queue.SegmentedHazardHandle[int]{},
		&set.HarrisMichaelEpochHandle[int]{},
		&stack.TreiberRefcountHandle[int]{},
	} {
		owner := strings.TrimSuffix(uninstantiatedName(h), "Handle")
		callEachMethod(t, h, func(t *testing.T, method string, call func()) {
			if method == "Release" {
				call()
				return
			}
			expectPanic(t, "not made by "+owner+".Handle", call)
		})
	}
}
