package main

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// measuringTime is about how long a measurement runs, if it goes by the clock.
const measuringTime = 60 * time.Millisecond

var turnsInMicrosecond = sync.OnceValue(func() int { return turnsIn(time.Microsecond) })

// A chore is work of a random length, from none to twice its mean. Fixed lengths would let
// goroutines fall into step. The lengths are drawn beforehand, so that drawing is not timed.
type chore [valueCount]int

func newChore(mean time.Duration, seed int) *chore {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	most := 2 * int(mean) * turnsInMicrosecond() / int(time.Microsecond)
	var c chore
	for i := range c {
		c[i] = random.IntN(most + 1)
	}
	return &c
}

func (c *chore) do(i int) { busy(c[i%len(c)]) }

var origin = time.Now()

// stamp reads the clock as a number that fits in an element.
func stamp() uint64 { return uint64(time.Since(origin)) }

// spinUntil keeps the processor, as a goroutine that is computing would. With only one,
// it yields, or nobody else could run.
func spinUntil(deadline uint64, processors int) {
	if processors == 1 {
		runtime.Gosched()
	}
	for stamp() < deadline {
	}
}

// startBusyGoroutines runs some that never block, until stop is called.
func startBusyGoroutines(count int) (stop func()) {
	var stopped atomic.Bool
	var running sync.WaitGroup
	for range count {
		running.Go(func() {
			for !stopped.Load() {
			}
		})
	}
	return func() {
		stopped.Store(true)
		running.Wait()
	}
}
