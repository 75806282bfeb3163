// Package specimen makes distinct values of any type, and tells them apart.
//
// It is copied into users' tests, so it keeps to the rules in the documentation
// of package stress.
package specimen

import (
	"hash/maphash"
	"reflect"
	"slices"
	"unsafe"
)

// memoryBudget is roughly how many bytes of elements a test holds in one place.
const memoryBudget = 8 << 20

// withinBudget scales n down for things of the given size.
func withinBudget(n int, size uintptr) int { return Limited(n, 16+int(memoryBudget/(size+1))) }

func Fitting[T interface{}](n int) int { return withinBudget(n, reflect.TypeFor[T]().Size()) }

// Table numbers distinct elements, whether or not Go can compare them.
type Table[T interface{}] struct {
	Values  []T
	Leaves  []LeafRun
	numbers map[uint64]int // by hash; a collision only costs the table an element
	hash    maphash.Hash
}

// Tabulate gathers up to want elements from source, or derives them if it is nil.
func Tabulate[T interface{}](want int, source func(int) T) *Table[T] {
	table := &Table[T]{Leaves: AppendLeaves(nil, reflect.TypeFor[T](), 0), numbers: map[uint64]int{}}
	size := reflect.TypeFor[T]().Size()
	for _, leaf := range table.Leaves {
		if kind := leaf.typ.Kind(); kind == reflect.Pointer || kind == reflect.Slice {
			size += leaf.typ.Elem().Size()
		}
	}
	if source == nil {
		source = func(n int) T { return Derive[T](table.Leaves, n) }
	}
	for n := range withinBudget(want, size) {
		value := source(n)
		if table.Identify(&value) < 0 {
			table.numbers[table.hash.Sum64()] = len(table.Values)
			table.Values = append(table.Values, value)
		}
	}
	return table
}

// Sorted returns a table of the elements in order, less those that compare as equal. A nil
// compare leaves it as it is.
func (e *Table[T]) Sorted(compare func(T, T) int) *Table[T] {
	if compare == nil {
		return e
	}
	slices.SortStableFunc(e.Values, compare)
	distinct := slices.CompactFunc(e.Values, func(a, b T) bool { return compare(a, b) == 0 })
	return Tabulate(len(distinct), func(n int) T { return distinct[n] })
}

// Identify returns the number of an element, or -1 if it is not in the table.
func (e *Table[T]) Identify(value *T) int {
	e.hash.Reset()
	hashLeaves(&e.hash, e.Leaves, unsafe.Pointer(value))
	if number, ok := e.numbers[e.hash.Sum64()]; ok {
		return number
	}
	return -1
}

// hashLeaves writes the shallow identity of the value at base: strings by
// content, interfaces by dynamic type and value, and all else by its bits.
func hashLeaves(hash *maphash.Hash, leaves []LeafRun, base unsafe.Pointer) {
	for _, leaf := range leaves {
		start, size, kind := unsafe.Add(base, leaf.offset), leaf.typ.Size(), leaf.typ.Kind()
		if kind != reflect.String && kind != reflect.Slice && kind != reflect.Interface {
			hash.Write(unsafe.Slice((*byte)(start), size*uintptr(leaf.count)))
			continue
		}
		for i := range uintptr(leaf.count) {
			switch v := reflect.NewAt(leaf.typ, unsafe.Add(start, i*size)).Elem(); {
			case kind == reflect.String:
				maphash.WriteComparable(hash, v.Len())
				hash.WriteString(v.String())
			case kind == reflect.Slice:
				maphash.WriteComparable(hash, [2]uintptr{v.Pointer(), uintptr(v.Len())})
			case v.IsNil():
				hash.WriteByte(0)
			default:
				typ := v.Elem().Type()
				unboxed := reflect.New(typ)
				unboxed.Elem().Set(v.Elem())
				maphash.WriteComparable(hash, reflect.ValueOf(typ).Pointer())
				hashLeaves(hash, AppendLeaves(nil, typ, 0), unboxed.UnsafePointer())
			}
		}
	}
}

// Limited is n, or limit if that is less. A limit of 0 is none.
func Limited(n, limit int) int {
	if 0 < limit && limit < n {
		return limit
	}
	return n
}
