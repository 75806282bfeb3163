// Package harness is the body of a worker: it runs scenarios on the code under
// test, and judges their histories.
//
// Like package sim it is copied beside that code, under the same rules.
package harness

import (
	"bytes"
	"reflect"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/play"
	"github.com/concgen/concgen/verify/internal/specimen"
)

// Methods holds whichever operations the code under test has. The driver that
// fills it in spells out the same struct type, so that it need import nothing.
// For the same reason, a context is passed as any.
type Methods[K, V any] = struct {
	Put                   func(V) bool
	Take                  func() (V, bool)
	Add, Remove, Contains func(K) bool
	Load, LoadAndDelete   func(K) (V, bool)
	LoadOrStore, Swap     func(K, V) (V, bool)
	Store                 func(K, V)
	Delete                func(K)
	CompareAndSwap        func(K, V, V) bool
	CompareAndDelete      func(K, V) bool
	Compute               func(K, func(V, bool) (V, int)) (V, bool)
	Clear                 func()
	All                   func(func(K, V) bool)
	Steal                 func() (V, bool)
	PutBatch, TakeBatch   func([]V) int
	Send                  func(any, V) error
	Receive               func(any) (V, error)
	TrySend               func(V) (bool, error)
	Close                 func()
}

// A Driver reaches the code under test.
type Driver[K, V any] struct {
	// New makes a structure. handle is nil if it has no handles.
	// Zero is the same for a zero value, and is nil unless that is ready to use.
	New, Zero func(capacity int) (structure any, shared Methods[K, V], handle func() (Methods[K, V], func()))
	// NewTool and ZeroTool take their places for a structure that is no collection. An object's
	// results are the keys.
	NewTool, ZeroTool func(play.Setting[V]) (structure any, calls play.MethodCalls[V, K])
	// Keys and Values give distinct ones. Either may be nil.
	Keys   func(int) K
	Values func(int) V
	// Compare is the order in which All must yield keys. It may be nil.
	Compare func(K, K) int
}

// elements stand for the numbers from 1 up. If there are too few, they repeat.
type elements[T any] struct {
	*specimen.Table[T]
	scratch T
}

// newElements numbers them in order, if compare is not nil.
func newElements[T any](count int, source func(int) T, compare func(T, T) int) *elements[T] {
	if v := reflect.ValueOf(new(T)).Elem(); source == nil && (v.CanInt() || v.CanUint()) {
		// Then a value in a trace is the number in the scenario.
		source = func(n int) T { return reflect.ValueOf(n + 1).Convert(v.Type()).Interface().(T) }
	}
	return &elements[T]{Table: specimen.Tabulate(count, source).Sorted(compare)}
}

// canonical returns the lowest number that stands for the same element as n.
func (e *elements[T]) canonical(n int) int { return (max(n, 1)-1)%len(e.Values) + 1 }

func (e *elements[T]) value(n int) T { return e.Values[n-1] }

// number returns 0 for a value that is none of the elements.
func (e *elements[T]) number(value T) int {
	raw := func(p *T) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p)) }
	const mostCompared = 16
	e.scratch = value
	for i := range e.Values[:min(len(e.Values), mostCompared)] {
		if bytes.Equal(raw(&e.scratch), raw(&e.Values[i])) {
			return i + 1
		}
	}
	return e.Identify(&e.scratch) + 1
}

func (e *elements[T]) roots() []any {
	roots := make([]any, len(e.Values))
	for i, value := range e.Values {
		roots[i] = value
	}
	return roots
}

// perform calls the method for op, and fills in its results.
func (r *runner[K, V]) perform(m *Methods[K, V], op *model.Operation, participant int) {
	key, value := r.keys.value(op.Key), r.values.value(op.Value)
	var result V
	hasResult := false
	op.OK = true
	switch op.Kind {
	case model.OpPut:
		if m.TrySend == nil {
			op.OK = m.Put(value)
		} else if sent, err := m.TrySend(value); !r.settle(op, err) || !sent {
			op.OK = false
		}
	case model.OpSteal:
		result, op.OK = m.Steal()
		hasResult = op.OK
	case model.OpPutBatch:
		op.Result = m.PutBatch([]V{value, r.values.value(op.Expected)})
	case model.OpTakeBatch:
		into := make([]V, 2)
		op.Result = m.TakeBatch(into)
		op.Value, op.Expected = r.values.number(into[0]), r.values.number(into[1])
	case model.OpSend:
		r.settle(op, m.Send(r.contexts[participant].ctx, value))
	case model.OpReceive:
		var err error
		result, err = m.Receive(r.contexts[participant].ctx)
		hasResult = r.settle(op, err)
	case model.OpClose:
		m.Close()
	case model.OpTake:
		result, op.OK = m.Take()
		hasResult = op.OK
	case model.OpAdd:
		op.OK = m.Add(key)
	case model.OpRemove:
		op.OK = m.Remove(key)
	case model.OpContains:
		op.OK = m.Contains(key)
	case model.OpLoad:
		result, op.OK = m.Load(key)
		hasResult = op.OK
	case model.OpStore:
		m.Store(key, value)
	case model.OpLoadOrStore:
		result, op.OK = m.LoadOrStore(key, value)
		hasResult = true
	case model.OpLoadAndDelete:
		result, op.OK = m.LoadAndDelete(key)
		hasResult = op.OK
	case model.OpDelete:
		m.Delete(key)
	case model.OpSwap:
		result, op.OK = m.Swap(key, value)
		hasResult = op.OK
	case model.OpCompareAndSwap:
		op.OK = m.CompareAndSwap(key, r.values.value(op.Expected), value)
	case model.OpCompareAndDelete:
		op.OK = m.CompareAndDelete(key, r.values.value(op.Expected))
	case model.OpCompute:
		result, op.OK = m.Compute(key, func(old V, loaded bool) (V, int) {
			if op.Expected = model.Absent; loaded {
				op.Expected = r.values.number(old)
			}
			return value, model.ActionFor(op.Value)
		})
		hasResult = op.OK
	case model.OpClear:
		m.Clear()
	}
	if hasResult {
		op.Result = r.values.number(result)
	}
}
