// Package parking is the template for a lock whose waiters sleep.
package parking

import (
	"context"

	"github.com/concgen/concgen/templates/internal/waiting/permits"
)

// Lock is a mutual exclusion lock that serves goroutines in the order in which they
// came. One that waits uses no processor, and can give up. The zero value is unlocked.
// It must not be copied.
//
//concgen:type lock progress=blocking fairness=fifo zero=ready
type Lock struct{ permits permits.Permits }

// New returns an unlocked lock.
func New() *Lock {
	l := &Lock{}
	l.permits.Bind()
	return l
}

// Lock takes the lock. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock() { l.permits.Take(1, 1) }

// LockContext takes the lock, or else returns ctx's error and passes its turn on. An
// unlock that comes after ctx is done never passes the lock to it. It is blocking.
//
//concgen:op lockcontext
func (l *Lock) LockContext(ctx context.Context) error {
	if ctx.Err() == nil && l.permits.TakeUnless(ctx.Done(), 1, 1) {
		return nil
	}
	return ctx.Err()
}

// TryLock takes the lock unless it is held. It is blocking, though it never waits for the
// holder's critical section.
//
//concgen:op trylock
func (l *Lock) TryLock() bool { return l.permits.TryTake(1, 1) }

// Unlock passes the lock on, from any goroutine. It panics if the lock is not held. It is
// blocking.
//
//concgen:op unlock
func (l *Lock) Unlock() { l.permits.Give(1, 1, "{name}: Unlock of a lock that is not held") }
