package sim

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"

	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// channelState is a channel's contents in this run. The real channel serves
// only as its identity.
type channelState struct {
	capacity int
	buffer   []message
	closed   bool
	// freed holds the clocks of the receives that made room, oldest first: the
	// k'th is ordered before the end of send k + capacity.
	freed []sched.VectorClock
	sends int
	// blocked holds the cases of the goroutines that are waiting, oldest first.
	blocked []*selectCase
	// wakings counts those that have left that list.
	wakings int
	// timer is set if the channel is a timer's.
	timer *timerState
	// lockedBy is the goroutine of a scenario that last took the channel's lock.
	lockedBy *sched.Thread
}

type message struct {
	value any
	clock sched.VectorClock
}

// A selectCase is one send or receive, alone or in a select.
type selectCase struct {
	*hook.Case
	location *sched.Location // nil for a nil channel
	channel  *channelState
	waiter   *selectWaiter
}

type selectWaiter struct {
	thread *sched.Thread
	chosen *selectCase
	cases  int
}

// initialContents holds what channels had in them when the first run began.
var initialContents = map[unsafe.Pointer]channelState{}

func channelAddress(channel any) unsafe.Pointer { return dataOf(&channel) }

func (x *Execution) channel(channel any) (*sched.Location, *channelState) {
	p := channelAddress(channel)
	if p == nil {
		return nil, nil
	}
	l := x.Location(p)
	if l.State == nil {
		state := drain(reflect.ValueOf(channel))
		state.buffer = slices.Clone(state.buffer)
		l.State = &state
	}
	return l, l.State.(*channelState)
}

// drain takes over what initialization left in a channel. One made during a run
// is never really used, so it is empty and open.
func drain(real reflect.Value) channelState {
	p := real.UnsafePointer()
	state, known := initialContents[p]
	if known {
		return state
	}
	state.capacity = real.Cap()
	if real.Len() > 0 {
		both := reflect.NewAt(reflect.ChanOf(reflect.BothDir, real.Type().Elem()), unsafe.Pointer(&p)).Elem()
		for both.Len() > 0 {
			value, _ := both.TryRecv()
			state.buffer = append(state.buffer, message{value: value.Interface()})
		}
	}
	// Nothing is received from an empty channel, so the type of its elements does not matter.
	select {
	case <-*(*chan struct{})(unsafe.Pointer(&p)):
		state.closed = true
	default:
	}
	// One that is only closed stays so, and may be garbage by the next run.
	if state.sends = len(state.buffer); state.sends > 0 {
		initialContents[p] = state
	}
	return state
}

// misuse panics as the runtime does.
func misuse(operation func(closed chan struct{})) {
	closed := make(chan struct{})
	close(closed)
	operation(closed)
}

func sendOnClosed(closed chan struct{}) { closed <- struct{}{} }

// partner returns the oldest blocked case that a send, or else a receive, can meet.
func (ch *channelState) partner(sends bool) *selectCase {
	for _, other := range ch.blocked {
		if other.Sends != sends && other.waiter.chosen == nil {
			return other
		}
	}
	return nil
}

func (c *selectCase) isReady() bool {
	ch := c.channel
	switch {
	case ch == nil:
		return false
	case ch.closed || ch.partner(c.Sends) != nil || ch.timer != nil && running.IsDue(&ch.timer.Timer):
		return true
	case c.Sends:
		return len(ch.buffer) < ch.capacity
	}
	return len(ch.buffer) > 0
}

// enqueue puts t's value in the buffer, which has room.
func (x *Execution) enqueue(ch *channelState, t *sched.Thread, value any) {
	ch.buffer = append(ch.buffer, message{value, x.stamp(t)})
	if ch.sends++; ch.sends > ch.capacity && len(ch.freed) > 0 {
		x.redeem(t, ch.freed[0])
		ch.freed = ch.freed[1:]
	}
}

// dequeue completes t's receive from a buffer that is not empty.
func (x *Execution) dequeue(c *selectCase, t *sched.Thread) {
	ch := c.channel
	c.Value, c.OK = ch.buffer[0].value, true
	x.redeem(t, ch.buffer[0].clock)
	if _, isToken := c.Value.(struct{}); !isToken {
		t.Unseen++ // the summary leaves the values out
	}
	ch.buffer = ch.buffer[1:]
	if ch.timer == nil {
		ch.freed = append(ch.freed, x.stamp(t))
	}
}

// stamp returns a clock that covers all that t has done.
func (x *Execution) stamp(t *sched.Thread) (clock sched.VectorClock) {
	if last := len(x.spareClocks) - 1; last >= 0 {
		clock, x.spareClocks = x.spareClocks[last][:0], x.spareClocks[:last]
	}
	t.Release(&clock)
	return clock
}

// redeem orders t after a stamp, which nothing else may keep.
func (x *Execution) redeem(t *sched.Thread, clock sched.VectorClock) {
	t.Clock.Join(clock)
	x.spareClocks = append(x.spareClocks, clock)
}

// complete performs a case that is ready, and any blocked one that it frees.
func (x *Execution) complete(c *selectCase) {
	ch, t, other := c.channel, x.Current, c.channel.partner(c.Sends)
	switch {
	case c.Sends && ch.closed:
		misuse(sendOnClosed)
	case ch.timer != nil && len(ch.buffer) == 0:
		x.Acquire(ch.timer.clock)
		c.Value, c.OK = x.fire(ch.timer), true
		return
	case ch.capacity == 0 && other != nil:
		if c.Sends {
			other.Value, other.OK = c.Value, true
		} else {
			c.Value, c.OK = other.Value, true
		}
		peer := other.waiter.thread
		t.Clock.Join(peer.Clock)
		peer.Clock.Assign(t.Clock)
		t.Clock[t.ID]++
		peer.Clock[peer.ID]++
	case c.Sends:
		x.enqueue(ch, t, c.Value)
		if other != nil {
			x.dequeue(other, other.waiter.thread)
		}
	case len(ch.buffer) > 0:
		x.dequeue(c, t)
		if other != nil {
			x.enqueue(ch, other.waiter.thread, other.Value)
		}
	default:
		x.Acquire(c.location.Clock) // it is closed
	}
	if other != nil {
		other.OK, other.waiter.chosen = true, other
		x.wakeSelect(other.waiter)
	}
}

// wakeSelect also changes the other channels that the waiter was ready for.
func (x *Execution) wakeSelect(waiter *selectWaiter) {
	x.wake(waiter.thread)
	if waiter.cases > 1 {
		x.Affect(sched.DependsOnAll)
	}
}

// summary is the same before and after a token is taken and put back, but not
// once something has been handed to a waiter.
func (ch *channelState) summary() uint64 {
	waiting := 0
	for _, blocked := range ch.blocked {
		waiting += int(bit(blocked.waiter.chosen == nil))
	}
	return uint64(len(ch.blocked)+ch.wakings)<<46 | uint64(waiting)<<32 | uint64(len(ch.buffer))<<1 | uint64(bit(ch.closed))
}

func (engine) Close(s hook.Site, channel any) {
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	l, ch := x.channel(channel)
	if l == nil {
		close(chan struct{}(nil))
	}
	x.synchronize(site, channelAddress(channel), sched.ForNothing)
	x.takeChannelLock(site, ch)
	if ch.closed {
		misuse(func(closed chan struct{}) { close(closed) })
	}
	x.closeNow(l, ch)
	x.updateAndTrace(site, l, ch.summary(), "")
}

// CloseOnce closes a channel, unless it is closed, in one step that takes no lock.
func CloseOnce(channel chan struct{}) {
	defer hook.Resume(hook.Suspend())
	x := running
	l, ch := x.channel(channel)
	x.Await(0, l, sched.ForNothing)
	x.Affect(sched.DependsOnAll)
	x.TraceStep(0, "cancels")
	if !ch.closed {
		x.closeNow(l, ch)
		l.Value = ch.summary()
	}
}

// IsClosed looks at a channel in one step that only reads.
func IsClosed(channel chan struct{}) bool {
	defer hook.Resume(hook.Suspend())
	x, site := enter(-1)
	l, ch := x.channel(channel)
	x.Await(site, l, sched.ForNothing)
	x.Acquire(l.Clock)
	l.Value = ch.summary()
	x.updateAndTrace(site, l, l.Value, [...]string{"nil", "done"}[bit(ch.closed)])
	return ch.closed
}

func (x *Execution) closeNow(l *sched.Location, ch *channelState) {
	ch.closed = true
	x.Release(&l.Clock)
	for _, c := range ch.blocked {
		if waiter := c.waiter; waiter.chosen == nil {
			waiter.chosen = c
			waiter.thread.WakeClock.Join(l.Clock)
			x.wakeSelect(waiter)
		}
	}
}

// ChannelLength orders nothing.
func (engine) ChannelLength(s hook.Site, channel any) int {
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	l, ch := x.channel(channel)
	if l == nil {
		return 0
	}
	x.Await(site, l, sched.ForNothing)
	if ch.timer != nil {
		x.bufferTick(ch.timer)
	}
	l.Value = ch.summary()
	x.Update(site, l, l.Value)
	if x.Tracing() {
		x.TraceStep(site, x.Show(len(ch.buffer)))
	}
	return len(ch.buffer)
}

// takeChannelLock fails a call that claims not to block, if another goroutine could be stopped
// while it holds the lock that is inside the channel.
func (x *Execution) takeChannelLock(s Site, ch *channelState) {
	t, other := x.Current, ch.lockedBy
	if t.ID == 0 {
		return
	}
	ch.lockedBy = t
	if other != nil && other != t && t.Call != nil && t.Call.Claim.Progress > protocol.Blocking {
		x.TraceStep(s, "takes the channel's lock")
		x.Fail(protocol.Blocks, "%v's %s takes the lock inside a channel at %v, and must wait if %v is stopped while holding it, so it is not %s",
			t, t.Call.Claim.Name, s, other, sched.LevelName(t.Call.Claim.Progress))
	}
}
