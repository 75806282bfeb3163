package sched

import (
	"unsafe"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// A Location is a variable that synchronizes: an atomic, a lock, a channel.
type Location struct {
	Address uintptr
	// Value sums up the state. A loop that finds it the same has seen nothing new.
	Value uint64
	// Changes counts the times that Value has changed.
	Changes int
	// Clock is what a thread acquires here.
	Clock VectorClock

	Holder  *Thread // of a lock
	HeldAt  protocol.Site
	Readers []*Thread
	// State is whatever else a stand-in keeps.
	State any

	// IsTimer marks a timer or its channel. A loop that makes a new one each
	// iteration is repeating itself all the same.
	IsTimer bool
	// IsCond marks a condition variable, whose sleepers may have lost a wake-up.
	IsCond bool

	History History
}

// A History is where a [Scheduler] notes the steps that the next one on a location
// may be dependent with.
type History struct{ Write, Reads uint64 }

// TimeAddress is that of the location that stands for the time of day.
var TimeAddress = unsafe.Pointer(new(byte))

//lint:ignore U1000 the assignment keeps the compiler from dropping the read
var nilTarget byte

// Location returns the one at p, which starts each run as a zero value.
func (x *Execution) Location(p unsafe.Pointer) *Location {
	if p == nil {
		nilTarget = *(*byte)(p) // so that the panic is the runtime's own
	}
	l, fresh := x.locations.Get(uintptr(p))
	if fresh {
		*l = Location{Address: uintptr(p), Clock: l.Clock[:0], Readers: l.Readers[:0]}
	}
	return l
}

// Update records the value that a step leaves in its location.
func (x *Execution) Update(s protocol.Site, l *Location, value uint64) {
	t := x.Current
	if l.IsTimer {
		l, value = x.Location(TimeAddress), 0
	}
	t.Observe(s, l.Address, value)
	if t.Watching {
		t.watch(watch{location: l, site: int32(s), was: l.Value, changes: value != l.Value})
	}
	if value != l.Value {
		l.Value = value
		l.Changes++
	}
}
