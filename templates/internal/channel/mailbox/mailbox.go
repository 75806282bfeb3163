// Package mailbox is the template for a channel over any queue. The import of
// locked stands for the queue that is chosen.
package mailbox

import (
	"context"
	"errors"
	"iter"
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/queue/locked"
	"github.com/concgen/concgen/templates/internal/spin"
	"github.com/concgen/concgen/templates/internal/spin/adaptive"
	"github.com/concgen/concgen/templates/internal/waiting"
)

// A queue, with waiting and closing added.
//
// While nobody sleeps, a call goes straight to the queue. One that must sleep takes the
// mutex, raises hasSleepers, and tries the queue again. The other end uses the queue and then
// looks at that flag, so one of them sees the other. While it is up, every new call takes the
// mutex and serves the sleepers first, oldest first, by doing their queue operations for
// them. So nobody overtakes a sleeper, and one that gives up has moved no element.
//
// A call that moves an element takes effect where the queue's operation does, so the points
// are annotated there. If a sender finds the queue empty while a receiver sleeps, it hands
// its element over, and both take effect there.
//
// Whoever has been handed a channel to select on counts as a sleeper, but is only told of an
// element, and not given it. All of them are told, so one that has lost interest costs nobody a turn.
//
// An enqueue needs the mutex or a read lock on gate, and Close takes both. So once closed is
// set nothing more can arrive, and a queue found empty after that is empty for good.

// Channel is a first-in, first-out channel {users}. Unlike a built-in one, it
// takes a context, and is safe to send on or close once it is closed. Its
// operations are linearizable and blocking. A goroutine that must wait spins for a few
// microseconds at most, and then sleeps, and is served before any that comes later. It must
// be made by [Open], and not copied.
//
// {notes}
//
//concgen:type channel progress=blocking fairness=fifo
type Channel[T any] struct {
	queue *locked.Queue[T]
	// hasSleepers changes only under mu. It is up whenever anybody is in a line, or ready is set.
	hasSleepers atomic.Bool
	closed      bool // changes only under both gate and mu
	// isClosed follows closed, for those who hold neither.
	isClosed atomic.Bool
	_        spin.Padding
	gate     sync.RWMutex
	_        spin.Padding

	mu sync.Mutex // held to use the fields below
	// expectsSleeper leaves hasSleepers up for one more call, since a receiver that has just
	// been served tends to come straight back.
	expectsSleeper bool
	// staysEmpty is set while the queue is empty, and only the holder of mu can add to it. Then
	// a hand-over need not look at the queue.
	staysEmpty bool
	// ready, unless it is nil, has been handed out, and is closed once an element arrives.
	ready     chan struct{}
	receivers waitList
	//template:if bounded
	senders waitList
	//template:end
}

// A waitList is where goroutines wait at one end.
type waitList struct {
	line   waiting.Line
	policy adaptive.SpinPolicy
}

// ErrClosed is the error of a send on a closed [Channel], and of a receive once
// it is also empty.
var ErrClosed = errors.New("{name} is closed")

func channelOver[T any](queue *locked.Queue[T]) *Channel[T] {
	c := &Channel[T]{queue: queue}
	c.receivers.line.Bind()
	c.bindSenders()
	return c
}

// opened returns the queue. A zero value has none, and no sleepers, so its calls all come here.
func (c *Channel[T]) opened() *locked.Queue[T] {
	if c.queue == nil {
		panic("{name}: not made by {new}")
	}
	return c.queue
}

// TrySend adds v without waiting. It returns false and [ErrClosed] if the channel is
// closed, and false alone if a limit was reached at some instant during the call. It
// is blocking, though it never waits for room.
//
//concgen:op trysend unfixed=ok,full
func (c *Channel[T]) TrySend(v T) (bool, error) {
	if !c.hasSleepers.Load() {
		return c.sendDirectly(v)
	}
	return c.lockAndSend(v)
}

// TryReceive removes and returns the oldest element without waiting. It returns
// false only if the channel was empty at some instant during the call, whether or
// not it is closed. It is blocking.
//
//concgen:op tryreceive unfixed=ok,empty
func (c *Channel[T]) TryReceive() (T, bool) {
	if !c.hasSleepers.Load() {
		return c.receiveDirectly()
	}
	c.mu.Lock()
	v, ok := c.receiveInTurn()
	c.unlock()
	return v, ok
}

// Receive removes and returns the oldest element, waiting for one if need be. If it
// returns an error, nothing was removed: the channel is closed and empty, or ctx is
// done. It is blocking.
//
//concgen:op receive unfixed=ok
func (c *Channel[T]) Receive(ctx context.Context) (T, error) {
	var zero T
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	var patience spin.Patience
	for spun := false; !c.hasSleepers.Load(); spun = true {
		if v, ok := c.receiveDirectly(); ok {
			if spun {
				c.receivers.policy.NotePaid()
			}
			return v, nil
		}
		if !c.receivers.policy.ShouldSpin() || !patience.Wait() {
			break
		}
		if err := ctx.Err(); err != nil {
			return zero, err
		}
	}
	c.lockToSleep()
	if !c.staysEmpty {
		// Senders look at hasSleepers inside the gate, so none that enters later goes on.
		hasNoDirectSender := c.gate.TryLock()
		if hasNoDirectSender {
			c.gate.Unlock()
		}
		if v, ok := c.receiveInTurn(); ok {
			c.unlock()
			return v, nil
		}
		c.staysEmpty = hasNoDirectSender
		c.allowForSenders()
	}
	if c.closed {
		c.unlock()
		return zero, ErrClosed
	}
	w := c.join(ctx, &c.receivers, zero)
	return c.finish(ctx, w, w.waiter.Sleep(w.done))
}

// Poll is like [Channel.TryReceive], but returns [ErrClosed] if the channel is closed and empty.
// It is blocking, though it never waits for an element.
//
//concgen:op poll unfixed=ok
func (c *Channel[T]) Poll() (T, bool, error) {
	v, ok := c.TryReceive()
	if ok || !c.isClosed.Load() {
		return v, ok, nil
	}
	// An element may have come before it was closed.
	if v, ok = c.TryReceive(); ok {
		return v, true, nil
	}
	return v, false, ErrClosed
}

// Ready is for a receiver that waits in a select. It returns a channel that is closed once an
// element may be there, or the channel is closed. Follow that with a poll, which may find that
// another receiver was first, and call Ready anew for each select. It takes nothing, so its
// result may be dropped. It is blocking, though it never waits for an element.
//
//concgen:op ready unfixed=ok
func (c *Channel[T]) Ready() <-chan struct{} {
	if c.opened().MayHold() {
		return waiting.Fired
	}
	c.lockToSleep()
	defer c.unlock()
	if c.closed || c.queue.MayHold() {
		return waiting.Fired
	}
	if c.ready == nil {
		c.ready = c.receivers.line.NewSignal()
	}
	return c.ready
}

// Len returns the number of elements. It is not linearizable: it is exact only while no other call
// is in progress. Any goroutine may call it. It has the progress of the queue inside, which takes no lock.
//
//concgen:op len unfixed=ok
func (c *Channel[T]) Len() int { return c.opened().Len() }

// All yields the elements that it receives, until the channel is closed and empty
// or ctx is done. Each is a [Channel.Receive] of its own. It is blocking.
func (c *Channel[T]) All(ctx context.Context) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			if v, err := c.Receive(ctx); err != nil || !yield(v) {
				return
			}
		}
	}
}

// Close makes every later send fail, and wakes those who wait. Receivers still get
// the elements that are left. A second call does nothing. It is blocking.
//
//concgen:op close unfixed=ok
func (c *Channel[T]) Close() {
	c.opened()
	c.gate.Lock()
	defer c.gate.Unlock()
	c.mu.Lock()
	c.serve()
	c.closed = true
	c.isClosed.Store(true)
	c.signal()
	c.receivers.line.WakeAll()
	c.wakeSenders()
	c.unlock()
}

// sendDirectly is for a call that began while nobody slept.
func (c *Channel[T]) sendDirectly(v T) (bool, error) {
	c.gate.RLock()
	if c.hasSleepers.Load() {
		c.gate.RUnlock()
		return c.lockAndSend(v)
	}
	if c.closed {
		c.gate.RUnlock()
		return false, ErrClosed
	}
	sent := c.enqueue(v)
	c.gate.RUnlock()
	if sent && c.hasSleepers.Load() {
		c.mu.Lock()
		c.serve()
		c.signal()
		c.unlock()
	}
	return sent, nil
}

// receiveDirectly is for a call that began while nobody slept.
func (c *Channel[T]) receiveDirectly() (T, bool) {
	v, ok := c.opened().TryDequeue()
	c.lockAndOfferRoom(ok)
	return v, ok
}
