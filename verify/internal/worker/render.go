package worker

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// deepestValue is how many pointers are followed, which also ends a cycle.
const deepestValue = 6

// render words a result so that equal values, and only those, read the same. Pointers are
// followed, and an error is its message.
func render(v reflect.Value, depth int) string {
	if !v.IsValid() {
		return "nil"
	}
	switch kind := v.Kind(); {
	case slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Interface, reflect.Func, reflect.Chan}, kind) && v.IsNil():
		return "nil"
	case depth > deepestValue:
		return "…"
	case v.CanInterface() && v.Type().Implements(errorType):
		return "error(" + strconv.Quote(v.Interface().(error).Error()) + ")"
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return fmt.Sprint(v.Float())
	case v.CanComplex():
		return fmt.Sprint(v.Complex())
	case kind == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case kind == reflect.String:
		return strconv.Quote(v.String())
	case kind == reflect.Interface:
		return render(v.Elem(), depth)
	case kind == reflect.Pointer:
		return "&" + render(v.Elem(), depth+1)
	case kind == reflect.Slice, kind == reflect.Array:
		return "[" + renderEach(v.Len(), v.Index, depth+1) + "]"
	case kind == reflect.Map:
		var entries []string
		for entry := v.MapRange(); entry.Next(); {
			entries = append(entries, render(entry.Key(), depth+1)+": "+render(entry.Value(), depth+1))
		}
		slices.Sort(entries)
		return "{" + strings.Join(entries, ", ") + "}"
	case kind == reflect.Struct && v.Type().PkgPath() != "sync" && v.Type().String() != "time.Location":
		return "{" + renderEach(v.NumField(), v.Field, depth) + "}"
	}
	return v.Kind().String() // a lock, a function or a channel has no value to compare
}

var errorType = reflect.TypeFor[error]()

func renderEach(count int, part func(int) reflect.Value, depth int) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = render(part(i), depth)
	}
	return strings.Join(parts, " ")
}
