// Package bugs holds faults that public Go projects have had, each written afresh as a small test.
// They were chosen from the descriptions in GoBench (Yuan, Li, Lu, Liu, Li and Xue, 2021). Each
// function runs the fault, or its repair.
package bugs

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// room returns a channel's capacity: one in the repair, so that a sender never waits.
func room(isRepaired bool) int {
	if isRepaired {
		return 1
	}
	return 0
}

// Kubernetes, pull request 5316: a request times out, and its worker has nobody to answer.
func abandonedRequest(isRepaired bool) {
	answer := make(chan string, room(isRepaired))
	go func() { answer <- "done" }()
	select {
	case <-answer:
	case <-time.After(10 * time.Millisecond):
	}
}

// etcd, pull request 6857: a node stops while somebody asks for its status.
func statusAfterStop(isRepaired bool) {
	questions, stop, stopped := make(chan chan int), make(chan bool), make(chan bool)
	go func() {
		defer close(stopped)
		for {
			select {
			case reply := <-questions:
				reply <- 1
			case <-stop:
				return
			}
		}
	}()
	go close(stop)
	var giveUp chan bool
	if isRepaired {
		giveUp = stopped
	}
	reply := make(chan int)
	select {
	case questions <- reply:
		<-reply
	case <-giveUp:
	}
}

// Moby, pull request 33781: a monitor is stopped during a probe, and does not collect its result.
func stoppedProbe(isRepaired bool) {
	stop, result := make(chan bool), make(chan error)
	go close(stop)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() { result <- ctx.Err() }()
	select {
	case <-result:
	case <-stop:
		cancel()
		if isRepaired {
			<-result
		}
	}
}

// Kubernetes, pull request 25331: a watch reports an error to a reader that has cancelled it and left.
func errorAfterCancel(isRepaired bool) {
	ctx, cancel := context.WithCancel(context.Background())
	failures, events := make(chan error, 1), make(chan error)
	var giveUp <-chan struct{}
	if isRepaired {
		giveUp = ctx.Done()
	}
	go func() {
		select {
		case err := <-failures:
			select {
			case events <- err:
			case <-giveUp:
			}
		case <-ctx.Done():
		}
	}()
	go func() { failures <- errors.New("lost the server") }()
	cancel()
}

// gRPC, pull request 862: a dial gives up, and never cancels the goroutine that keeps the connection.
func abandonedDial(isRepaired bool) {
	caller, leave := context.WithCancel(context.Background())
	go leave()
	connection, shut := context.WithCancel(context.Background())
	ready := make(chan bool, 1)
	go func() {
		ready <- true
		<-connection.Done()
	}()
	select {
	case <-ready:
	case <-caller.Done():
		if !isRepaired {
			return
		}
	}
	shut()
}

// Kubernetes, pull request 11298: a signal comes before its waiter, who has no condition to check.
func earlySignal(isRepaired bool) {
	changed, hasChanged := sync.NewCond(new(sync.Mutex)), false
	go func() {
		changed.L.Lock()
		defer changed.L.Unlock()
		hasChanged = true
		changed.Signal()
	}()
	changed.L.Lock()
	defer changed.L.Unlock()
	if !isRepaired || !hasChanged {
		changed.Wait()
	}
}

// Kubernetes, pull request 58107: a worker waits for a job under a read lock. A writer then keeps out
// the reader that would bring one.
func waitUnderReadLock(isRepaired bool) {
	var workers sync.RWMutex
	arrived, jobs := sync.NewCond(new(sync.Mutex)), 0
	var wg sync.WaitGroup
	wg.Go(func() {
		if !isRepaired {
			workers.RLock()
			defer workers.RUnlock()
		}
		arrived.L.Lock()
		defer arrived.L.Unlock()
		for jobs == 0 {
			arrived.Wait()
		}
	})
	wg.Go(func() {
		workers.Lock()
		defer workers.Unlock()
	})
	wg.Go(func() {
		workers.RLock()
		defer workers.RUnlock()
		arrived.L.Lock()
		defer arrived.L.Unlock()
		jobs++
		arrived.Signal()
	})
	wg.Wait()
}

// CockroachDB, pull request 1055: a stopper waits for its workers while it holds the lock that one needs.
func waitUnderLock(isRepaired bool) {
	var mu sync.Mutex
	var workers sync.WaitGroup
	workers.Go(func() {
		mu.Lock()
		defer mu.Unlock()
	})
	runtime.Gosched()
	mu.Lock()
	if isRepaired {
		mu.Unlock()
	} else {
		defer mu.Unlock()
	}
	workers.Wait()
}

// Moby, pull request 25384: a loop waits for all plugins after starting each, which shows once a
// second has registered.
func waitInsideLoop(isRepaired bool) {
	var plugins atomic.Int32
	plugins.Store(1)
	go plugins.Add(1)
	count := int(plugins.Load())
	var group sync.WaitGroup
	group.Add(count)
	for range count {
		go group.Done()
		if !isRepaired {
			group.Wait()
		}
	}
	group.Wait()
}

// gRPC, pull request 3017: a cache's timer finds its removal called off, and returns with the lock held.
func timerKeepsLock(isRepaired bool) {
	var mu sync.Mutex
	isCalledOff := false
	timer := time.AfterFunc(10*time.Millisecond, func() {
		mu.Lock()
		if isCalledOff && !isRepaired {
			return
		}
		mu.Unlock()
	})
	for range 2 {
		mu.Lock()
		isCalledOff = !timer.Stop()
		mu.Unlock()
	}
}
