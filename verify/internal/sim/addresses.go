package sim

import (
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/table"
)

// Addresses differ from run to run. So where their order or their bits matter, objects are numbered
// as they are first met.

// ObjectAt returns the start of the heap object that holds an address, or 0. Only the runtime
// knows, so a worker sets it.
var ObjectAt = func(uintptr) uintptr { return 0 }

// ranks numbers addresses.
type ranks struct{ table.Table[unsafe.Pointer] }

// lasting holds those met during initialization, which come first. It keeps their objects alive.
var lasting = func() *ranks {
	r := &ranks{}
	r.reset()
	return r
}()

func (r *ranks) reset() { r.Reset() }

// rankOf returns the number of an address, giving it one if it has none.
func rankOf(p unsafe.Pointer) int {
	rank := lasting.Rank(uintptr(p))
	if rank >= 0 {
		return rank
	}
	r, before := lasting, 0
	if running != nil {
		r, before = &running.ranks, lasting.Len()
	}
	kept, _ := r.Get(uintptr(p))
	*kept = p
	return before + r.Rank(uintptr(p))
}

// An object's number is its rank times a stride, above the heap. The stride is no power
// of two, so that objects fall in different shards.
const (
	firstNumber = 1 << 47
	stride      = 1<<28 + 41<<6
	isWide      = unsafe.Sizeof(uintptr(0)) == 8
)

func (engine) Number(p unsafe.Pointer) uintptr {
	defer hook.Resume(hook.Suspend())
	start := ObjectAt(uintptr(p))
	if start == 0 || !isWide || uintptr(p)-start >= stride {
		return uintptr(p)
	}
	offset := uintptr(p) - start
	return uintptr(firstNumber+uint64(rankOf(unsafe.Add(p, -offset)))*stride) + offset
}

func (engine) Pointer(number uintptr) uintptr {
	if uint64(number) < firstNumber {
		return number
	}
	rank, offset := int((uint64(number)-firstNumber)/stride), uintptr((uint64(number)-firstNumber)%stride)
	switch {
	case rank < lasting.Len():
		return uintptr(*lasting.All()[rank]) + offset
	case running != nil && rank-lasting.Len() < running.ranks.Len():
		return uintptr(*running.ranks.All()[rank-lasting.Len()]) + offset
	}
	return number
}
