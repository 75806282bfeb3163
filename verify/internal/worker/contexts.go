package worker

import (
	"context"
	"time"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim"
)

// A goroutineContext is what one goroutine of a scenario waits under.
type goroutineContext struct {
	ctx       context.Context
	cancel    func()
	cancelled bool
}

func (c *goroutineContext) end() {
	defer hook.Resume(sim.Explore())
	c.cancel()
	c.cancelled = true
}

// A leanContext is cancelled in one step, where the library's takes five. Only code that derives
// contexts from it could tell the difference.
type leanContext chan struct{}

func (c leanContext) Deadline() (time.Time, bool) { return time.Time{}, false }

func (c leanContext) Done() <-chan struct{} { return c }

func (c leanContext) Value(any) any { return nil }

func (c leanContext) Err() error {
	if sim.IsClosed(c) {
		return context.Canceled
	}
	return nil
}

func (c leanContext) cancel() { sim.CloseOnce(c) }

func (r *runner) makeContexts() {
	r.contexts, r.settled = r.contexts[:0], false
	if !r.has(model.Cancel) {
		return
	}
	defer hook.Resume(sim.Explore())
	for range r.scenario.Threads {
		if r.subject.DerivesContexts {
			ctx, cancel := context.WithCancel(context.Background())
			ctx.Done() // or else the first caller would take steps to make the channel
			r.contexts = append(r.contexts, goroutineContext{ctx: ctx, cancel: cancel})
		} else {
			lean := make(leanContext)
			r.contexts = append(r.contexts, goroutineContext{ctx: lean, cancel: lean.cancel})
		}
	}
}

func (r *runner) contextOf(goroutine int) context.Context {
	if len(r.contexts) == 0 {
		return context.Background()
	}
	return r.contexts[goroutine].ctx
}
