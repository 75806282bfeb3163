package mailbox

import (
	"context"
	"time"

	"github.com/concgen/concgen/templates/internal/waiting"
)

// lockToSleep takes the mutex for a call that will sleep unless its next try succeeds.
func (c *Channel[T]) lockToSleep() {
	c.mu.Lock()
	if !c.hasSleepers.Load() {
		c.hasSleepers.Store(true)
	}
}

// unlock lets go of the mutex, and sends calls straight to the queue again if nobody sleeps.
func (c *Channel[T]) unlock() {
	isIdle := c.receivers.line.IsEmpty() && !c.expectsSleeper
	//template:if bounded
	isIdle = isIdle && c.senders.line.IsEmpty()
	//template:end
	if isIdle && c.hasSleepers.Load() {
		c.hasSleepers.Store(false)
	}
	c.expectsSleeper = false
	c.mu.Unlock()
}

func (c *Channel[T]) lockAndServe() {
	c.mu.Lock()
	c.serve()
	c.unlock()
}

// serve completes the sleepers' calls for as long as the queue allows. It returns the receiver
// for whom the queue was empty and the sender for whom it was full, either of which may be nil.
func (c *Channel[T]) serve() (receiver, sender *waiting.Waiter) {
	for {
		receiver = c.receivers.line.Front()
		if receiver != nil {
			if v, ok := c.queue.TryDequeue(); ok {
				c.deliver(receiver, v)
				continue
			}
		}
		//template:if bounded
		sender = c.senders.line.Front()
		if sender != nil && c.enqueue(*parcelOf[T](sender)) {
			sender.Granted = true
			c.senders.line.Wake(sender)
			continue
		}
		//template:end
		return receiver, sender
	}
}

func (c *Channel[T]) deliver(receiver *waiting.Waiter, v T) {
	*parcelOf[T](receiver), receiver.Granted = v, true
	c.receivers.line.Wake(receiver)
}

// sendInTurn needs the mutex.
func (c *Channel[T]) sendInTurn(v T) (bool, error) {
	if c.closed {
		return false, ErrClosed
	}
	receiver, sender := c.serve()
	if sender != nil {
		return false, nil
	}
	if receiver != nil {
		c.deliver(receiver, v)
		c.expectsSleeper = !c.receivers.policy.ShouldSpin()
		return true, nil
	}
	return c.enqueue(v), nil
}

// receiveInTurn needs the mutex.
func (c *Channel[T]) receiveInTurn() (v T, ok bool) {
	if receiver, _ := c.serve(); receiver != nil {
		return v, false
	}
	v, ok = c.queue.TryDequeue()
	//template:if bounded
	if ok {
		c.serve()
	}
	//template:end
	return v, ok
}

// sleep needs the mutex, and lets go of it. A sender leaves its element in the waiter's parcel,
// and a receiver finds one there. Whoever is woken without being served has been closed out.
func (c *Channel[T]) sleep(ctx context.Context, room *waitRoom, v T) (T, error) {
	done := ctx.Done()
	w := room.line.Join(done)
	parcel := parcelOf[T](w)
	*parcel, w.Granted = v, false
	isTimed := room.policy.NoteSleep()
	c.mu.Unlock()

	var woken bool
	if isTimed {
		start := time.Now()
		woken = room.line.Sleep(&c.mu, w, done)
		room.policy.NoteTimedSleep(time.Since(start))
	} else {
		woken = room.line.Sleep(&c.mu, w, done)
	}
	granted := w.Granted
	var zero T
	v, *parcel = *parcel, zero // or the idle waiter would keep the element alive
	w.Recycle()
	switch {
	case !woken:
		return zero, ctx.Err()
	case !granted:
		return zero, ErrClosed
	}
	return v, nil
}

// parcelOf returns the place for a waiter's element. It is kept for the waiter's next use.
func parcelOf[T any](w *waiting.Waiter) *T {
	parcel, fits := w.Parcel.(*T)
	if !fits {
		var empty T
		parcel = &empty
		w.Parcel = parcel
	}
	return parcel
}
