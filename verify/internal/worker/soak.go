package worker

import (
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// soak puts and takes until a stretch of that makes no new node and leaves the
// structure no larger. It comes after the concurrent calls, whose guards are idle
// now and must hold nothing up.
func (r *runner) soak() {
	const stretch, mostStretches = 32, 256
	nodes, objects := r.x.Footprint(r.instance.Root)
	if nodes == 0 {
		return // its allocations are not annotated
	}
	in, out := r.Churn(r.has)
	for range mostStretches {
		for i := range stretch {
			// A handle makes the call look for a second guard, and both must come back.
			release := func() {}
			if r.instance.Handle != nil && i%4 == 0 {
				_, release = r.takeHandle()
			}
			r.act(r.own, r.canonical(model.Operation{Kind: in}), false)
			release()
			r.act(r.own, r.canonical(model.Operation{Kind: out}), false)
		}
		nodesBefore, objectsBefore := nodes, objects
		if nodes, objects = r.x.Footprint(r.instance.Root); nodes == nodesBefore && objects <= objectsBefore {
			return
		}
	}
	r.x.Fail(protocol.Leak, "the %s still allocates after one goroutine alone has put and taken %d elements, so its memory is not being reused",
		r.subject.Structure, stretch*mostStretches)
}
