package waiting

import (
	"runtime"
	"sync"
	"time"
)

// A channel that is made inside a testing/synctest bubble belongs to it. Waiting on one lets
// the bubble's clock run, but touching it from anywhere else ends the program. So the waiters
// of a structure that was made in a bubble get that bubble's channels. All other waiters get
// channels that belong to no bubble, and their structure can be shared as a sync.Mutex can.

// idleWaiters holds waiters whose channels belong to no bubble.
var idleWaiters sync.Pool

// Bind is for the constructor of the line's owner.
func (l *Line) Bind() { l.belongsToBubble = isInBubble() }

// BindLike is for a line that is made later than its owner, which has bound another.
func (l *Line) BindLike(bound *Line) { l.belongsToBubble = bound.belongsToBubble }

func (l *Line) waiterFor(done <-chan struct{}) *Waiter {
	if l.belongsToBubble {
		return &Waiter{done: done, wakeup: make(chan struct{}, 1)}
	}
	w := l.cached
	if w == nil {
		w = takeIdleWaiter()
		w.pooled, l.cached = false, w
	} else if !w.vacant.Swap(false) {
		w = takeIdleWaiter()
	}
	// Whoever serves the line may be outside the bubble that done belongs to.
	if done != nil && !isInBubble() {
		w.done = done
	}
	return w
}

func takeIdleWaiter() *Waiter {
	for {
		if w, ok := idleWaiters.Get().(*Waiter); ok {
			return w
		}
		if !isInBubble() {
			return newPooledWaiter()
		}
		stockFromOutsideBubble()
	}
}

func newPooledWaiter() *Waiter { return &Waiter{wakeup: make(chan struct{}, 1), pooled: true} }

// Recycle is for a goroutine that has been woken, or has withdrawn, and is done with w.
func (w *Waiter) Recycle() {
	w.woken, w.done = false, nil
	if w.pooled {
		idleWaiters.Put(w)
	} else {
		w.vacant.Store(true)
	}
}

// bubblesExist is 0 for the model checker, which has none.
//
//concgen:shrink 0
const bubblesExist = 1

// isInBubble goes by the clock, which has no monotonic reading in a bubble.
func isInBubble() bool {
	if bubblesExist == 0 {
		return false
	}
	now := time.Now()
	return now == now.Round(0)
}

// stockFromOutsideBubble has a cleanup add some idle waiters, since a cleanup is the only code
// that a bubble can start outside itself. They may come a little after it returns. Only tests
// come here.
func stockFromOutsideBubble() {
	const batch = 64
	runtime.AddCleanup(&Waiter{}, func(count int) {
		for range count {
			idleWaiters.Put(newPooledWaiter())
		}
	}, batch)
	runtime.GC()
}
