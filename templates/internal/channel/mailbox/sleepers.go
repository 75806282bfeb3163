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
	isIdle := c.receivers.line.IsEmpty() && !c.expectsSleeper && c.ready == nil
	//template:if bounded
	isIdle = isIdle && c.senders.line.IsEmpty()
	//template:end
	if isIdle && c.hasSleepers.Load() {
		c.hasSleepers.Store(false)
		c.staysEmpty = false
	}
	c.expectsSleeper = false
	c.mu.Unlock()
}

// signal wakes those who wait in a select. It needs the mutex.
func (c *Channel[T]) signal() {
	if c.ready != nil {
		waiting.Fire(c.ready)
		c.ready = nil
	}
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
		if sender != nil && c.enqueue(*payloadOf[T](sender)) {
			sender.Granted = true
			c.senders.line.Wake(sender)
			c.signal()
			continue
		}
		//template:end
		return receiver, sender
	}
}

func (c *Channel[T]) deliver(receiver *waiting.Waiter, v T) {
	*payloadOf[T](receiver), receiver.Granted = v, true
	c.receivers.line.Wake(receiver)
}

func (c *Channel[T]) lockAndSend(v T) (bool, error) {
	c.mu.Lock()
	sent, err := c.sendInTurn(v)
	c.unlock()
	return sent, err
}

// sendInTurn needs the mutex.
func (c *Channel[T]) sendInTurn(v T) (bool, error) {
	if c.closed {
		return false, ErrClosed
	}
	var receiver, sender *waiting.Waiter
	if c.staysEmpty {
		receiver = c.receivers.line.Front()
	} else {
		receiver, sender = c.serve()
	}
	if sender != nil {
		return false, nil
	}
	if receiver != nil {
		c.deliver(receiver, v)
		c.expectsSleeper = !c.receivers.policy.ShouldSpin()
		return true, nil
	}
	c.staysEmpty = false
	sent := c.enqueue(v)
	c.signal()
	return sent, nil
}

// receiveInTurn needs the mutex.
func (c *Channel[T]) receiveInTurn() (v T, ok bool) {
	if receiver, _ := c.serve(); receiver != nil {
		return v, false
	}
	v, ok = c.queue.TryDequeue()
	c.offerRoom(ok)
	return v, ok
}

// A wait is one call's time in a line. The call itself sleeps, between [Channel.join] and
// [Channel.finish], since each frame that a woken goroutine returns through is slow.
type wait struct {
	list   *waitList
	waiter *waiting.Waiter
	done   <-chan struct{}
	began  int64 // in nanoseconds, or 0 unless it is being timed
}

// join needs the mutex, and lets go of it. A sender leaves its element in the waiter's payload.
func (c *Channel[T]) join(ctx context.Context, list *waitList, v T) wait {
	done := ctx.Done()
	w := wait{list: list, waiter: list.line.Join(done), done: done}
	*payloadOf[T](w.waiter), w.waiter.Granted = v, false
	isTimed := list.policy.NoteSleep()
	c.mu.Unlock()
	if isTimed {
		w.began = time.Now().UnixNano()
	}
	return w
}

// finish returns a receiver's element. Whoever is woken without being served has been closed out.
func (c *Channel[T]) finish(ctx context.Context, w wait, woken bool) (T, error) {
	if !woken {
		c.mu.Lock()
		woken = !w.list.line.Withdraw(w.waiter)
		c.unlock()
	}
	if w.began != 0 {
		w.list.policy.NoteTimedSleep(time.Duration(time.Now().UnixNano() - w.began))
	}
	var zero T
	payload := payloadOf[T](w.waiter)
	v, granted := *payload, w.waiter.Granted
	*payload = zero // or the idle waiter would keep the element alive
	w.waiter.Recycle()
	switch {
	case !woken:
		return zero, ctx.Err()
	case !granted:
		return zero, ErrClosed
	}
	return v, nil
}

// payloadOf returns the place for a waiter's element. It is kept for the waiter's next use.
func payloadOf[T any](w *waiting.Waiter) *T {
	payload, fits := w.Payload.(*T)
	if !fits {
		var empty T
		payload = &empty
		w.Payload = payload
	}
	return payload
}
