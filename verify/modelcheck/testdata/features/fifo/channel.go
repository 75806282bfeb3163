// Package fifo is a bounded channel that serves its sleepers in turn, with a choice of faults.
package fifo

import (
	"context"
	"slices"
	"sync"
)

type fault int

const (
	none fault = iota
	// wakeReceivers wakes a receiver to try again, in place of handing it an element.
	wakeReceivers
	// wakeSenders does the same to senders.
	wakeSenders
	// tryRobs lets TryReceive take an element that has been handed to a receiver.
	tryRobs
	// swapHanded lets a receiver swap the element that it takes for an older one, which has been
	// handed to another.
	swapHanded
	// passAdmitted puts a new element ahead of one that a sleeping sender has had let in.
	passAdmitted
)

type waiter struct {
	value  int
	served bool
	bell   chan struct{}
}

//concgen:type channel progress=blocking fairness=fifo
type Channel struct {
	fault    fault
	capacity int

	mu                 sync.Mutex
	elements           []int
	senders, receivers []*waiter
	// handed and admitted are the receiver and the sender that were last served, until they wake.
	handed, admitted *waiter
}

func New(capacity int, f fault) *Channel { return &Channel{fault: f, capacity: capacity} }

// wakeFirst takes the first waiter out of a line.
func wakeFirst(line *[]*waiter, served bool) {
	w := (*line)[0]
	*line = (*line)[1:]
	w.served = served
	w.bell <- struct{}{}
}

func (c *Channel) put(v int) bool {
	if len(c.receivers) > 0 && c.fault != wakeReceivers {
		c.handed = c.receivers[0]
		c.handed.value = v
		wakeFirst(&c.receivers, true)
		return true
	}
	if len(c.elements) == c.capacity {
		return false
	}
	at := len(c.elements)
	if c.fault == passAdmitted && c.admitted != nil && at > 0 {
		at--
	}
	c.elements = slices.Insert(c.elements, at, v)
	if len(c.receivers) > 0 {
		wakeFirst(&c.receivers, false)
	}
	return true
}

func (c *Channel) take() (v int, ok bool) {
	if len(c.elements) == 0 {
		return 0, false
	}
	v, c.elements = c.elements[0], c.elements[1:]
	if c.fault == swapHanded && c.handed != nil {
		v, c.handed.value = c.handed.value, v
	}
	if len(c.senders) > 0 {
		serves := c.fault != wakeSenders
		if serves {
			c.admitted = c.senders[0]
			c.elements = append(c.elements, c.admitted.value)
		}
		wakeFirst(&c.senders, serves)
	}
	return v, true
}

// sleep is called with the mutex, and returns with it.
func (c *Channel) sleep(ctx context.Context, line *[]*waiter, w *waiter) {
	w.bell = make(chan struct{}, 1)
	*line = append(*line, w)
	c.mu.Unlock()
	select { // @sleep
	case <-w.bell:
	case <-ctx.Done():
	}
	c.mu.Lock()
	if c.handed == w {
		c.handed = nil
	}
	if c.admitted == w {
		c.admitted = nil
	}
	if i := slices.Index(*line, w); i >= 0 {
		*line = slices.Delete(*line, i, i+1)
	}
}

//concgen:op trysend unfixed=ok,full
func (c *Channel) TrySend(v int) (bool, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.put(v), nil
}

//concgen:op tryreceive unfixed=ok,empty
func (c *Channel) TryReceive() (int, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if w := c.handed; w != nil && c.fault == tryRobs {
		c.handed, w.served = nil, false
		return w.value, true
	}
	return c.take()
}

//concgen:op send unfixed=ok
func (c *Channel) Send(ctx context.Context, v int) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.put(v) {
		if err := ctx.Err(); err != nil {
			return err
		}
		w := &waiter{value: v}
		c.sleep(ctx, &c.senders, w)
		if w.served {
			break
		}
	}
	return nil
}

//concgen:op receive unfixed=ok
func (c *Channel) Receive(ctx context.Context) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for {
		if v, ok := c.take(); ok {
			return v, nil
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		w := &waiter{}
		c.sleep(ctx, &c.receivers, w)
		if w.served {
			return w.value, nil
		}
	}
}
