package sim

import (
	"reflect"
	"runtime/metrics"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/memory"
)

func (engine) Access(s hook.Site, p unsafe.Pointer, size uintptr, writes bool) {
	x := running
	if x.Work++; x.Work%workChecked == 0 {
		x.checkSize()
	}
	if !writes && x.Alone && !x.Current.Watching && !x.HasReclaimed() && !x.Tracing() {
		return
	}
	x.access(s, p, size, writes)
}

func (x *Execution) access(s hook.Site, p unsafe.Pointer, size uintptr, writes bool) {
	defer hook.Resume(hook.Suspend())
	site := x.LocateAccess(Site(s))
	if s < 0 {
		x.Current.Unseen++ // the library may keep state in the runtime, or in assembly
	}
	switch {
	case writes:
		x.save(p, size)
		x.Access(site, uintptr(p), size, memory.Writing, 0)
	case x.Current.Watching:
		x.Access(site, uintptr(p), size, memory.Reading, smallValue(p, size))
	default:
		x.Access(site, uintptr(p), size, memory.Reading, 0)
	}
}

const (
	workChecked = 1 << 20
	mostWork    = 1 << 30
	mostBytes   = 3 << 30
)

// checkSize ends a run that would take too long, or too much memory since nothing is collected.
func (x *Execution) checkSize() {
	defer hook.Resume(hook.Suspend())
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	if !x.Ending && (x.Work >= mostWork || sample[0].Value.Uint64() > mostBytes) {
		x.GiveUp("%v: one run computes or allocates too much to explore", x.Here())
	}
}

// smallValue returns the number at p, or 0 if it may be an address.
func smallValue(p unsafe.Pointer, size uintptr) int32 {
	const smallest, largest = -1 << 22, 1 << 22
	switch {
	case uintptr(p) < 4096:
	case size == 4 && smallest < *(*int32)(p) && *(*int32)(p) < largest:
		return *(*int32)(p)
	case size == 8 && smallest < *(*int64)(p) && *(*int64)(p) < largest:
		return int32(*(*int64)(p))
	}
	return 0
}

// save comes before each write, even as a run is unwound.
func (x *Execution) save(p unsafe.Pointer, size uintptr) {
	const mostSaved = 1 << 30
	x.undo.Save(p, size)
	if x.undo.Size() > mostSaved && !x.Ending {
		x.GiveUp("%v: one run writes to too much memory to explore", x.Here())
	}
}

func (engine) PutOffWrite(s hook.Site, p unsafe.Pointer, size uintptr) {
	defer hook.Resume(hook.Suspend())
	x := running
	x.save(p, size)
	x.PutOffWrite(x.LocateAccess(Site(s)), uintptr(p), size)
}

func (engine) Commit(count int) {
	defer hook.Resume(hook.Suspend())
	running.CommitWrites(count)
}

func (engine) WriteMap(s hook.Site, m any, isPutOff bool) {
	defer hook.Resume(hook.Suspend())
	x, v := running, reflect.ValueOf(m)
	x.undo.SaveMap(v)
	if isPutOff {
		x.PutOffWrite(x.LocateAccess(Site(s)), v.Pointer(), 1)
	} else {
		x.Access(x.LocateAccess(Site(s)), v.Pointer(), 1, memory.Writing, 0)
	}
}

func (engine) IsAlone() bool { return running.Alone && !running.HasReclaimed() }
