package sim

import (
	"reflect"
	"strings"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/memory"
)

// When an interface holds a pointer and the method has a value receiver, a wrapper that the compiler
// writes copies the value. No source shows that read, so it is reported at the call.

// A receiverCopy says where the value is: follow the pointers at some offsets, and then read.
type receiverCopy struct {
	pointers     []uintptr
	offset, size uintptr
}

type methodOf struct {
	typ  reflect.Type
	name string
}

var (
	receiverCopies = map[methodOf]*receiverCopy{}
	// declared holds each method, those of interfaces too, as "path.T.M" or "path.*T.M".
	declared map[string]bool
)

func (engine) Dispatch(s hook.Site, receiver any, method string) {
	x := running
	if x.Alone || receiver == nil {
		return
	}
	defer hook.Resume(hook.Suspend())
	t := reflect.TypeOf(receiver)
	if t.Kind() != reflect.Pointer {
		return
	}
	c, known := receiverCopies[methodOf{t, method}]
	if !known {
		c = findCopy(t.Elem(), method)
		receiverCopies[methodOf{t, method}] = c
	}
	if c == nil {
		return
	}
	p, site := reflect.ValueOf(receiver).UnsafePointer(), x.LocateAccess(Site(s))
	for _, offset := range c.pointers {
		if p == nil {
			return
		}
		x.Access(site, uintptr(p)+offset, unsafe.Sizeof(p), memory.Reading, 0)
		p = *(*unsafe.Pointer)(unsafe.Add(p, offset))
	}
	if p != nil {
		x.Access(site, uintptr(p)+c.offset, c.size, memory.Reading, 0)
	}
}

// findCopy searches embedded fields breadth first, as Go does. It returns nil if nothing is read.
func findCopy(t reflect.Type, method string) *receiverCopy {
	type candidate struct {
		typ reflect.Type
		receiverCopy
	}
	const mostCandidates = 256 // types may embed each other
	queue := []candidate{{typ: t}}
	for i := 0; i < min(len(queue), mostCandidates); i++ {
		c := queue[i]
		name, _, _ := strings.Cut(c.typ.Name(), "[")
		switch {
		case isDeclared(c.typ.PkgPath() + "." + name + "." + method):
			c.size = c.typ.Size()
			return &c.receiverCopy
		case isDeclared(c.typ.PkgPath() + ".*" + name + "." + method):
			if len(c.pointers) == 0 {
				return nil
			}
			return &c.receiverCopy
		case c.typ.Kind() != reflect.Struct:
			continue
		}
		for j := range c.typ.NumField() {
			field := c.typ.Field(j)
			inner := candidate{field.Type, receiverCopy{pointers: c.pointers, offset: c.offset + field.Offset}}
			if field.Type.Kind() == reflect.Pointer {
				inner = candidate{field.Type.Elem(), receiverCopy{pointers: append(c.pointers[:len(c.pointers):len(c.pointers)], inner.offset)}}
			}
			if field.Anonymous {
				queue = append(queue, inner)
			}
		}
	}
	return nil
}

func isDeclared(method string) bool {
	if declared == nil {
		declared = map[string]bool{}
		for _, line := range hook.Declared {
			words := strings.Fields(line)
			for _, word := range words[1:] {
				declared[words[0]+"."+word] = true
			}
		}
	}
	return declared[method]
}
