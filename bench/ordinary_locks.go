package main

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/concgen/concgen/generated/lock"
)

// lockers makes unlocked ones.
type lockers func() sync.Locker

// lockWithWork measures the time for each turn, with a chore inside the lock and another outside.
func lockWithWork(goroutines int, inside, outside time.Duration) situation[lockers] {
	each := int(measuringTime/(inside+outside)) / goroutines
	name := fmt.Sprintf("%d goroutines, %d ns inside, %d ns outside", goroutines, inside, outside)
	return situation[lockers]{name, func(newLock lockers) float64 {
		l, count, begin := newLock(), new(padded[uint64]), make(chan struct{})
		var running sync.WaitGroup
		for id := range goroutines {
			guarded, free := newChore(inside, id), newChore(outside, goroutines+id)
			running.Go(func() {
				<-begin
				for i := range each {
					l.Lock()
					count.v++
					guarded.do(i)
					l.Unlock()
					free.do(i)
				}
			})
		}
		start := time.Now()
		close(begin)
		running.Wait()
		return float64(time.Since(start)) / float64(count.v)
	}}
}

// sleepingHolder returns the processor time for each turn, when holders wait as for I/O.
func sleepingHolder(newLock lockers) float64 {
	const goroutines, each = 16, 4
	l, start := newLock(), processorTime()
	var running sync.WaitGroup
	for range goroutines {
		running.Go(func() {
			for range each {
				l.Lock()
				time.Sleep(time.Millisecond)
				l.Unlock()
			}
		})
	}
	running.Wait()
	return float64(processorTime()-start) / (goroutines * each)
}

// greedyRival returns how long a goroutine waits while another takes the lock again as soon
// as it has let go.
func greedyRival(newLock lockers) float64 {
	const hold = 100 * time.Microsecond
	l, waits := newLock(), make(sample, 20)
	var stopped atomic.Bool
	var rival sync.WaitGroup
	rival.Go(func() {
		for !stopped.Load() {
			l.Lock()
			time.Sleep(hold)
			l.Unlock()
		}
	})
	for i := range waits {
		time.Sleep(hold)
		start := time.Now()
		l.Lock()
		waits[i] = float64(time.Since(start))
		l.Unlock()
	}
	stopped.Store(true)
	rival.Wait()
	return waits.quantile(0.9)
}

// handOverBesideBusyGoroutines returns the time from an unlock until a sleeping waiter has the lock.
func handOverBesideBusyGoroutines(newLock lockers) float64 {
	defer startBusyGoroutines(4)()
	l, times := newLock(), make(sample, 16)
	for i := range times {
		var unlocked time.Time
		var waiter sync.WaitGroup
		l.Lock()
		waiter.Go(func() {
			l.Lock()
			times[i] = float64(time.Since(unlocked))
			l.Unlock()
		})
		time.Sleep(time.Millisecond)
		unlocked = time.Now()
		l.Unlock()
		waiter.Wait()
	}
	return times.quantile(0.75)
}

func scoreLock(s *settings) {
	scorecard[lockers]{
		title: "Default lock",
		peers: []entrant[lockers]{{"sync.Mutex", func() sync.Locker { return new(sync.Mutex) }}},
		ours:  entrant[lockers]{"barging", func() sync.Locker { return lock.NewBarging() }},
		situations: []situation[lockers]{
			lockWithWork(2, 50*time.Nanosecond, 200*time.Nanosecond),
			lockWithWork(8, 200*time.Nanosecond, 200*time.Nanosecond),
			lockWithWork(8, 200*time.Nanosecond, 800*time.Nanosecond),
			{"processor time, 16 goroutines that sleep 1 ms inside", sleepingHolder},
			{"wait beside a greedy rival, 90%", greedyRival},
			{"hand-over beside 4 busy goroutines, 75%", handOverBesideBusyGoroutines},
		},
	}.run(s)
}
