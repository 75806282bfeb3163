package sim

import (
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/memory"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// The real methods of atomic.Value pin their goroutine, so they cannot be stopped part of the way.
// Each runs whole as one step, and so panics when it should. But CompareAndSwap compares values and
// then swaps pointers, and fails if an equal value has been stored in between. That takes two steps.

// A valueCall is one whose real method is running.
type valueCall struct {
	site     Site
	p        *any
	location *sched.Location
	op       hook.AtomicOp
	swaps    bool
}

func (engine) BeginValue(s hook.Site, p *any, op hook.AtomicOp, expected any) (proceeds bool) {
	was := hook.Suspend()
	defer func() {
		if !proceeds {
			hook.Resume(was)
		}
	}()
	x, site := enter(s)
	call := valueCall{site: site, p: p, location: x.Location(unsafe.Pointer(p)), op: op}
	x.Await(site, call.location, sched.ForNothing)
	call.swaps = op == hook.CompareAndSwap && *p == expected
	if call.swaps && *p != nil {
		compared := dataOf(p)
		x.finishValue(call, memory.Loads, "")
		x.Await(site, call.location, sched.ForNothing)
		if dataOf(p) != compared {
			x.noteSwap(false)
			x.finishValue(call, memory.Loads, "fails: it has been stored to, and holds ")
			return false
		}
	}
	x.save(unsafe.Pointer(p), unsafe.Sizeof(*p))
	x.value = call
	return true
}

func (engine) EndValue() {
	defer hook.Resume(hook.Running)
	x := running
	call, kind := x.value, memory.Loads|memory.Stores
	switch {
	case call.op == hook.Store:
		kind = memory.Stores
	case call.op == hook.Load, call.op == hook.CompareAndSwap && !call.swaps:
		kind = memory.Loads
	}
	if call.op == hook.CompareAndSwap && call.site > 0 {
		x.noteSwap(call.swaps)
	}
	x.finishValue(call, kind, "")
}

func (x *Execution) finishValue(call valueCall, kind memory.AtomicKind, remark string) {
	l := call.location
	x.OrderAtomic(call.site, l, unsafe.Sizeof(*call.p), kind)
	x.Update(call.site, l, l.Value+uint64(bit(kind != memory.Loads)))
	if x.Tracing() {
		x.TraceStep(call.site, remark+x.Show(*call.p))
	}
}
