package gallerytest

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/concgen/concgen/generated/lock"
)

// In a bubble the clock runs only while every goroutine is asleep, so a waiter that spun
// would hang this test.
func TestDefaultLockIsHandedToAStarvedWaiter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const hold = 100 * time.Microsecond
		l, served := lock.NewBarging(), false
		l.Lock()
		go func() {
			l.Lock()
			served = true
			l.Unlock()
		}()
		start := time.Now()
		for !served {
			time.Sleep(hold)
			l.Unlock()
			l.Lock()
		}
		l.Unlock()
		if waited := time.Since(start); waited > time.Millisecond+2*hold {
			t.Errorf("the waiter was served after %v", waited)
		}
	})
}

func TestDefaultLockPassesOverACancelledWaiter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, first, second := lock.NewBarging(), make(chan error), make(chan error)
		ctx, cancel := context.WithCancel(t.Context())
		l.Lock()
		go func() { first <- l.LockContext(ctx) }()
		synctest.Wait()
		go func() { second <- l.LockContext(t.Context()) }()
		time.Sleep(time.Second)
		cancel()
		l.Unlock()
		if cancelled, next := <-first, <-second; !errors.Is(cancelled, context.Canceled) || next != nil || l.TryLock() {
			t.Errorf("the waiters returned %v and %v; want the first cancelled, and the second holding the lock", cancelled, next)
		}
	})
}

// With one processor, the first waiter cannot run between the unlock and the cancellation.
func TestWokenWaiterThatGivesUpWakesTheNext(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	synctest.Test(t, func(t *testing.T) {
		l, served := lock.NewBarging(), false
		ctx, cancel := context.WithCancel(t.Context())
		l.Lock()
		go func() {
			if l.LockContext(ctx) == nil {
				l.Unlock()
			}
		}()
		synctest.Wait()
		go func() {
			l.Lock()
			served = true
		}()
		synctest.Wait()
		l.Unlock()
		cancel()
		synctest.Wait()
		if !served {
			t.Error("the second waiter sleeps, though the lock is free")
		}
	})
}

func TestZeroDefaultLockIsSharedWithBubble(t *testing.T) {
	var l lock.Barging
	l.Lock()
	time.AfterFunc(20*time.Millisecond, l.Unlock)
	synctest.Test(t, func(t *testing.T) {
		if err := l.LockContext(t.Context()); err != nil {
			t.Error(err)
		}
	})
}

// Beside goroutines that never block, each yield costs a whole time slice.
func TestOnlySpinLocksYield(t *testing.T) {
	var yielding []string
	generated := os.DirFS("../../../generated")
	files, _ := fs.Glob(generated, "*/*_gen.go")
	for _, file := range files {
		text, err := fs.ReadFile(generated, file)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(string(text), "runtime.Gosched") {
			yielding = append(yielding, strings.TrimSuffix(file, "_gen.go"))
		}
	}
	want := []string{"lock/bakery", "lock/dekker", "lock/mcs", "lock/peterson", "lock/szymanski", "lock/ticket", "lock/ttas"}
	if !slices.Equal(yielding, want) {
		t.Errorf("these yield: %v; want only %v", yielding, want)
	}
}
