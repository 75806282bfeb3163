//go:build bounded

package mailbox

import (
	"context"

	"github.com/concgen/concgen/templates/internal/spin"
)

// Send adds v, waiting for room if need be. If it returns an error, v was
// not sent: the channel is closed, or ctx is done. It is blocking.
//
//concgen:op send unfixed=ok
func (c *Channel[T]) Send(ctx context.Context, v T) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var patience spin.Patience
	for spun := false; !c.hasSleepers.Load(); spun = true {
		sent, err := c.sendDirectly(v)
		if sent && spun {
			c.senders.policy.NotePaid()
		}
		if sent || err != nil {
			return err
		}
		if !c.senders.policy.ShouldSpin() || !patience.Wait() {
			break
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	c.lockToSleep()
	if sent, err := c.sendInTurn(v); sent || err != nil {
		c.unlock()
		return err
	}
	w := c.join(ctx, &c.senders, v)
	_, err := c.finish(ctx, w, w.waiter.Sleep(w.done))
	return err
}

// Cap returns the most elements that the channel can hold. It is bounded wait-free.
//
//concgen:op cap progress=bounded-wait-free steps=1 unfixed=ok
func (c *Channel[T]) Cap() int { return c.opened().Capacity() }

func (c *Channel[T]) enqueue(v T) bool { return c.opened().TryEnqueue(v) }

// bindSenders is part of making a channel.
//
//template:inline
func (c *Channel[T]) bindSenders() {
	c.senders.line.Bind()
}

// allowForSenders clears staysEmpty if a sender is asleep. It needs the mutex.
//
//template:inline
func (c *Channel[T]) allowForSenders() {
	// A sleeping sender is about to be served by the receiver that has made room.
	c.staysEmpty = c.staysEmpty && c.senders.line.IsEmpty()
}

// wakeSenders is part of closing. It needs the mutex.
//
//template:inline
func (c *Channel[T]) wakeSenders() {
	c.senders.line.WakeAll()
}

// lockAndOfferRoom serves the senders after a dequeue, if that was ok.
//
//template:inline
func (c *Channel[T]) lockAndOfferRoom(ok bool) {
	if ok && c.hasSleepers.Load() {
		c.mu.Lock()
		c.serve()
		c.unlock()
	}
}

// offerRoom is lockAndOfferRoom for the holder of the mutex.
//
//template:inline
func (c *Channel[T]) offerRoom(ok bool) {
	if ok {
		c.serve()
	}
}
