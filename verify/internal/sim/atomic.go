package sim

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/memory"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A word is an atomic variable during a step.
type word struct {
	hook.RawWord
	p unsafe.Pointer
}

func (w word) get() uint64 {
	if w.Size == 4 {
		return uint64(*(*uint32)(w.p))
	}
	return *(*uint64)(w.p)
}

func (w word) set(bits uint64) {
	if w.Size == 4 {
		*(*uint32)(w.p) = uint32(bits)
	} else {
		*(*uint64)(w.p) = bits
	}
}

// dataOf returns the second word of an interface.
func dataOf(value *any) unsafe.Pointer { return (*[2]unsafe.Pointer)(unsafe.Pointer(value))[1] }

func (engine) Atomic(raw hook.RawWord, op hook.AtomicOp, operand, expected uint64) (old uint64) {
	defer hook.Resume(hook.Suspend())
	x, s := enter(raw.Site)
	w := word{raw, dataOf(&raw.Typed)}
	l := x.Location(w.p)
	x.Await(s, l, sched.ForNothing)
	old = w.get()
	l.Value = old // plain code may have set it

	kind, stored := memory.Loads|memory.Stores, operand
	switch op {
	case hook.Load:
		kind = memory.Loads
	case hook.Store:
		kind = memory.Stores
	case hook.CompareAndSwap:
		if s > 0 {
			x.noteSwap(old == expected)
		}
		if old != expected {
			kind = memory.Loads
		}
	case hook.Add:
		stored = old + operand
	case hook.And:
		stored = old & operand
	case hook.Or:
		stored = old | operand
	}
	if x.Tracing() {
		x.traceAtomic(s, w, l, op, kind, stored)
	}
	x.OrderAtomic(s, l, uintptr(w.Size), kind)
	if kind == memory.Loads {
		x.Update(s, l, old)
		return old
	}
	x.save(w.p, uintptr(w.Size))
	w.set(stored)
	x.Update(s, l, w.get())
	x.CheckLinked(s, l)
	return old
}

type threadAt struct {
	thread   *sched.Thread
	location *sched.Location
}

func (x *Execution) traceAtomic(s Site, w word, l *sched.Location, op hook.AtomicOp, kind memory.AtomicKind, stored uint64) {
	at := threadAt{x.Current, l}
	switch {
	case op == hook.Load:
		x.loaded[at] = l.Changes
		x.TraceStep(s, x.showWord(w, l.Value))
		return
	case kind == memory.Loads:
		x.TraceStep(s, "fails: it holds "+x.showWord(w, l.Value))
		return
	}
	traced := x.TraceLength()
	x.TraceStep(s, x.showWord(w, l.Value)+" → "+x.showWord(w, stored))
	if op != hook.CompareAndSwap {
		return
	}
	changes, wasLoaded := x.loaded[at]
	delete(x.loaded, at)
	// A flag or a lock word is meant to come back to the same value.
	isLink := l.Value != 0 && (w.TagBits > 0 || reflect.TypeOf(w.Typed).Elem().Kind() > reflect.Complex128 || w.Size == 8)
	if wasLoaded && changes != l.Changes && isLink && s > 0 {
		x.MarkABA(traced)
	}
}

func (x *Execution) showWord(w word, bits uint64) string {
	switch w.TagBits {
	case hook.IsBool:
		return fmt.Sprint(bits != 0)
	case 0:
		value := reflect.New(reflect.TypeOf(w.Typed).Elem())
		word{w.RawWord, value.UnsafePointer()}.set(bits)
		return x.Show(value.Elem().Interface())
	}
	indexBits := 8*w.Size - w.TagBits
	if index := bits & (1<<indexBits - 1); index != 0 {
		return fmt.Sprintf("node#%d/%d", index, bits>>indexBits)
	}
	return fmt.Sprintf("nil/%d", bits>>indexBits)
}
