package sim

import (
	"reflect"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// An entry is a field of the structure that points to a node from the start, as a
// queue's head and tail do. Any call may find a node there, so it must never hold
// a retired one. A scheme's own pointers, which may, all start out nil.
type entry struct {
	address *uintptr
	name    string
}

func (x *Execution) findEntries(structure any) {
	v := reflect.ValueOf(structure)
	for v.Kind() == reflect.Pointer && v.Elem().Kind() == reflect.Pointer {
		v = v.Elem()
	}
	if x.nodes.count == 0 || v.Kind() != reflect.Pointer || v.Elem().Kind() != reflect.Struct {
		return
	}
	l := x.heap.layout(v.Type().Elem())
	for _, r := range l.references {
		at := (*uintptr)(unsafe.Add(v.UnsafePointer(), r.offset))
		if r.typ.Kind() == reflect.Pointer && x.nodes.find(*at) != nil {
			x.nodes.entries = append(x.nodes.entries, entry{at, r.field})
		}
	}
}

func (x *Execution) checkUnlinked(s Site, n *node) {
	for _, e := range x.nodes.entries {
		if *e.address == n.key {
			x.Fail(protocol.StillLinked, "%v retires %s at %v while the %s's %s still points to it", x.current, x.nodeName(n), s, x.subject.Structure, e.name)
		}
	}
}

// checkLinked follows an atomic write.
func (x *Execution) checkLinked(s Site, l *location) {
	for _, e := range x.nodes.entries {
		if uintptr(unsafe.Pointer(e.address)) != l.address {
			continue
		}
		if n := x.nodes.find(*e.address); n != nil && n.state != live {
			x.Fail(protocol.StillLinked, "%v points the %s's %s to %s at %v, though %v has given that node up", x.current, x.subject.Structure, e.name, x.nodeName(n), s, n.thread)
		}
	}
}
