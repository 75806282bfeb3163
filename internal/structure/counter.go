package structure

import (
	"fmt"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "counter", Rank: 16, Family: Coordination, Holds: Number, MayBeZero: true,
	Keys:    Keys{Takes: []string{"algorithm", "element"}, DefaultElement: "int64"}.advising(byElement, "key", "value"),
	Starter: Starter{Types: "# An integer or a floating-point type.\nelement: int64\n", TypeParams: "T ~int32 | ~int64"},
	API:     API{Type: "Counter"},
	Algorithms: []Algorithm{
		{Name: "fetch-and-add", Template: "counter/fetchadd", Progress: contract.BoundedWaitFree, Elements: Integers,
			When: "you need each new value"},
		{Name: "accumulator", Template: "counter/accumulator", Progress: contract.LockFree, ReadProgress: contract.BoundedWaitFree, Elements: Numbers,
			When: "you have floats, or want a minimum or a maximum"},
		// It promises less than the others, so only its name chooses it.
		{Name: "striped", Template: "counter/striped", Progress: contract.WaitFree, Elements: Integers,
			When: "many cores add, and the sum need not be linearizable"},
	},
	Operations: []Operation{
		method("Add", "ji", append(form("func(T) T", changeCount), Form{Signature: "func(T)", Body: "$M($V(c.Value))\nc.Result = $unreported"}), Operation{}),
		method("Load", "jn", readCount, Operation{ReadOnly: true, Extra: true}),
		method("Store", "jz", form("func(T)", "$M($V(c.Value))"), Operation{Extra: true, Inserts: true}),
		method("Min", "jm", form("func(T) T", changeCount), Operation{Extra: true}),
		method("Max", "jx", form("func(T) T", changeCount), Operation{Extra: true}),
		method("Sum", "jq", readCount, Operation{ReadOnly: true, Extra: true, Weaker: "between the totals at its start and its end"}),
	},
	Needs:     [][]string{{"add", "store", "min", "max"}, {"load", "sum", "add", "min", "max"}},
	Rules:     &CounterRules,
	Tests:     movesSuite("CounterRules", &CounterRules),
	Example:   counterExample,
	Scenarios: Scenarios{Setups: [][]model.Operation{variants("add", 1)}},
	History: History{
		Notations: []Notation{
			{Names: "add", Arguments: "N", Result: YieldsTotal},
			{Names: "load", Synonyms: "get read", Result: YieldsNumber, Effect: ChangesNothing},
			{Names: "store", Arguments: "N"},
			{Names: "min", Arguments: "N", Result: YieldsTotal},
			{Names: "max", Arguments: "N", Result: YieldsTotal},
			{Names: "sum", Result: YieldsNumber, Effect: ChangesNothing},
		},
		Deterministic: true, DescribeState: describeCounterState,
	},
})

const changeCount = "c.Result = int($M($V(c.Value)))"

var readCount = form("func() T", "c.Result = int($M())")

func counterExample(v Variant) Example {
	read := "Load"
	if v.has("sum") {
		read = "Sum"
	}
	return Example{"$S := $N()\n$S.Add(2)\n$S.Add(3)\n$P(int($S." + read + "()))", "5"}
}

var counterWording = model.Wording{
	"add": "add(V) = R", "min": "min(V) = R", "max": "max(V) = R", "load": "load() = R", "store": "store(V)", "sum": "sum() = R", "end of sum": "end of sum() = R",
}

// CounterRules hold a number, which is the state. A sum lies between the totals at its two instants.
var CounterRules = model.Rules{
	Step: stepCounter, Describe: counterWording.Describe, Record: counterWording.Record, History: "counter",
	SecondInstant: map[string]string{"sum": "end of sum"},
	Instants:      linear.Instants,
	Moves: []model.Operation{
		{Kind: "add", Key: 1}, {Kind: "min", Key: 1}, {Kind: "max", Key: 1}, {Kind: "load", Key: 1}, {Kind: "store", Key: 1}, {Kind: "sum", Key: 1},
	},
	Inspection: []model.Operation{{Kind: "load"}, {Kind: "sum"}},
	Script: func(c *model.Client, move model.Operation) bool {
		op := model.Operation{Kind: move.Kind, Key: move.Key, Value: move.Value%8 + 1} // a few of these fit in any type
		if op.Kind == "min" {
			op.Value = move.Value % 3
		}
		return c.Do(op).OK
	},
}

func stepCounter(state model.State, op model.Operation, _ int) (model.State, bool) {
	state = model.Filled(state, 0)
	switch op.Kind {
	case "sum":
		return state, state[0] <= op.Result
	case "end of sum":
		return state, state[0] >= op.Result
	case "store":
		return append(state[:0], op.Value), true
	case "add":
		state[0] += op.Value
	case "min", "max":
		if (op.Kind == "min") == (op.Value < state[0]) {
			state[0] = op.Value
		}
	case "load":
	default:
		return state, false
	}
	return state, op.Result == state[0] || op.Result == model.Unreported
}

func describeCounterState(state model.State, _ int, _ func(int) string) string {
	return fmt.Sprint("is at ", model.Filled(state, 0)[0])
}
