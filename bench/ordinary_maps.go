package main

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"time"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/concgen/concgen/generated/hashmap"
)

const ordinaryMapSize = 100_000

// An ordinaryMap is either side of the comparison. Both are called through it.
type ordinaryMap[K comparable, V any] interface {
	Load(K) (V, bool)
	Store(K, V)
	Delete(K)
	Range(func(K, V) bool)
}

// A mapTyping is a choice of key and value, and the default map for it.
type mapTyping[K comparable, V any] struct {
	name  string
	key   func(int) K
	value V
	ours  func() ordinaryMap[K, V]
}

// A mapCell is one workload on one typing.
type mapCell struct {
	typing, workload string
	xsync, ours      sample
}

// mapBytes is the memory for an entry of one typing.
type mapBytes struct {
	typing      string
	xsync, ours float64
}

func inParallel(goroutines int, body func(id int)) time.Duration {
	var running sync.WaitGroup
	start := time.Now()
	for id := range goroutines {
		running.Go(func() { body(id) })
	}
	running.Wait()
	return time.Since(start)
}

// fill has a goroutine for each processor store its share of the keys.
func (t mapTyping[K, V]) fill(m ordinaryMap[K, V], keys []K) float64 {
	goroutines := runtime.GOMAXPROCS(0)
	return float64(inParallel(goroutines, func(id int) {
		for _, key := range keys[id*len(keys)/goroutines : (id+1)*len(keys)/goroutines] {
			m.Store(key, t.value)
		}
	})) / float64(len(keys))
}

func (t mapTyping[K, V]) play(m ordinaryMap[K, V], plans [][]mapCall[K]) float64 {
	return float64(inParallel(len(plans), func(id int) {
		for i := range plans[id] {
			call := &plans[id][i]
			switch {
			case call.store:
				m.Store(call.key, t.value)
			case call.delete:
				m.Delete(call.key)
			default:
				m.Load(call.key)
			}
		}
	})) / float64(len(plans)*len(plans[0]))
}

func (t mapTyping[K, V]) iterate(m ordinaryMap[K, V]) float64 {
	const passes = 5
	seen, start := 0, time.Now()
	for range passes {
		m.Range(func(K, V) bool {
			seen++
			return true
		})
	}
	return float64(time.Since(start)) / float64(seen)
}

func (t mapTyping[K, V]) measure(s *settings) ([]mapCell, mapBytes) {
	keys := make([]K, ordinaryMapSize)
	for i := range keys {
		keys[i] = t.key(i)
	}
	cells := []mapCell{{typing: t.name, workload: "1% writes"}, {typing: t.name, workload: "25% writes"}, {typing: t.name, workload: "filling"}, {typing: t.name, workload: "iterating"}}
	random := rand.New(rand.NewPCG(1, 2))
	var xsyncBytes, ourBytes sample
	for n := range s.rounds {
		var plans [][][]mapCall[K]
		for _, writes := range writePercent {
			plans = append(plans, planCalls(mapLoad{size: len(keys), writes: writes}, keys, s.items/2, random))
		}
		round := func(m ordinaryMap[K, V], bytes *sample, costs func(cell int) *sample) {
			before := liveBytes()
			costs(2).add(t.fill(m, keys))
			bytes.add((liveBytes() - before) / float64(len(keys)))
			costs(3).add(t.iterate(m))
			for i, plan := range plans {
				costs(i).add(t.play(m, plan))
			}
		}
		// They take turns to go first, since the second finds the heap in another state.
		for turn := range 2 {
			if (n+turn)%2 == 0 {
				round(xsync.NewMap[K, V](), &xsyncBytes, func(cell int) *sample { return &cells[cell].xsync })
			} else {
				round(t.ours(), &ourBytes, func(cell int) *sample { return &cells[cell].ours })
			}
		}
	}
	return cells, mapBytes{t.name, xsyncBytes.median(), ourBytes.median()}
}

type (
	twoWords    = struct{ Low, High uint64 }
	compoundKey = struct {
		Name string
		ID   int
	}
)

func arrayKey(i int) (key [16]byte) {
	binary.LittleEndian.PutUint64(key[:], wordKey(i))
	binary.LittleEndian.PutUint64(key[8:], wordKey(-i))
	return key
}

func mapTypings() []func(*settings) ([]mapCell, mapBytes) {
	return []func(*settings) ([]mapCell, mapBytes){
		mapTyping[string, *twoWords]{"string to pointer", stringKey, new(twoWords),
			func() ordinaryMap[string, *twoWords] { return hashmap.NewPointers() }}.measure,
		mapTyping[[16]byte, twoWords]{"`[16]byte` to a two-word struct", arrayKey, twoWords{1, 2},
			func() ordinaryMap[[16]byte, twoWords] { return hashmap.NewArrays() }}.measure,
		mapTyping[compoundKey, string]{"struct of string and int to string", func(i int) compoundKey { return compoundKey{stringKey(i / 4), i % 4} }, "value",
			func() ordinaryMap[compoundKey, string] { return hashmap.NewStructs() }}.measure,
		mapTyping[int, *twoWords]{"generic, int to pointer", func(i int) int { return int(wordKey(i)) }, new(twoWords),
			func() ordinaryMap[int, *twoWords] { return hashmap.NewBuckets[int, *twoWords]() }}.measure,
	}
}

func scoreMap(s *settings) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	fmt.Print("\n### Default map\n\n")
	printHeading([]string{"ns a key", "", "GOMAXPROCS", "*xsync*", "buckets", "against the best peer"})
	ratios := tally{}
	var memory []mapBytes
	for _, measure := range mapTypings() {
		var bytes mapBytes
		for _, processors := range s.processors {
			runtime.GOMAXPROCS(processors)
			var cells []mapCell
			cells, bytes = measure(s)
			for _, cell := range cells {
				ratio := cell.xsync.over(cell.ours)
				ratios[processors] = append(ratios[processors], ratio)
				printRow([]string{cell.typing, cell.workload, fmt.Sprint(processors), cell.xsync.String(), cell.ours.String(), fmt.Sprintf("%.2fx", ratio)})
			}
		}
		memory = append(memory, bytes)
	}
	ratios.print()
	fmt.Println()
	printHeading([]string{"bytes an entry", "*xsync*", "buckets", "as a multiple"})
	for _, bytes := range memory {
		printRow([]string{bytes.typing, fmt.Sprintf("%.0f", bytes.xsync), fmt.Sprintf("%.0f", bytes.ours), fmt.Sprintf("%.2fx", bytes.ours/bytes.xsync)})
	}
}
