// Package waiting is the template for putting goroutines to sleep, in order.
package waiting

import (
	"sync"
	"sync/atomic"
)

// A Line holds sleeping goroutines, oldest first. Using it needs its owner's mutex.
type Line struct {
	first, last *Waiter
	// cached is the waiter that is tried first, since it is likely to be in the processor's cache.
	cached *Waiter
	// belongsToBubble is set if the owner was made inside a testing/synctest bubble.
	belongsToBubble bool
}

// A Waiter is one goroutine's place in a [Line]. Its fields need the line's mutex
// until it is woken or has withdrawn. Then they are its goroutine's.
type Waiter struct {
	// These are for the line's owner, and outlast recycling.
	Weight   int64
	Deadline int64
	Granted  bool
	Payload  interface{}

	older, newer *Waiter
	inLine       bool
	woken        bool
	// done is closed once the goroutine no longer wants to wait. It may be nil.
	done <-chan struct{}
	// wakeup has room for its one signal, so waking never waits.
	wakeup chan struct{}
	// pooled is false for a cached waiter, and if wakeup may belong to a bubble.
	pooled bool
	// vacant is set by a cached waiter's goroutine when it is done, without the mutex.
	vacant atomic.Bool
}

// Join adds a waiter at the back. If done is closed before its turn, it is passed over.
func (l *Line) Join(done <-chan struct{}) *Waiter {
	w := l.waiterFor(done)
	w.inLine = true
	l.connect(l.last, w)
	l.connect(w, nil)
	return w
}

func (l *Line) MoveToFront(w *Waiter) {
	l.connect(w.older, w.newer)
	l.connect(w, l.first)
	l.connect(nil, w)
}

// connect makes two waiters neighbours. Nil stands for an end of the line.
func (l *Line) connect(older, newer *Waiter) {
	if older == nil {
		l.first = newer
	} else {
		older.newer = newer
	}
	if newer == nil {
		l.last = older
	} else {
		newer.older = older
	}
}

func (l *Line) remove(w *Waiter) {
	l.connect(w.older, w.newer)
	w.older, w.newer, w.inLine = nil, nil, false
}

// IsEmpty counts even the waiters that have given up, until they are removed.
func (l *Line) IsEmpty() bool { return l.first == nil }

// Front returns the oldest waiter that has not given up, or nil. It removes those ahead
// of that one, which will wake by themselves.
func (l *Line) Front() *Waiter {
	for l.first != nil && IsClosed(l.first.done) {
		l.remove(l.first)
	}
	return l.first
}

// IsClosed is false for nil.
func IsClosed(done <-chan struct{}) bool {
	if done == nil {
		return false
	}
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// Wake removes w, which the caller must not touch afterwards.
func (l *Line) Wake(w *Waiter) {
	l.remove(w)
	w.woken = true
	w.wakeup <- struct{}{}
}

// WakeAll wakes every waiter that has not given up.
func (l *Line) WakeAll() {
	for w := l.Front(); w != nil; w = l.Front() {
		l.Wake(w)
	}
}

// Prune removes every waiter that has given up, and returns how many are left.
func (l *Line) Prune() (left int) {
	for w := l.first; w != nil; {
		next := w.newer
		if IsClosed(w.done) {
			l.remove(w)
		} else {
			left++
		}
		w = next
	}
	return left
}

// WakeCounted wakes those whom [Line.Prune] has counted, even if they have given up since.
func (l *Line) WakeCounted() {
	for l.first != nil {
		l.Wake(l.first)
	}
}

// Sleep is called without the mutex, with the channel that was given to [Line.Join]. It
// returns false if that is closed first. Then the caller must call [Line.Withdraw].
func (w *Waiter) Sleep(done <-chan struct{}) bool {
	if done == nil {
		<-w.wakeup // cheaper than a select
		return true
	}
	select {
	case <-w.wakeup:
		return true
	case <-done:
		return false
	}
}

// Withdraw ends a wait that was given up. It returns false if w was woken first.
func (l *Line) Withdraw(w *Waiter) bool {
	if w.woken {
		<-w.wakeup // or its next user would get this signal
		return false
	}
	if w.inLine {
		l.remove(w)
	}
	return true
}

// Sleep is [Waiter.Sleep] and then, if need be, [Line.Withdraw]. It is called without mu, and
// reports whether w was woken.
func (l *Line) Sleep(mu *sync.Mutex, w *Waiter, done <-chan struct{}) bool {
	if w.Sleep(done) {
		return true
	}
	mu.Lock()
	defer mu.Unlock()
	return !l.Withdraw(w)
}

// Await sleeps in the line, and lets go of mu meanwhile. It reports whether it was woken.
func (l *Line) Await(mu *sync.Mutex, done <-chan struct{}) bool {
	w := l.Join(done)
	mu.Unlock()
	woken := l.Sleep(mu, w, done)
	w.Recycle()
	mu.Lock()
	return woken
}
