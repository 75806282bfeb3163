package stress

import (
	"context"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
)

// Fairness checks that a parked call is served first, though a newcomer keeps trying.
func (c Container[T]) Fairness(t *testing.T) {
	t.Helper()
	c.supervise(t, stuckAfter, (*trial[T]).fairness)
}

func (r *trial[T]) fairness() {
	r.gather(1)
	value, ctx := r.element(0), context.Background()
	for n := 0; n < 4 || r.briefly(); n++ {
		capacity := r.c.capacityFor(1 + n%2)
		instance := r.open(capacity)
		put := func() bool { return instance.Shared.Put(value) }
		take := func() bool {
			_, ok := instance.Shared.Take()
			return ok
		}
		if !r.c.SingleConsumer {
			r.serveParked("Receive", put, take, func() Fault {
				_, fault := instance.Waits.Receive(ctx)
				return fault
			})
		}
		if !r.c.SingleProducer && r.quicklyFilled(capacity) {
			for range capacity {
				put()
			}
			r.serveParked("Send", take, put, func() Fault { return instance.Waits.Send(ctx, value) })
			for range capacity {
				take()
			}
		}
	}
}

// serveParked lets wait park, serves it once, and has a newcomer try until wait has returned.
func (r *trial[T]) serveParked(method string, serve, try func() bool, wait func() Fault) {
	waiter := make(chan string, 1)
	var hasReturned atomic.Bool
	r.together(2, func(worker int, _ func()) {
		if worker == 0 {
			waiter <- goroutineNumber()
			r.succeeded(context.Background(), wait())
			hasReturned.Store(true)
			return
		}
		for number := <-waiter; !isParked(number); r.yield() {
			if hasReturned.Load() {
				r.failf("a %s returned when it had to wait", method)
			}
		}
		if !serve() {
			r.failf("a try at the other end failed while a %s was parked", method)
		}
		for ; !hasReturned.Load(); r.yield() {
			if try() {
				r.failf("a Try%s overtook a parked %[1]s", method)
			}
		}
	})
}

// goroutineNumber returns the caller's, as stack traces give it.
func goroutineNumber() string {
	header := make([]byte, 64)
	return strings.Fields(string(header[:runtime.Stack(header, false)]))[1]
}

var parkedHeader = regexp.MustCompile(`(?m)^goroutine (\d+) [^\[\n]*\[(?:select|chan |sync\.Cond\.Wait)`)

// isParked asks the runtime, since no delay is long enough to be sure.
func isParked(number string) bool {
	for size := 16 << 10; ; size *= 4 {
		stacks := make([]byte, size)
		length := runtime.Stack(stacks, true)
		for _, header := range parkedHeader.FindAllSubmatch(stacks[:length], -1) {
			if string(header[1]) == number {
				return true
			}
		}
		if length < size {
			return false
		}
	}
}
