package model

import (
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// agrees checks that a model allows op, and none of the wrong endings.
func agrees(t *rapid.T, spec Model, state State, op Operation, wrong ...Operation) State {
	for _, other := range wrong {
		if _, allowed := spec.Step(slices.Clone(state), other); allowed {
			t.Fatalf("%v allows %s", state, spec.Describe(other))
		}
	}
	after, allowed := spec.Step(slices.Clone(state), op)
	if !allowed {
		t.Fatalf("%v forbids %s", state, spec.Describe(op))
	}
	return after
}

func negated(op Operation) Operation {
	op.OK = !op.OK
	return op
}

func TestSetAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var state State
		var held [4]bool
		for range 20 {
			op := Operation{Kind: OpKind(rapid.IntRange(int(OpAdd), int(OpContains)).Draw(t, "kind")), Key: rapid.IntRange(1, 3).Draw(t, "key")}
			if op.OK = held[op.Key] != (op.Kind == OpAdd); op.Kind != OpContains {
				held[op.Key] = op.Kind == OpAdd
			}
			if state = agrees(t, SetModel{}, state, op, negated(op)); !slices.IsSorted(state) {
				t.Fatalf("%v is not canonical", state)
			}
		}
	})
}

func TestMapAgreesWithSyncMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var state State
		var real sync.Map
		for range 30 {
			number := rapid.IntRange(1, 3)
			op := Operation{
				Kind: OpKind(rapid.IntRange(int(OpLoad), int(OpClear)).Draw(t, "kind")), OK: true,
				Key: number.Draw(t, "key"), Value: number.Draw(t, "value"), Expected: number.Draw(t, "expected"),
			}
			var result any
			switch op.Kind {
			case OpLoad:
				result, op.OK = real.Load(op.Key)
			case OpStore:
				real.Store(op.Key, op.Value)
			case OpLoadOrStore:
				result, op.OK = real.LoadOrStore(op.Key, op.Value)
			case OpLoadAndDelete:
				result, op.OK = real.LoadAndDelete(op.Key)
			case OpDelete:
				real.Delete(op.Key)
			case OpSwap:
				result, op.OK = real.Swap(op.Key, op.Value)
			case OpCompareAndSwap:
				op.OK = real.CompareAndSwap(op.Key, op.Expected, op.Value)
			case OpCompareAndDelete:
				op.OK = real.CompareAndDelete(op.Key, op.Expected)
			case OpCompute:
				old, loaded := real.Load(op.Key)
				if op.Expected = Absent; loaded {
					op.Expected = old.(int)
				}
				if ActionFor(op.Value) == ActionStore {
					real.Store(op.Key, op.Value)
				} else if ActionFor(op.Value) == ActionDelete {
					real.Delete(op.Key)
				}
				result, op.OK = real.Load(op.Key)
			case OpClear:
				real.Clear()
			}
			var wrong []Operation
			if result != nil {
				other := op
				op.Result, other.Result = result.(int), 9
				wrong = append(wrong, other)
			}
			if op.Kind != OpStore && op.Kind != OpDelete && op.Kind != OpClear {
				wrong = append(wrong, negated(op))
			}
			state = agrees(t, MapModel{}, state, op, wrong...)
		}
	})
}

func TestKeyedWords(t *testing.T) {
	for i, want := range []string{
		"add(1) = true", "remove(1) = true", "contains(1) = true", "load(1) = 4", "store(1, 2)", "loadorstore(1, 2) = 4, true",
		"loadanddelete(1) = 4", "delete(1)", "swap(1, 2) = 4", "compareandswap(1, 3, 2) = true", "compareanddelete(1, 3) = true",
		"compute(1, delete) = 4, from 3", "clear()", "all()",
	} {
		op := Operation{Kind: OpAdd + OpKind(i), OK: true, Key: 1, Value: 2, Expected: 3, Result: 4}
		var spec Model = MapModel{}
		if op.Kind <= OpContains {
			spec = SetModel{}
		}
		if got := spec.Describe(op); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
