package sim

import (
	"reflect"
	"slices"
	"strings"
	"unsafe"
)

// A heapWalker visits the objects that a pointer leads to.
type heapWalker struct {
	packages map[string]bool
	layouts  map[reflect.Type]*layout
	visited  table[[]extent]
	visit    func(p unsafe.Pointer, t reflect.Type, count int)
	// blind reports that the walk met something that it cannot see into.
	blind bool
}

// An extent is one way in which an address has been visited.
type extent struct {
	layout *layout
	count  int
}

// A layout lists where a type's references are.
type layout struct {
	typ        reflect.Type
	references []reference
}

type reference struct {
	offset uintptr
	typ    reflect.Type
	field  string  // the name of the field that it is, or is in
	target *layout // found on first use, since types may be recursive
}

func (w *heapWalker) init(packages []string) {
	w.layouts = map[reflect.Type]*layout{}
	w.packages = map[string]bool{"": true, "main": true, "sync/atomic": true, ownPackage: true}
	for _, path := range slices.Concat(packages, stateful) {
		w.packages[path] = true
	}
}

func (w *heapWalker) layout(t reflect.Type) *layout {
	l := w.layouts[t]
	if l == nil {
		l = &layout{t, w.references(t)}
		w.layouts[t] = l
	}
	return l
}

func (w *heapWalker) references(t reflect.Type) (found []reference) {
	include := func(part reflect.Type, offset uintptr, field string) {
		for _, r := range w.layout(part).references {
			found = append(found, reference{offset: offset + r.offset, typ: r.typ, field: field})
		}
	}
	switch kind := t.Kind(); {
	case kind == reflect.Struct && t.PkgPath() == "sync/atomic" && strings.HasPrefix(t.Name(), "Pointer["):
		return []reference{{typ: t.Field(0).Type.Elem()}} // a [0]*T comes first
	case kind == reflect.Struct && w.packages[t.PkgPath()]:
		for i := range t.NumField() {
			include(t.Field(i).Type, t.Field(i).Offset, t.Field(i).Name)
		}
	case kind == reflect.Array:
		for i := 0; i < t.Len() && len(w.layout(t.Elem()).references) > 0; i++ {
			include(t.Elem(), uintptr(i)*t.Elem().Size(), "")
		}
	case kind > reflect.Array && kind != reflect.String && kind != reflect.Struct:
		return []reference{{typ: t}}
	}
	return found
}

// walk calls visit for each array of objects, and for each map with a count of 0.
func (w *heapWalker) walk(roots []any, visit func(p unsafe.Pointer, t reflect.Type, count int)) {
	w.visited.reset()
	w.visit, w.blind = visit, false
	for _, root := range roots {
		w.walkValue(reflect.ValueOf(root))
	}
}

func (w *heapWalker) walkValue(v reflect.Value) {
	if v.Kind() == reflect.Pointer {
		w.walkObjects(v.UnsafePointer(), w.layout(v.Type().Elem()), 1)
	} else if v.IsValid() {
		copied := reflect.New(v.Type())
		copied.Elem().Set(v)
		w.walkReferences(copied.UnsafePointer(), w.layout(v.Type()))
	}
}

func (w *heapWalker) isNew(p unsafe.Pointer, e extent) bool {
	seen, fresh := w.visited.get(uintptr(p))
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

func (w *heapWalker) walkObjects(p unsafe.Pointer, l *layout, count int) {
	if p == nil || count == 0 || !w.isNew(p, extent{l, count}) {
		return
	}
	w.visit(p, l.typ, count)
	for i := 0; i < count && len(l.references) > 0; i++ {
		w.walkReferences(unsafe.Add(p, uintptr(i)*l.typ.Size()), l)
	}
}

func (w *heapWalker) walkReferences(base unsafe.Pointer, l *layout) {
	for i := range l.references {
		r := &l.references[i]
		at := unsafe.Add(base, r.offset)
		p := *(*unsafe.Pointer)(at)
		if p == nil {
			continue
		}
		switch kind := r.typ.Kind(); kind {
		case reflect.Pointer, reflect.Slice:
			if r.target == nil {
				r.target = w.layout(r.typ.Elem())
			}
			count := 1
			if kind == reflect.Slice {
				count = cap(*(*[]byte)(at))
			}
			w.walkObjects(p, r.target, count)
		case reflect.Interface:
			w.walkValue(reflect.NewAt(r.typ, at).Elem().Elem())
		case reflect.Map:
			if w.isNew(p, extent{}) {
				w.visit(p, r.typ, 0)
				for entry := reflect.NewAt(r.typ, at).Elem().MapRange(); entry.Next(); {
					w.walkValue(entry.Key())
					w.walkValue(entry.Value())
				}
			}
		default:
			w.blind = true
		}
	}
}
