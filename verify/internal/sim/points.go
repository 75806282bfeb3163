package sim

import (
	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A CallSite is a [Site] whose methods report the annotation there.
type CallSite Site

// currentCall returns nil outside a call.
func currentCall() (*Execution, *sched.Call) {
	if x := running; x != nil && !x.Ending {
		return x, x.Current.Call
	}
	return nil, nil
}

// Point reports that a linearization point holds.
func (at CallSite) Point(outcome string) {
	defer hook.Resume(hook.Suspend())
	if x, call := currentCall(); call != nil {
		call.Point = x.NewPoint(Site(at), outcome)
		x.notePoint(Site(at), "linearization point: ", outcome)
	}
}

// Tentative reports that a point that needs confirming was passed, and whether
// its condition held.
func (at CallSite) Tentative(outcome string, holds bool) {
	defer hook.Resume(hook.Suspend())
	x, call := currentCall()
	if call == nil {
		return
	}
	if holds {
		call.Tentative = x.NewPoint(Site(at), outcome)
		x.notePoint(Site(at), "tentative point: ", outcome)
	} else if call.Tentative.Site == Site(at) {
		call.Tentative = sched.Point{}
	}
}

// Confirm makes a tentative point count.
func (at CallSite) Confirm(outcome string) {
	if _, call := currentCall(); call != nil && call.Tentative.Outcome == outcome && call.Tentative.Stamp > call.Point.Stamp {
		call.Point = call.Tentative
	}
}

// Announce gives the current call a token by which helpers name it.
func (at CallSite) Announce(token any) {
	if _, call := currentCall(); call != nil {
		call.Token = token
	}
}

// PointFor reports that a point holds for the call that announced token.
func (at CallSite) PointFor(outcome string, token any) {
	defer hook.Resume(hook.Suspend())
	x, _ := currentCall()
	if x == nil {
		return
	}
	// Whether the other call is still in progress depends on the schedule.
	x.Affect(sched.DependsOnAll)
	for _, t := range x.Threads {
		if t.Call != nil && t.Call.Token == token {
			t.Call.Point = x.NewPoint(Site(at), outcome)
			x.notePoint(Site(at), "linearization point of "+t.String()+": ", outcome)
		}
	}
}

func (x *Execution) notePoint(s Site, what, outcome string) {
	if x.Tracing() {
		x.Note(s, what+outcome)
	}
}

// ForgetSwap forgets the last compare-and-swap, before a statement that may skip its own.
func ForgetSwap() {
	if x := running; x != nil {
		x.Current.Swap = sched.NoSwap
	}
}

// Swapped reports whether the current goroutine's last compare-and-swap succeeded.
func Swapped() bool { return running != nil && running.Current.Swap == sched.SwapSucceeded }

// SwapFailed reports whether it failed.
func SwapFailed() bool { return running != nil && running.Current.Swap == sched.SwapFailed }

func (x *Execution) noteSwap(swapped bool) {
	x.Current.Swap = sched.SwapFailed + sched.SwapResult(bit(swapped))
}
