package harness

import (
	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// soak puts and takes until a stretch of that makes no new node and leaves the
// structure no larger. It comes after the concurrent calls, whose guards are idle
// now and must hold nothing up.
func (r *runner[K, V]) soak(structure any, shared *Methods[K, V], handle func() (Methods[K, V], func())) {
	const stretch, mostStretches = 32, 256
	nodes, objects := r.x.Footprint(structure)
	if nodes == 0 {
		return // its allocations are not annotated
	}
	in, out := protocol.Churn(r.subject.Claims)
	for range mostStretches {
		for i := range stretch {
			// A handle makes the call look for a second guard, and both must come back.
			release := func() {}
			if handle != nil && i%4 == 0 {
				_, release = handle()
			}
			r.act(shared, r.canonical(model.Operation{Kind: in}), 0)
			release()
			r.act(shared, r.canonical(model.Operation{Kind: out}), 0)
		}
		nodesBefore, objectsBefore := nodes, objects
		if nodes, objects = r.x.Footprint(structure); nodes == nodesBefore && objects <= objectsBefore {
			return
		}
	}
	r.x.Fail(protocol.Leak, "the %s still allocates after one goroutine alone has put and taken %d elements, so its memory is not being reused",
		r.subject.Structure, stretch*mostStretches)
}
