package heap

import (
	"reflect"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/sim/table"
)

// OnStack reports whether an address is in the calling goroutine's stack. Only the runtime knows,
// so a worker sets it.
var OnStack = func(uintptr) bool { return false }

// An UndoLog holds what each write of a run has replaced, so that the next run starts from the same
// state. It need not know which objects are older than the run. It keeps pointers as bytes, so the
// collector must not run between the first Save and Undo.
type UndoLog struct {
	entries []undoEntry
	bytes   []byte
	maps    []savedMap
	// saved holds the maps that have been, and in a long run the sizes saved at each address.
	saved table.Table[uintptr]
}

type undoEntry struct {
	p    unsafe.Pointer
	size uintptr
	// word is the old value, if it fits. Otherwise that is in bytes.
	word uint64
}

type savedMap struct {
	live    reflect.Value
	entries []reflect.Value // keys and values by turns
}

// shortLog is how many entries are cheaper to repeat than to look for.
const shortLog = 4096

// NewUndoLog returns an empty one.
func NewUndoLog() *UndoLog {
	u := &UndoLog{}
	u.saved.Reset()
	return u
}

// Size returns about how many bytes it takes.
func (u *UndoLog) Size() int { return len(u.bytes) + 64*len(u.entries) }

// Save comes before a write.
func (u *UndoLog) Save(p unsafe.Pointer, size uintptr) {
	// Code can hide a pointer from escape analysis, and a stack may be gone by the end of the run.
	if uintptr(p) < smallestAddress || OnStack(uintptr(p)) {
		return
	}
	if len(u.entries) > shortLog {
		saved, fresh := u.saved.Get(uintptr(p))
		if !fresh && *saved >= size {
			return
		}
		*saved = size
	}
	entry := undoEntry{p: p, size: size}
	switch size {
	case 8:
		entry.word = *(*uint64)(p)
	case 4:
		entry.word = uint64(*(*uint32)(p))
	default:
		u.bytes = append(u.bytes, unsafe.Slice((*byte)(p), size)...)
	}
	u.entries = append(u.entries, entry)
}

// smallestAddress leaves out a write through nil, which is about to panic.
const smallestAddress = 4096

// SaveMap comes before a write to a map.
func (u *UndoLog) SaveMap(m reflect.Value) {
	if _, fresh := u.saved.Get(m.Pointer()); !fresh || m.IsNil() {
		return
	}
	saved := savedMap{live: m}
	if m.Len() > 0 {
		for entry := m.MapRange(); entry.Next(); {
			saved.entries = append(saved.entries, entry.Key(), entry.Value())
		}
	}
	u.maps = append(u.maps, saved)
}

// Undo puts everything back, and empties the log.
func (u *UndoLog) Undo() {
	for i := len(u.entries) - 1; i >= 0; i-- {
		switch e := u.entries[i]; e.size {
		case 8:
			*(*uint64)(e.p) = e.word
		case 4:
			*(*uint32)(e.p) = uint32(e.word)
		default:
			kept := len(u.bytes) - int(e.size)
			copy(unsafe.Slice((*byte)(e.p), e.size), u.bytes[kept:])
			u.bytes = u.bytes[:kept]
		}
	}
	for _, m := range u.maps {
		m.live.Clear()
		for i := 0; i < len(m.entries); i += 2 {
			m.live.SetMapIndex(m.entries[i], m.entries[i+1])
		}
	}
	clear(u.entries)
	clear(u.maps)
	u.entries, u.maps = u.entries[:0], u.maps[:0]
	u.saved.Reset()
}
