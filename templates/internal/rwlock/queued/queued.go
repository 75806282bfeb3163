// Package queued is the template for the read-preferring and the write-preferring lock.
package queued

import (
	"sync"

	"github.com/concgen/concgen/templates/internal/rwlock/readside"
	"github.com/concgen/concgen/templates/internal/waiting/permits"
)

//template:set shares

// The two policies are those of Courtois, Heymans and Parnas, "Concurrent Control with
// Readers and Writers" (1971), except that a writer overtakes no reader.

// RWLock is held by any number of readers, or by one writer. A goroutine that waits uses no
// processor. The zero value is unlocked. It must not be copied.
//
// {notes}
//
// The race detector takes each reader's unlock to come before the next reader's lock. So unlike
// with sync.RWMutex, it reports a write under [RWLock.RLock] only if two readers overlap.
//
//concgen:type rwlock progress=blocking zero=ready
type RWLock struct{ permits permits.Permits }

// everyPermit is what a writer takes. A reader takes one.
const everyPermit = 1 << 60

// New returns an unlocked lock.
func New() *RWLock {
	l := &RWLock{}
	l.permits.Bind()
	return l
}

// Lock takes the lock for writing. It is blocking.
//
//concgen:op lock
func (l *RWLock) Lock() { l.permits.Take(everyPermit, everyPermit) }

// TryLock takes the lock for writing unless it is held. It is blocking, though it never
// waits for a holder's critical section.
//
//concgen:op trylock
func (l *RWLock) TryLock() bool { return l.permits.TryTake(everyPermit, everyPermit) }

// Unlock ends a writer's hold, from any goroutine. It panics if there is none. It is blocking.
//
//concgen:op unlock
func (l *RWLock) Unlock() {
	l.permits.Give(everyPermit, everyPermit, "{name}: Unlock of a lock that is not held for writing")
}

// RLock takes the lock for reading. It is blocking.
//
//concgen:op rlock
func (l *RWLock) RLock() { l.permits.Take(1, everyPermit) }

// TryRLock takes the lock for reading unless [RWLock.RLock] would wait for a writer. It is
// blocking, though it never waits for a holder's critical section.
//
//concgen:op tryrlock
func (l *RWLock) TryRLock() bool { return l.permits.TryTake(1, everyPermit) }

// RUnlock ends a reader's hold, from any goroutine. It panics if there is none. It is blocking.
//
//concgen:op runlock
func (l *RWLock) RUnlock() {
	l.permits.Give(1, everyPermit, "{name}: RUnlock of a lock that is not held for reading")
}

// RLocker returns a lock whose methods are [RWLock.RLock] and [RWLock.RUnlock]. It is bounded
// wait-free.
func (l *RWLock) RLocker() sync.Locker { return readside.ReadSide{Take: l.RLock, Give: l.RUnlock} }
