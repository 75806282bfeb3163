// Package heap walks the objects that a pointer leads to, and undoes a run's writes.
package heap

import (
	"reflect"
	"strings"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/sim/table"
)

// A Walker visits the objects that a pointer leads to.
type Walker struct {
	packages map[string]bool
	layouts  map[reflect.Type]*layout
	visited  table.Table[[]extent]
	visit    func(p unsafe.Pointer, t reflect.Type, count int)
	// incomplete reports that the walk met something that it cannot see into.
	incomplete bool
}

// An extent is one way in which an address has been visited.
type extent struct {
	layout *layout
	count  int
}

// A layout lists where a type's references are.
type layout struct {
	typ        reflect.Type
	references []Reference
}

// A Reference is a part of a value that leads to other memory.
type Reference struct {
	Offset uintptr
	Type   reflect.Type
	Field  string  // the name of the field that it is, or is in
	target *layout // found on first use, since types may be recursive
}

// NewWalker returns a walker that looks into the structs of the given packages only.
func NewWalker(packages []string) *Walker {
	w := &Walker{layouts: map[reflect.Type]*layout{}, packages: map[string]bool{"": true, "main": true, "sync/atomic": true}}
	for _, path := range packages {
		w.packages[path] = true
	}
	return w
}

// References returns those that a value of type t holds.
func (w *Walker) References(t reflect.Type) []Reference { return w.layout(t).references }

func (w *Walker) layout(t reflect.Type) *layout {
	l := w.layouts[t]
	if l == nil {
		l = &layout{t, w.findReferences(t)}
		w.layouts[t] = l
	}
	return l
}

func (w *Walker) findReferences(t reflect.Type) (found []Reference) {
	include := func(part reflect.Type, offset uintptr, field string) {
		for _, r := range w.layout(part).references {
			found = append(found, Reference{Offset: offset + r.Offset, Type: r.Type, Field: field})
		}
	}
	switch kind := t.Kind(); {
	case kind == reflect.Struct && t.PkgPath() == "sync/atomic" && strings.HasPrefix(t.Name(), "Pointer["):
		return []Reference{{Type: t.Field(0).Type.Elem()}} // a [0]*T comes first
	case kind == reflect.Struct && w.packages[t.PkgPath()]:
		for i := range t.NumField() {
			include(t.Field(i).Type, t.Field(i).Offset, t.Field(i).Name)
		}
	case kind == reflect.Array:
		for i := 0; i < t.Len() && len(w.layout(t.Elem()).references) > 0; i++ {
			include(t.Elem(), uintptr(i)*t.Elem().Size(), "")
		}
	case kind > reflect.Array && kind != reflect.String && kind != reflect.Struct:
		return []Reference{{Type: t}}
	}
	return found
}

// Walk calls visit for each array of objects, and for each map with a count of 0.
// It reports whether it could see into everything that it met.
func (w *Walker) Walk(roots []any, visit func(p unsafe.Pointer, t reflect.Type, count int)) (complete bool) {
	w.visited.Reset()
	w.visit, w.incomplete = visit, false
	for _, root := range roots {
		w.walkValue(reflect.ValueOf(root))
	}
	return !w.incomplete
}

func (w *Walker) walkValue(v reflect.Value) {
	if v.Kind() == reflect.Pointer {
		w.walkObjects(v.UnsafePointer(), w.layout(v.Type().Elem()), 1)
	} else if v.IsValid() {
		copied := reflect.New(v.Type())
		copied.Elem().Set(v)
		w.walkReferences(copied.UnsafePointer(), w.layout(v.Type()))
	}
}

func (w *Walker) isNew(p unsafe.Pointer, e extent) bool {
	seen, fresh := w.visited.Get(uintptr(p))
	if fresh {
		*seen = (*seen)[:0]
	}
	for _, earlier := range *seen {
		if earlier == e {
			return false
		}
	}
	*seen = append(*seen, e)
	return true
}

func (w *Walker) walkObjects(p unsafe.Pointer, l *layout, count int) {
	if p == nil || count == 0 || !w.isNew(p, extent{l, count}) {
		return
	}
	w.visit(p, l.typ, count)
	for i := 0; i < count && len(l.references) > 0; i++ {
		w.walkReferences(unsafe.Add(p, uintptr(i)*l.typ.Size()), l)
	}
}

func (w *Walker) walkReferences(base unsafe.Pointer, l *layout) {
	for i := range l.references {
		r := &l.references[i]
		at := unsafe.Add(base, r.Offset)
		p := *(*unsafe.Pointer)(at)
		if p == nil {
			continue
		}
		switch kind := r.Type.Kind(); kind {
		case reflect.Pointer, reflect.Slice:
			if r.target == nil {
				r.target = w.layout(r.Type.Elem())
			}
			count := 1
			if kind == reflect.Slice {
				count = cap(*(*[]byte)(at))
			}
			w.walkObjects(p, r.target, count)
		case reflect.Interface:
			w.walkValue(reflect.NewAt(r.Type, at).Elem().Elem())
		case reflect.Map:
			if w.isNew(p, extent{}) {
				w.visit(p, r.Type, 0)
				for entry := reflect.NewAt(r.Type, at).Elem().MapRange(); entry.Next(); {
					w.walkValue(entry.Key())
					w.walkValue(entry.Value())
				}
			}
		default:
			w.incomplete = true
		}
	}
}
