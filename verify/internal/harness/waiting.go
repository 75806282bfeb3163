package harness

import (
	"context"
	"errors"

	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/sim"
)

// A goroutineContext is what one goroutine of a scenario waits under.
type goroutineContext struct {
	ctx       context.Context
	cancel    func()
	cancelled bool
}

func (c *goroutineContext) end() {
	c.cancel()
	c.cancelled = true
}

func (r *runner[K, V]) makeContexts() {
	r.contexts, r.settled = r.contexts[:0], false
	if r.claims[model.OpCancel] == nil {
		return
	}
	for range r.scenario.Threads {
		ctx, cancel := sim.Site(0).ContextWithCancel(context.Background())
		r.contexts = append(r.contexts, goroutineContext{ctx: ctx, cancel: cancel})
	}
}

// settle records a call's error, and reports whether there was none.
func (r *runner[K, V]) settle(op *model.Operation, err error) bool {
	if op.OK = err == nil; errors.Is(err, context.Canceled) {
		op.Result = model.ResultCancelled
	} else if err != nil {
		op.Result = model.ResultClosed
	}
	return op.OK
}

// releaseSleepers is for when every goroutine that is left is asleep in a call. It
// fails the run if one of them could go on, and otherwise cancels them all.
func (r *runner[K, V]) releaseSleepers() {
	held, closed := 0, false
	for _, rec := range r.records[:r.used] {
		switch kind := rec.op.Kind; {
		case rec.Ended == 0 || !rec.op.OK:
		case kind == model.OpPut || kind == model.OpSend:
			held++
		case kind == model.OpTake || kind == model.OpReceive:
			held--
		case kind == model.OpClose:
			closed = true
		}
	}
	for _, rec := range r.records[:r.used] {
		var reason string
		switch {
		case rec.Ended != 0:
			continue
		case r.contexts[rec.participant].cancelled:
			reason = "its context is cancelled"
		case closed:
			reason = "the channel is closed"
		case rec.op.Kind == model.OpReceive && held > 0:
			reason = "the channel holds an element"
		case rec.op.Kind == model.OpSend && (r.scenario.Capacity == 0 || held < r.scenario.Capacity):
			reason = "the channel has room"
		default:
			continue
		}
		r.failAsleep(rec, reason)
	}
	r.checkSleepersCameFirst()
	r.cancelAll()
}
