// Package sharded is the template for a reader-writer lock whose readers scale.
package sharded

import (
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/locality/stripes"
	"github.com/concgen/concgen/templates/internal/rwlock/readside"
	"github.com/concgen/concgen/templates/internal/waiting"
)

// A lock with a count of readers for each processor, after Hsieh and Weihl, "Scalable
// Reader-Writer Locks for Parallel Systems" (1992).
//
// A reader counts itself and then looks for a writer. A writer raises its flag and then
// looks for readers. So at least one sees the other, and it is the reader who steps back.
//
// Go cannot tell a goroutine which stripe it used. Readers are all alike, so one that
// leaves takes a count from wherever it finds one, which is nearly always its own.
//
// A writer that finds readers posts itself as the sleeper and then looks again. A reader takes
// its count away and then looks for a sleeper. So the last reader cannot leave unnoticed.

// RWLock is held by any number of readers, or by one writer. Readers on different
// processors seldom touch the same memory, and a writer pays for that by visiting it all.
// A writer that waits keeps new readers out, so nobody starves, and a reader that takes
// the lock again may deadlock. It takes about 2 KiB for each processor, up to 16 of them.
// The zero value is unlocked, and takes that memory when it is first used. It must not be copied.
//
// The race detector takes a reader's unlock to come before the lock of the next reader that uses
// the same memory. So unlike with sync.RWMutex, it can miss a write under [RWLock.RLock].
//
//concgen:type rwlock progress=blocking fairness=starvation-free zero=ready
type RWLock struct {
	// readers has, in each word, the arrivals so far above the number who are inside.
	// It is set once, by the constructor or by the first call.
	readers atomic.Pointer[[]stripes.Stripe]
	// writer is the stage of the goroutine that holds queue for writing.
	writer atomic.Int32
	// sleeper is nil, or the writer's place in line. Whoever takes it out must wake or withdraw
	// it, and owns line for that. Otherwise line is the writer's.
	sleeper atomic.Pointer[waiting.Waiter]
	line    waiting.Line
	// queue is held by the writer, and is where everybody waits for one.
	queue sync.RWMutex
}

// The stages of a writer.
const (
	absent = iota
	awaitingReaders
	holding
)

const arrival = 1<<32 + 1

const notReadLocked = "{name}: RUnlock of a lock that is not held for reading"

// New returns an unlocked lock.
func New() *RWLock {
	l := &RWLock{}
	l.allocateCounts()
	l.line.Bind()
	return l
}

func (l *RWLock) counts() []stripes.Stripe {
	counts := l.readers.Load()
	if counts == nil {
		counts = l.allocateCounts()
	}
	return *counts
}

// allocateCounts returns the stripes of whichever goroutine was first to make some.
func (l *RWLock) allocateCounts() *[]stripes.Stripe {
	counts := stripes.MakeStripes()
	l.readers.CompareAndSwap(nil, &counts)
	return l.readers.Load()
}

// RLock takes the lock for reading. It is blocking.
//
//concgen:op rlock
func (l *RWLock) RLock() {
	counts := l.counts()
	if !l.enter(counts) {
		l.queue.RLock()
		//concgen:lp ok
		stripes.Near(counts, 0).Word.Add(arrival)
		l.queue.RUnlock()
	}
}

// TryRLock takes the lock for reading unless a writer holds it, or is taking or leaving it.
// It is blocking, but only for the lock inside a channel, when it wakes a writer.
//
//concgen:op tryrlock unfixed=held
func (l *RWLock) TryRLock() bool { return l.writer.Load() == absent && l.enter(l.counts()) }

func (l *RWLock) enter(counts []stripes.Stripe) bool {
	stripes.Near(counts, 0).Word.Add(arrival)
	//concgen:lp ok if entered
	entered := l.writer.Load() == absent
	if !entered {
		l.leave(counts)
	}
	return entered
}

// RUnlock ends a reader's hold, from any goroutine. It panics if there is none. It is
// blocking, but only for the lock inside a channel, when it wakes a writer.
//
//concgen:op runlock
func (l *RWLock) RUnlock() {
	// While a writer holds the lock, any count is that of a reader who is about to step back.
	if l.writer.Load() == holding {
		panic(notReadLocked)
	}
	l.leave(l.counts())
}

func (l *RWLock) leave(counts []stripes.Stripe) {
	for distance := 0; ; {
		stripe := stripes.Near(counts, distance)
		word := stripe.Word.Load()
		if uint32(word) == 0 {
			distance++
			if distance%len(counts) == 0 && isIdle(counts) {
				panic(notReadLocked)
			}
			continue
		}
		//concgen:lp ok if swapped
		if stripe.Word.CompareAndSwap(word, word-1) {
			break
		}
	}
	// Loading first keeps readers from writing to a cache line that they all share.
	if w := l.sleeper.Load(); w != nil && l.sleeper.CompareAndSwap(w, nil) {
		l.line.Wake(w)
	}
}

// isIdle is true only if there was an instant with no reader. Counts move between
// stripes, so it looks twice, and wants no arrival in between.
func isIdle(counts []stripes.Stripe) bool {
	var sums [2]uint64
	for pass := range sums {
		for i := range counts {
			word := counts[i].Word.Load()
			if uint32(word) != 0 {
				return false
			}
			sums[pass] += word
		}
	}
	return sums[0] == sums[1]
}

// Lock takes the lock for writing. It is blocking.
//
//concgen:op lock unfixed=ok
func (l *RWLock) Lock() {
	counts := l.counts()
	l.queue.Lock()
	l.writer.Store(awaitingReaders)
	for !isIdle(counts) {
		l.awaitDeparture(counts)
	}
	l.writer.Store(holding)
}

// awaitDeparture sleeps until some reader leaves, unless all have left already.
func (l *RWLock) awaitDeparture(counts []stripes.Stripe) {
	w := l.line.Join(nil)
	l.sleeper.Store(w)
	if isIdle(counts) && l.sleeper.CompareAndSwap(w, nil) {
		l.line.Withdraw(w)
	} else {
		w.Sleep(nil)
	}
	w.Recycle()
}

// TryLock takes the lock for writing unless another goroutine holds it, or is taking or
// leaving it. It is blocking, though it never waits for a holder's critical section.
//
//concgen:op trylock unfixed=ok,held
func (l *RWLock) TryLock() bool {
	if !l.queue.TryLock() {
		return false
	}
	l.writer.Store(awaitingReaders)
	if isIdle(l.counts()) {
		l.writer.Store(holding)
		return true
	}
	l.writer.Store(absent)
	l.queue.Unlock()
	return false
}

// Unlock ends a writer's hold, from any goroutine. It panics if there is none. It is blocking.
//
//concgen:op unlock
func (l *RWLock) Unlock() {
	//concgen:lp ok
	if !l.writer.CompareAndSwap(holding, absent) {
		panic("{name}: Unlock of a lock that is not held for writing")
	}
	l.queue.Unlock()
}

// RLocker returns a lock whose methods are [RWLock.RLock] and [RWLock.RUnlock]. It is bounded
// wait-free.
func (l *RWLock) RLocker() sync.Locker { return readside.ReadSide{Take: l.RLock, Give: l.RUnlock} }
