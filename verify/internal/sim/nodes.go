package sim

import (
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/memory"
)

// NodeAt names a node whose header, if it has one, is at the given offset.
func NodeAt[N any](p *N, headerOffset, headerSize uintptr) memory.NodeRef {
	return memory.NodeAt(escape(unsafe.Pointer(p)), unsafe.Sizeof(*p), headerOffset, headerSize)
}

// NodeNumber names a node by a number whose top bits may be a tag.
func NodeNumber[I ~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64](number I, tagBits uint) memory.NodeRef {
	if unsafe.Sizeof(number) < 8 {
		tagBits = 0
	}
	index := uintptr(uint64(number) << tagBits >> tagBits)
	if index == 0 {
		return memory.NodeRef{} // it may mean no node
	}
	return memory.NodeIndex(index)
}

// EnterScheme comes first in a function that allocates or reclaims, which may
// touch free nodes.
func EnterScheme() {
	if x := running; x != nil {
		x.EnterScheme()
	}
}

// LeaveScheme comes last.
func LeaveScheme() {
	if x := running; x != nil {
		x.LeaveScheme()
	}
}

func isTracked(ref memory.NodeRef) bool { return running != nil && !running.Ending && !ref.IsNil() }

// Allocated reports the node that an allocate function returns.
func (at CallSite) Allocated(ref memory.NodeRef) {
	defer hook.Resume(hook.Suspend())
	if isTracked(ref) {
		running.Allocated(Site(at), ref)
	}
}

// Retired reports the argument of a retire function.
func (at CallSite) Retired(ref memory.NodeRef) {
	defer hook.Resume(hook.Suspend())
	if isTracked(ref) {
		running.Retired(Site(at), ref)
	}
}

// Reclaimed reports the argument of a reclaim function.
func (at CallSite) Reclaimed(ref memory.NodeRef) {
	defer hook.Resume(hook.Suspend())
	if isTracked(ref) {
		running.Reclaimed(Site(at), ref)
	}
}

// keepOnHeap is never set. Assigning to escaped under it moves nodes off the stack, where two of
// them could share an address.
var (
	keepOnHeap bool
	//lint:ignore U1000 only the assignment matters
	escaped unsafe.Pointer
)

func escape(p unsafe.Pointer) uintptr {
	if keepOnHeap {
		escaped = p
	}
	return uintptr(p)
}
