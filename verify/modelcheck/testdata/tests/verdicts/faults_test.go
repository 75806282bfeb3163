package verdicts

import (
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// both runs two functions at once, and waits for them.
func both(a, b func()) {
	var wg sync.WaitGroup
	wg.Go(a)
	wg.Go(b)
	wg.Wait()
}

func wantTwo(t *testing.T, got int32) {
	t.Helper()
	if got != 2 {
		t.Fatalf("got %d", got)
	}
}

// want failed test: fails at @lost: got 1
func TestLostUpdate(t *testing.T) {
	var n atomic.Int32
	add := func() { n.Store(n.Load() + 1) }
	both(add, add)
	wantTwo(t, n.Load()) // @lost
}

// want failed test: TestAlways/inner_one fails .*unscheduled
func TestAlways(t *testing.T) {
	t.Run("inner one", func(t *testing.T) { t.Error("always") })
}

// want data race: in strings.\(.Builder\).WriteString
func TestRaceInLibrary(t *testing.T) {
	var b strings.Builder
	write := func() { b.WriteString("x") }
	both(write, write)
}

type point struct{ x, y int }

func (p point) String() string { return "point" }

// want data race: @moves what .* \(in fmt.Sprint\)
func TestRaceWithValueReceiver(t *testing.T) {
	p := &point{}
	both(func() { _ = fmt.Sprint(p) }, func() {
		p.x++ // @moves
	})
}

// want data race
func TestRaceOnNamedResult(t *testing.T) {
	done := make(chan int)
	func() (n int) {
		go func() { done <- n }()
		return 1
	}()
	<-done
}

// want data race: @beside
func TestRaceInEitherOrder(t *testing.T) {
	x, done := 0, make(chan int, 1)
	go func() {
		x = 1
		done <- 1
	}()
	_, _ = <-done, x // @beside
}

// want data race
func TestRaceBetweenParallelSubtests(t *testing.T) {
	n := 0
	for range 2 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			n++
		})
	}
}

// want deadlock: the wait-for cycle is G\d → G\d → G\d
func TestLockOrder(t *testing.T) {
	var a, b sync.Mutex
	take := func(first, second *sync.Mutex) func() {
		return func() {
			first.Lock()
			defer first.Unlock()
			second.Lock()
			defer second.Unlock()
		}
	}
	both(take(&a, &b), take(&b, &a))
}

// want deadlock: main sleeps at @forgotten
func TestDeadlockBesideTicker(t *testing.T) {
	var isFirst atomic.Bool
	done := make(chan bool, 1)
	go func() {
		for range time.Tick(time.Second) {
		}
	}()
	go func() {
		if !isFirst.Swap(true) {
			return
		}
		done <- true
	}()
	isFirst.Store(true)
	<-done // @forgotten
}

// want livelock: spins at @spin
func TestSpinForEver(t *testing.T) {
	var state atomic.Int32
	go state.CompareAndSwap(1, 2)
	state.Store(1)
	for state.Load() != 2 { // @spin
		runtime.Gosched()
	}
}

// want livelock: polls at @poll
func TestPollForEver(t *testing.T) {
	var state atomic.Int32
	go state.CompareAndSwap(1, 2)
	state.Store(1)
	for state.Load() != 2 {
		time.Sleep(time.Millisecond) // @poll
	}
}

// want panic: @twice: close of closed channel
func TestCloseTwice(t *testing.T) {
	done := make(chan struct{})
	stop := func() {
		select {
		case <-done:
		default:
			close(done) // @twice
		}
	}
	both(stop, stop)
}

// want leaked goroutine: started at @start.* sleeps at @send
func TestShortTimeoutRacesWithWork(t *testing.T) {
	result := make(chan int)
	go func() { // @start
		result <- 1 // @send
	}()
	select {
	case <-result:
	case <-time.After(50 * time.Millisecond):
	}
}

// want leaked goroutine
func TestLeakAfterSleep(t *testing.T) {
	go func() {
		time.Sleep(time.Hour)
		<-context.Background().Done()
	}()
}

// want deadlock: blocked goroutines remain
func TestBubbleLeaks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { go func() { select {} }() })
}

// want inconclusive: @process.*starting a process
func TestProcess(t *testing.T) {
	_ = exec.Command("/absent/program").Run() // @process
}
