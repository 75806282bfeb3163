package structure

import (
	"github.com/concgen/concgen/internal/support/model"
)

// exchange is a callback that puts the call's element in place of the one that it finds.
const exchange = "func(v *$V) {\nc.Visit(0, 0)\nc.Result, *v = $values.Number(*v), $values.Get(c.Value)\n}"

var _ = describe(Description{
	Name: "monitor", Rank: 14, Family: Coordination, Holds: Elements,
	Keys: elementKeys("algorithm"),
	API:  API{Type: "Monitor"},
	Algorithms: []Algorithm{
		{Name: "mesa", Template: "monitor/mesa",
			When: "you would use sync.Cond"},
	},
	Operations: []Operation{
		method("Do", "jd", form("func(func(*T))", "$M("+exchange+")"), Operation{SurvivesPanic: true}),
		method("When", "jh", form("func(context.Context, func(*T) bool, func(*T)) error", `wantsChange, visit := c.Key == 1, c.Visit
isReady := func(v *$V) bool { return visit(0, 0) && wantsChange == ($values.Number(*v) != 1) }
c.Err = $M(c.Context, isReady, `+exchange+")"), Operation{Waits: true, Fails: true}),
	},
	Needs:   [][]string{{"do"}},
	Rules:   &MonitorRules,
	Making:  Making{Arguments: initialValue, Initialize: "$S.Do(func(v *$V) { *v = " + initialValue + " })"},
	Tests:   movesSuite("MonitorRules", &MonitorRules),
	Example: always(Example{"var $v $V\n$S := $N($v)\nisReady := func(*$V) bool { return true }\n$P($S.When($C, isReady, func($value *$V) { *$value = $v }))", "<nil>"}),
})

// whenChanged is the Key of a call that waits for any value but the first, and puts that back. With
// another key, it waits for the first.
const whenChanged = 1

// MonitorRules hold one value, which is the state. Each call finds Result, and puts Value.
var MonitorRules = model.Rules{
	Step: stepMonitor, Describe: describeMonitor, History: "register", RecordedStart: []model.Operation{{Kind: "start", OK: true}},
	Record: model.Wording{"start": "write(1)", "do": "swap(V) = R", "when": "swap(V) = R"}.Record,
	Moves:  append(variants("do", 1), variants("when", 2)...), Inspection: []model.Operation{{Kind: "do"}},
	Script: func(c *model.Client, move model.Operation) bool {
		if move.Kind == "when" && move.Key == whenChanged {
			move.Value = model.InitialValue - 1
		}
		return c.Do(c.CallFor(move)).OK
	},
	Cancellable: []string{"when"}, Awaits: "when", Fetches: []string{"do"},
	// Half put a value in, and half take it out. That takes two values.
	BusyMove: func(goroutine, n, values int) model.Operation {
		if values == 1 {
			return model.Operation{Kind: "do"}
		}
		return model.Operation{Kind: "when", Key: 1 + goroutine%2, Value: 1 + n%(values-1)}
	},
	Attempts: func(int, int) []model.Attempt {
		return append(panicsIn("do", "when"), model.Attempt{What: "a cancelled when", Ending: model.IsCancelled, Op: model.Operation{Kind: "when", Key: whenChanged}})
	},
}

func stepMonitor(state model.State, op model.Operation, _ int) (model.State, bool) {
	state = model.Filled(state, model.InitialValue)
	if model.WasCancelled(op) {
		return state, true
	}
	isReady := op.Kind == "do" || op.Kind == "when" && (op.Key == whenChanged) == (state[0] != model.InitialValue)
	isAllowed := op.OK && isReady && op.Result == state[0]
	return append(state[:0], op.Value), isAllowed
}

func describeMonitor(op model.Operation) string {
	awaited := "1"
	if op.Key == whenChanged {
		awaited = "not 1"
	}
	return model.Wording{"do": "do(put V) = R", "when": "when(" + awaited + ", put V) = R", model.Cancel: "cancel()"}.Describe(op)
}
