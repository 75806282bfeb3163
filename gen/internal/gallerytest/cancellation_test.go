package gallerytest

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"

	"github.com/concgen/concgen/generated/coordination"
	"github.com/concgen/concgen/generated/lock"
)

// The waiter and the grant race after the cancel, so a wrong answer needs a few tries to show.
const cancellationRounds = 50

func TestCancelledWaiterIsNeverGranted(t *testing.T) {
	type contest struct {
		wait func(context.Context) error
		// free would let the waiter go on. It reports whether the waiter then has nothing.
		free func() bool
	}
	for name, prepare := range map[string]func() contest{
		"semaphore": func() contest {
			s := coordination.NewSemaphore(2)
			s.TryAcquire(1)
			return contest{
				wait: func(ctx context.Context) error { return s.Acquire(ctx, 2) },
				free: func() bool {
					s.Release(1)
					return s.TryAcquire(2)
				},
			}
		},
		"lock": func() contest {
			l := lock.NewParking()
			l.Lock()
			return contest{
				wait: l.LockContext,
				free: func() bool {
					l.Unlock()
					return l.TryLock()
				},
			}
		},
		"monitor": func() contest {
			m := coordination.NewMonitor(0)
			return contest{
				wait: func(ctx context.Context) error {
					return m.When(ctx, func(n *int) bool { return *n == 1 }, func(n *int) { *n = 0 })
				},
				free: func() (untouched bool) {
					m.Do(func(n *int) { *n = 1 })
					synctest.Wait()
					m.Do(func(n *int) { untouched = *n == 1 })
					return untouched
				},
			}
		},
		"allocator": func() contest {
			a := coordination.NewBanker(1)
			holder, _ := a.Join(1)
			waiter, _ := a.Join(1)
			a.TryAcquire(holder, 1)
			return contest{
				wait: func(ctx context.Context) error { return a.Acquire(ctx, waiter, 1) },
				free: func() bool {
					a.Release(holder, 1)
					return a.TryAcquire(holder, 1)
				},
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				for range cancellationRounds {
					c := prepare()
					ctx, cancel := context.WithCancel(t.Context())
					result := make(chan error, 1)
					go func() { result <- c.wait(ctx) }()
					synctest.Wait()
					cancel()
					tookNothing := c.free()
					if err := <-result; !errors.Is(err, context.Canceled) || !tookNothing {
						t.Fatalf("the waiter returned %v; it took nothing: %t", err, tookNothing)
					}
				}
			})
		})
	}
}

func TestCancelledPartyDoesNotCount(t *testing.T) {
	const parties = 4
	synctest.Test(t, func(t *testing.T) {
		b := coordination.NewBarrier(parties)
		for round := range cancellationRounds {
			ctx, cancel := context.WithCancel(t.Context())
			cancelled, passed := make(chan error, 1), make(chan error, parties)
			for place := range parties - 1 {
				if place == round%(parties-1) {
					go func() { cancelled <- b.Wait(ctx) }()
				} else {
					go func() { passed <- b.Wait(t.Context()) }()
				}
				synctest.Wait()
			}
			go func() {
				cancel()
				passed <- b.Wait(t.Context())
			}()
			err := <-cancelled
			synctest.Wait()
			if !errors.Is(err, context.Canceled) || len(passed) > 0 {
				t.Fatalf("the cancelled party returned %v, and %d others passed", err, len(passed))
			}
			passed <- b.Wait(t.Context())
			for range parties {
				if err := <-passed; err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}
