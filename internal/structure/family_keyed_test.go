package structure

import (
	"strings"

	"github.com/concgen/concgen/internal/support/model"

	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// agrees checks that a model allows op, and none of the wrong endings.
func agrees(t *rapid.T, spec sized, state model.State, op model.Operation, wrong ...model.Operation) model.State {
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

func negated(op model.Operation) model.Operation {
	op.OK = !op.OK
	return op
}

func TestSetAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var state model.State
		var held [4]bool
		for range 20 {
			op := model.Operation{Kind: rapid.SampledFrom(SetRules.Moves).Draw(t, "move").Kind, Key: rapid.IntRange(1, 3).Draw(t, "key")}
			op.OK = held[op.Key] != (op.Kind == "add")
			if op.Kind != "contains" {
				held[op.Key] = op.Kind == "add"
			}
			if state = agrees(t, sized{&SetRules, 0}, state, op, negated(op)); !slices.IsSorted(state) {
				t.Fatalf("%v is not canonical", state)
			}
		}
	})
}

func TestMapAgreesWithSyncMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var state model.State
		var real sync.Map
		for range 30 {
			number := rapid.IntRange(1, 3)
			op := model.Operation{
				Kind: rapid.SampledFrom(append([]model.Operation{{Kind: "clear"}}, MapRules.Moves...)).Draw(t, "move").Kind, OK: true,
				Key: number.Draw(t, "key"), Value: number.Draw(t, "value"), Expected: number.Draw(t, "expected"),
			}
			var result any
			switch op.Kind {
			case "load":
				result, op.OK = real.Load(op.Key)
			case "store":
				real.Store(op.Key, op.Value)
			case "loadorcompute":
				op.Expected = 1
				result, op.OK = real.LoadOrStore(op.Key, op.Value)
			case "loadorstore":
				result, op.OK = real.LoadOrStore(op.Key, op.Value)
			case "loadanddelete":
				result, op.OK = real.LoadAndDelete(op.Key)
			case "delete":
				real.Delete(op.Key)
			case "swap":
				result, op.OK = real.Swap(op.Key, op.Value)
			case "compareandswap":
				op.OK = real.CompareAndSwap(op.Key, op.Expected, op.Value)
			case "compareanddelete":
				op.OK = real.CompareAndDelete(op.Key, op.Expected)
			case "compute":
				old, loaded := real.Load(op.Key)
				op.Expected = shownNothing
				if loaded {
					op.Expected = old.(int)
				}
				if op.Value%3 == computeStores {
					real.Store(op.Key, op.Value)
				} else if op.Value%3 == computeDeletes {
					real.Delete(op.Key)
				}
				result, op.OK = real.Load(op.Key)
			case "clear":
				real.Clear()
			}
			var wrong []model.Operation
			if result != nil {
				other := op
				op.Result, other.Result = result.(int), 9
				wrong = append(wrong, other)
			}
			if op.Kind != "store" && op.Kind != "delete" && op.Kind != "clear" && op.Kind != "grow" {
				wrong = append(wrong, negated(op))
			}
			state = agrees(t, sized{&MapRules, 0}, state, op, wrong...)
		}
	})
}

func TestKeyedWords(t *testing.T) {
	for i, want := range []string{
		"add(1) = true", "remove(1) = true", "contains(1) = true", "load(1) = 4", "store(1, 2)", "loadorstore(1, 2) = 4, true",
		"loadanddelete(1) = 4", "delete(1)", "swap(1, 2) = 4", "compareandswap(1, 3, 2) = true", "compareanddelete(1, 3) = true",
		"compute(1, delete) = 4, from 3", "clear()", "all()",
	} {
		kind, _, _ := strings.Cut(want, "(")
		op := model.Operation{Kind: kind, OK: true, Key: 1, Value: 2, Expected: 3, Result: 4}
		spec := sized{&MapRules, 0}
		if i < 3 {
			spec = sized{&SetRules, 0}
		}
		if got := spec.Describe(op); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
