package sim

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/concgen/concgen/verify/internal/hook"
)

// Arrange fixes the order of a range over a map. It tries four starting points in both directions,
// which for up to three entries is every order.
func (engine) Arrange(_ hook.Site, keys any) []int {
	defer hook.Resume(hook.Suspend())
	v := reflect.ValueOf(keys)
	order := make([]int, v.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return compare(v.Index(i), v.Index(j)) })
	x := running
	if x == nil {
		return order
	}
	const mostStarts = 4
	first := x.Deviate(min(len(order), mostStarts))
	order = slices.Concat(order[first:], order[:first])
	if len(order) > 2 && x.Deviate(2) == 1 {
		slices.Reverse(order)
	}
	return order
}

func (engine) Rank(key any) {
	defer hook.Resume(hook.Suspend())
	rankPointers(reflect.ValueOf(key))
}

func rankPointers(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Chan, reflect.UnsafePointer:
		rankOf(v.UnsafePointer())
	case reflect.Interface:
		rankPointers(v.Elem())
	case reflect.Array:
		for i := range v.Len() {
			rankPointers(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			rankPointers(v.Field(i))
		}
	}
}

// compare orders keys the same way in every run. Pointers go by when they were first used as keys.
func compare(a, b reflect.Value) int {
	if !a.IsValid() || !b.IsValid() {
		return cmp.Compare(a.Kind(), b.Kind())
	}
	if a.Type() != b.Type() {
		return cmp.Compare(a.Type().String(), b.Type().String())
	}
	order := 0
	switch kind := a.Kind(); {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case kind == reflect.Bool:
		return cmp.Compare(bit(a.Bool()), bit(b.Bool()))
	case kind == reflect.String:
		return cmp.Compare(a.String(), b.String())
	case kind == reflect.Interface:
		return compare(a.Elem(), b.Elem())
	case kind == reflect.Pointer || kind == reflect.Chan || kind == reflect.UnsafePointer:
		return cmp.Compare(rankOf(a.UnsafePointer()), rankOf(b.UnsafePointer()))
	case kind == reflect.Array:
		for i := 0; i < a.Len() && order == 0; i++ {
			order = compare(a.Index(i), b.Index(i))
		}
	case kind == reflect.Struct:
		for i := 0; i < a.NumField() && order == 0; i++ {
			order = compare(a.Field(i), b.Field(i))
		}
	}
	return order
}
