package main

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"
)

var (
	mapSizes     = []int{1_000, 100_000, 1_000_000}
	writePercent = []int{1, 25}
)

// wordKey scatters the keys, so that their order says nothing about their popularity.
func wordKey(i int) uint64 { return uint64(i+1) * 0xD6E8FEB86659FD93 }

func stringKey(i int) string { return "user:" + strconv.FormatUint(wordKey(i), 36) }

// A mapComparison is one table. Its peers come first.
type mapComparison[K any] struct {
	title string
	key   func(int) K
	// slowness divides the number of calls, for maps whose calls are long.
	slowness   int
	contenders []mapContender[K]
}

// A mapLoad is a mix of calls. Half of the writes are stores, and half deletes.
type mapLoad struct {
	size, writes int
	zipf         bool
}

func (l mapLoad) String() string {
	size := fmt.Sprint(l.size/1000, "k")
	if l.size >= 1_000_000 {
		size = fmt.Sprint(l.size/1_000_000, "M")
	}
	if l.zipf {
		return size + " Zipf"
	}
	return size
}

// A mapCall is drawn beforehand, so that drawing it is not timed.
type mapCall[K any] struct {
	key           K
	store, delete bool
}

func planCalls[K any](l mapLoad, keys []K, calls int, random *rand.Rand) [][]mapCall[K] {
	zipf := rand.NewZipf(random, 1.01, 1, uint64(l.size-1))
	plans := make([][]mapCall[K], runtime.GOMAXPROCS(0))
	for i := range calls {
		key, dice := random.IntN(l.size), random.IntN(200)
		if l.zipf {
			key = int(zipf.Uint64())
		}
		plans[i%len(plans)] = append(plans[i%len(plans)], mapCall[K]{keys[key], dice < l.writes, dice >= 200-l.writes})
	}
	return plans
}

// play returns the nanoseconds that pass for each call.
func (m store[K]) play(plans [][]mapCall[K]) float64 {
	var running sync.WaitGroup
	start := time.Now()
	for _, plan := range plans {
		running.Go(func() {
			for i, call := range plan {
				switch {
				case call.store:
					m.store(call.key, uint64(i))
				case call.delete:
					m.delete(call.key)
				default:
					m.load(call.key)
				}
			}
		})
	}
	running.Wait()
	return float64(time.Since(start)) / float64(len(plans)*len(plans[0]))
}

func (c mapComparison[K]) run(s *settings) {
	contenders := slices.DeleteFunc(slices.Clone(c.contenders), func(m mapContender[K]) bool { return m.name != c.contenders[0].name && !s.only.MatchString(m.name) })
	times, bytes := make([]map[mapLoad]sample, len(contenders)), make([][]float64, len(contenders))
	for i := range times {
		times[i] = map[mapLoad]sample{}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range mapSizes {
		keys := make([]K, size)
		for i := range keys {
			keys[i] = c.key(i)
		}
		maps := make([]store[K], len(contenders))
		for i, contender := range contenders {
			before := liveBytes()
			maps[i] = contender.make()
			for n, key := range keys {
				maps[i].store(key, uint64(n))
			}
			bytes[i] = append(bytes[i], (liveBytes()-before)/float64(size))
		}
		for _, l := range loadsOf(size, writePercent...) {
			for range s.rounds {
				plans := planCalls(l, keys, s.items/c.slowness, random)
				// This spares the maps that allocate most of what collecting would cost them.
				runtime.GC()
				for i, m := range maps {
					times[i][l] = append(times[i][l], m.play(plans))
				}
			}
		}
	}
	fmt.Printf("\n### %s\n", c.title)
	for _, writes := range writePercent {
		printMapTimes(contenders, times, writes)
	}
	fmt.Print("\n| bytes an entry | 1k | 100k | 1M |\n|---|---|---|---|\n")
	for i, contender := range contenders {
		printRow([]string{shownName(contender.name, contender.peer), fmt.Sprintf("%.0f", bytes[i][0]), fmt.Sprintf("%.0f", bytes[i][1]), fmt.Sprintf("%.0f", bytes[i][2])})
	}
}

func loadsOf(size int, writes ...int) (loads []mapLoad) {
	for _, percent := range writes {
		loads = append(loads, mapLoad{size, percent, false}, mapLoad{size, percent, true})
	}
	return loads
}

func printMapTimes[K any](contenders []mapContender[K], times []map[mapLoad]sample, writes int) {
	var loads []mapLoad
	heading := []string{fmt.Sprintf("ns a call, %d%% writes", writes)}
	for _, size := range mapSizes {
		for _, l := range loadsOf(size, writes) {
			loads, heading = append(loads, l), append(heading, l.String())
		}
	}
	peers := slices.IndexFunc(append(contenders, mapContender[K]{}), func(m mapContender[K]) bool { return !m.peer })
	for _, peer := range contenders[:peers] {
		heading = append(heading, "against "+peer.name)
	}
	fmt.Println()
	printHeading(heading)
	for i, contender := range contenders {
		cells := []string{shownName(contender.name, contender.peer)}
		for _, l := range loads {
			cells = append(cells, times[i][l].String())
		}
		for peer := range peers {
			var ratios []float64
			for _, l := range loads {
				ratios = append(ratios, times[peer][l].over(times[i][l]))
			}
			cells = append(cells, fmt.Sprintf("%.2fx", geometricMean(ratios)))
		}
		printRow(cells)
	}
}
