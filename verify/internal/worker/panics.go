package worker

import (
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A call that panics must change nothing. So it gets no record, and any effect that it has makes
// the other calls' history wrong.

// deliberate is what a function panics with.
type deliberate struct{}

// provokePanic makes the call with which the first goroutine begins, given its first operation.
func (r *runner) provokePanic(first model.Operation) {
	// The calls go through a client that records nothing.
	c := *r.clients[0]
	c.Do = func(op model.Operation) model.Operation { return invoke(&c, op) }
	if r.Rules.Weight != nil {
		r.giveBackWrongly(&c, first)
		return
	}
	c.Call.Visit = func(int, int) bool { panic(deliberate{}) }
	claim := r.claims[first.Kind].Claim
	claim.Name = "panicking " + claim.Name
	_, value := r.callToPanic(&claim, func() { c.Play(r.Rules, first, false) })
	if value != (deliberate{}) {
		r.x.Fail(protocol.MishandledPanic, "%s's %s panics with %v, and not with what its function did", protocol.ThreadName(sim.ThreadID()), claim.Name, value)
	}
}

// giveBackWrongly is for a numbered participant that holds nothing. Few of the writes that it could
// make would show in a short history, so none is allowed.
func (r *runner) giveBackWrongly(c *model.Client, move model.Operation) {
	weight, giving := r.Rules.Weight(move, r.size)
	claim := protocol.Claim{Name: "wrong " + giving, Progress: protocol.WaitFree}
	call, _ := r.callToPanic(&claim, func() { invoke(c, model.Operation{Kind: giving, Value: weight}) })
	if call.WroteAt != 0 {
		r.x.Fail(protocol.MishandledPanic, "%s's %s writes at %v before it panics", protocol.ThreadName(sim.ThreadID()), claim.Name, call.WroteAt)
	}
}

// callToPanic runs body as a call, and returns what it panics with. It fails the run if there is no panic.
func (r *runner) callToPanic(claim *protocol.Claim, body func()) (*sched.Call, any) {
	call := &sched.Call{Claim: claim, Label: claim.Name}
	r.x.Enter(call)
	value := recovered(body)
	r.x.Leave() // which goes on unwinding, if the panic was the end of the run
	if value == nil {
		r.x.ShowResult("")
		r.x.Fail(protocol.MishandledPanic, "%s's %s returns, where it should panic", protocol.ThreadName(sim.ThreadID()), claim.Name)
	}
	r.x.ShowResult("by panicking")
	return call, value
}

func recovered(body func()) (value any) {
	defer func() { value = recover() }()
	body()
	return nil
}
