// Package barging is the template for a lock that lets newcomers go first, within limits.
package barging

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/concgen/concgen/templates/internal/spin"
	"github.com/concgen/concgen/templates/internal/waiting"
)

// Barging with eventual fairness, after Pizlo, "Locking in WebKit" (2016), and as in Go's
// own mutex.
//
// An unlock usually frees the lock and wakes the oldest waiter, who must then compete for
// it. A goroutine that is already running tends to win, so the lock is not left idle while
// a thread wakes. But once the oldest waiter has starved, an unlock hands the lock to it,
// without ever freeing it. A waiter that loses goes back to the front, so none is passed
// over for ever.
//
// Nobody is left asleep: while the line is not empty, either the lock is held with
// [mustWake] set, or one waiter is awake. That one will set it again, or wake the next.
//
// A call takes effect when it changes [held], or at the hand-over.

// Lock is a mutual exclusion lock. A goroutine that finds it held spins for a few
// microseconds at most, and then sleeps. Newcomers may get in ahead of a sleeper until it has
// waited for about a millisecond, so nobody starves. The zero value is unlocked. It must not
// be copied.
//
//concgen:type lock progress=blocking fairness=starvation-free zero=ready
type Lock struct {
	// state is 0, [held], or that with [mustWake]. Only the owner of mu changes the last.
	state atomic.Uint32

	mu   sync.Mutex // guards the fields below
	line waiting.Line
	// hasContender is set while a waiter has been woken to compete, and has yet to do so.
	hasContender bool
}

const (
	held = 1 << iota
	// mustWake sends Unlock to the line.
	mustWake
)

// A waiter has starved after a millisecond, or after this many losses, whatever the clock says.
const (
	//concgen:shrink 1
	starvingsInSecond = 1000
	starvingAfter     = time.Second / starvingsInSecond
	//concgen:shrink 1
	mostLosses = 64
)

// New returns an unlocked lock.
func New() *Lock {
	l := &Lock{}
	l.line.Bind()
	return l
}

// Lock takes the lock. It is blocking.
//
//concgen:op lock
func (l *Lock) Lock() {
	//concgen:lp ok if swapped
	if !l.state.CompareAndSwap(0, held) {
		l.acquire(nil)
	}
}

// LockContext takes the lock, or else returns ctx's error and passes its turn on. It is
// blocking.
//
//concgen:op lockcontext
func (l *Lock) LockContext(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	//concgen:lp ok if swapped
	taken := l.state.CompareAndSwap(0, held)
	if !taken && !l.acquire(ctx.Done()) {
		return ctx.Err()
	}
	return nil
}

// TryLock takes the lock unless it is held. It is bounded wait-free.
//
//concgen:op trylock progress=bounded-wait-free steps=1
func (l *Lock) TryLock() bool {
	//concgen:lp ok if swapped
	//concgen:lp held if !swapped
	return l.state.CompareAndSwap(0, held)
}

// Unlock frees the lock or hands it over, from any goroutine. It panics if the lock is not
// held. It is blocking.
//
//concgen:op unlock
func (l *Lock) Unlock() {
	//concgen:lp ok if swapped
	if !l.state.CompareAndSwap(held, 0) {
		l.release()
	}
}

// acquire returns false, without the lock, if done is closed first.
func (l *Lock) acquire(done <-chan struct{}) bool {
	if l.spinToTake(done) {
		return true
	}
	deadline := time.Now().Add(starvingAfter).UnixNano()
	l.mu.Lock()
	if waiting.IsClosed(done) {
		l.mu.Unlock()
		return false
	}
	for losses := 0; ; losses++ {
		bits := uint32(held | mustWake)
		if l.hasContender {
			bits = held
		}
		//concgen:lp ok if before == 0
		before := l.state.Or(bits)
		if before == 0 {
			l.mu.Unlock()
			return true
		}
		w := l.line.Join(done)
		//concgen:announce w
		w.Deadline, w.Granted = deadline, false
		if losses > 0 {
			l.line.MoveToFront(w)
		}
		if losses >= mostLosses {
			w.Deadline = 0
		}
		l.mu.Unlock()

		if !l.line.Sleep(&l.mu, w, done) {
			w.Recycle()
			return false
		}
		granted := w.Granted
		w.Recycle()
		if granted {
			return true
		}
		l.mu.Lock()
		l.hasContender = false
		if waiting.IsClosed(done) {
			l.wakeContender(l.line.Front())
			l.mu.Unlock()
			return false
		}
	}
}

// spinToTake gives up at once if others are asleep, since the holder is then likely to be slow.
func (l *Lock) spinToTake(done <-chan struct{}) bool {
	var patience spin.Patience
	for patience.Wait() {
		state := l.state.Load()
		if state&mustWake != 0 || waiting.IsClosed(done) {
			break
		}
		//concgen:lp ok if swapped
		if state == 0 && l.state.CompareAndSwap(0, held) {
			return true
		}
	}
	return false
}

func (l *Lock) release() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.state.Load() != held|mustWake {
		panic("{name}: Unlock of a lock that is not held")
	}
	w := l.line.Front()
	if w != nil && time.Now().UnixNano() > w.Deadline {
		//concgen:lp ok
		//concgen:lp ok for=w
		w.Granted = true
		l.line.Wake(w)
		return
	}
	//concgen:lp ok
	l.state.Store(0)
	l.wakeContender(w)
}

// wakeContender does nothing if w is nil.
func (l *Lock) wakeContender(w *waiting.Waiter) {
	if w != nil {
		l.hasContender = true
		l.line.Wake(w)
	}
}
