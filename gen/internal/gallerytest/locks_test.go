package gallerytest

import (
	"context"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"unsafe"

	"github.com/concgen/concgen/generated/coordination"
	"github.com/concgen/concgen/generated/lock"
)

type readWriteLock interface {
	sync.Locker
	RLock()
	RUnlock()
	TryLock() bool
}

func TestUnlockInPlaceOfRUnlockWhileAWriterWaits(t *testing.T) {
	for name, construct := range map[string]func() readWriteLock{
		"read-preferring":  func() readWriteLock { return lock.NewReadPreferring() },
		"write-preferring": func() readWriteLock { return lock.NewWritePreferring() },
		"sharded":          func() readWriteLock { return lock.NewSharded() },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				l := construct()
				l.RLock()
				var writer sync.WaitGroup
				writer.Go(l.Lock)
				synctest.Wait()
				expectPanic(t, "not held for writing", l.Unlock)
				l.RUnlock()
				writer.Wait()
				expectPanic(t, "not held for reading", l.RUnlock)
				l.Unlock()
				if !l.TryLock() {
					t.Error("the lock is not free")
				}
			})
		})
	}
}

// awaitSleeperInBubble returns once a goroutine in a bubble sleeps on a channel in generated code.
func awaitSleeperInBubble() {
	buffer := make([]byte, 1<<20)
	for {
		for trace := range strings.SplitSeq(string(buffer[:runtime.Stack(buffer, true)]), "\n\n") {
			state, frames, _ := strings.Cut(trace, "\n")
			innermost, _, _ := strings.Cut(frames, "\n")
			asleep := strings.Contains(state, "[chan receive") || strings.Contains(state, "[select")
			if asleep && strings.Contains(state, "synctest bubble") && strings.Contains(innermost, "/generated/") {
				return
			}
		}
		runtime.Gosched()
	}
}

// A fault here ends the test binary, which is the runtime's answer to a channel that leaves its bubble.
func TestWaiterInBubbleIsWokenFromOutside(t *testing.T) {
	type handOver struct {
		wait func(context.Context) error
		wake func()
	}
	behindReader := func(l readWriteLock) handOver {
		// The first use is in a bubble too, which must not tie a zero value to that one.
		synctest.Test(t, func(*testing.T) { l.RLock() })
		wait := func(context.Context) error {
			l.Lock()
			return nil
		}
		return handOver{wait, l.RUnlock}
	}
	behindHolder := func(l *lock.Parking) handOver {
		l.Lock()
		return handOver{l.LockContext, l.Unlock}
	}
	semaphore, barrier, monitor := coordination.NewSemaphore(1), coordination.NewBarrier(2), coordination.NewMonitor(false)
	semaphore.TryAcquire(1)
	banker := coordination.NewBanker(1)
	holder, _ := banker.Join(1)
	waiter, _ := banker.Join(1)
	banker.TryAcquire(holder, 1)

	for name, h := range map[string]handOver{
		"parking":          behindHolder(lock.NewParking()),
		"zero parking":     behindHolder(new(lock.Parking)),
		"read-preferring":  behindReader(lock.NewReadPreferring()),
		"write-preferring": behindReader(lock.NewWritePreferring()),
		"sharded":          behindReader(lock.NewSharded()),
		"zero sharded":     behindReader(new(lock.Sharded)),
		"semaphore": {
			wait: func(ctx context.Context) error { return semaphore.Acquire(ctx, 1) },
			wake: func() { semaphore.Release(1) },
		},
		"barrier": {
			wait: barrier.Wait,
			wake: func() { _ = barrier.Wait(context.Background()) },
		},
		"monitor": {
			wait: func(ctx context.Context) error {
				return monitor.When(ctx, func(open *bool) bool { return *open }, func(*bool) {})
			},
			wake: func() { monitor.Do(func(open *bool) { *open = true }) },
		},
		"allocator": {
			wait: func(ctx context.Context) error { return banker.Acquire(ctx, waiter, 1) },
			wake: func() { banker.Leave(holder) },
		},
	} {
		t.Run(name, func(t *testing.T) {
			var outside sync.WaitGroup
			defer outside.Wait()
			outside.Go(func() {
				awaitSleeperInBubble()
				h.wake()
			})
			synctest.Test(t, func(t *testing.T) {
				if err := h.wait(t.Context()); err != nil {
					t.Error(err)
				}
			})
		})
	}
}

// The second unlock ends the hold that the first has just handed to the waiter.
func TestTicketWaiterWhoseTurnHasPassedReturns(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	l := lock.NewTicket()
	l.Lock()
	var waiter sync.WaitGroup
	waiter.Go(l.Lock)
	for ticketsGiven(l) < 2 {
		runtime.Gosched()
	}
	l.Unlock()
	l.Unlock()
	waiter.Wait()
	expectPanic(t, "not held", l.Unlock)
}

func ticketsGiven(l *lock.Ticket) uint64 { return (*atomic.Uint64)(unsafe.Pointer(l)).Load() >> 32 }
