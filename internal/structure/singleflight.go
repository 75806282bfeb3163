package structure

import (
	"context"
	"slices"

	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "singleflight", Synonyms: []string{"coalescer"}, Plural: "singleflight groups", Rank: 22, Family: Coordination, Holds: KeysAndValues, MayBeZero: true,
	Keys:    mapKeys("algorithm", "key-sample"),
	Starter: Starter{Types: comparableKey + "key: int\n" + AnyType + "value: int\n", TypeParams: "K comparable, V any"},
	API:     API{Type: "Singleflight", Template: "Group"},
	Algorithms: []Algorithm{
		{Name: "sharded", Template: "singleflight/sharded",
			When: "callers who want the same thing should share the work"},
	},
	Operations: []Operation{
		// The function may outlast the call, so it leaves c alone. Nobody forgets or gives up on the first
		// key, so two functions that run for it at once are a data race.
		method("Do", "d", form("func(context.Context, K, func(context.Context) (V, error)) (V, error)", `isAlone := c.Key == 1 && $keys.Len() > 1
`+onKey+`own, visit := $values.Get(c.Value), c.Visit
v, err := $M(c.Context, key, func(ctx $Context) ($V, error) {
	visit(0, 0)
	if isAlone {
		runs++
	}
	return own, ctx.Err()
})
if err == nil {
	c.Result = $values.Number(v)
} else if c.Err = c.Context.Err(); c.Err == nil {
	c.Result = 0 // the function was cancelled under a caller who had not left
}`), Operation{Waits: true, Fails: true, Weaker: "the result of a flight that was open during the call"}),
		method("Forget", "f", form("func(K)", onKey+"$M(key)"), Operation{Extra: true}),
	},
	Needs:  [][]string{{"do"}},
	Rules:  &SingleflightRules,
	Making: Making{Prelude: "runs := 0\n_ = runs"},
	Tests:  movesSuite("SingleflightRules", &SingleflightRules),
	Example: func(v Variant) Example {
		return Example{"$S := $N()\n" + v.KeyDeclaration + "\n_, $err := $S.Do($C, $key, func($Context) ($value $V, $err error) {\n$P(\"fetching\")\nreturn $value, nil\n})\n$P($err)", "fetching\n<nil>"}
	},
	Scenarios: Scenarios{StartsGoroutines: true},
})

// The Key of a move says which of two keys it is for, and whether its caller may give up.
const (
	patientOnFirstKey = 1 + iota
	impatientOnSecondKey
	patientOnSecondKey
)

// SingleflightRules list the flights. Each is its key and then its function's value, which is negative
// once it has been forgotten. A call whose Result is its own Value starts one at its first instant, and
// ends it at its second. A call that gave up may have started one, whose end nobody saw.
var SingleflightRules = model.Rules{
	Step: stepSingleflight, Record: model.Unrecorded,
	Describe:      model.Wording{"do": "do(K, yielding V) = R", "end of do": "end of do(K, yielding V) = R", "forget": "forget(K)", model.Cancel: "cancel()"}.Describe,
	SecondInstant: map[string]string{"do": "end of do"}, Instants: linear.Instants,
	Moves: []model.Operation{
		{Kind: "do", Key: patientOnFirstKey}, {Kind: "do", Key: impatientOnSecondKey}, {Kind: "do", Key: patientOnSecondKey}, {Kind: "forget", Key: 1},
	},
	Inspection: []model.Operation{{Kind: "do", Key: patientOnFirstKey, Value: 30}, {Kind: "do", Key: patientOnSecondKey, Value: 31}},
	Script:     playSingleflight, Cancellable: []string{"do"}, Fetches: []string{"do"},
	Attempts: func(int, int) []model.Attempt { return panicsIn("do") },
}

func playSingleflight(c *model.Client, move model.Operation) bool {
	op, own := c.CallFor(move), c.Call.Context
	if move.Kind == "forget" || move.Key != patientOnFirstKey {
		op.Key = 2
	}
	if move.Key != impatientOnSecondKey {
		c.Call.Context = context.Background()
	}
	isOK := c.Do(op).OK
	c.Call.Context = own
	return isOK
}

func stepSingleflight(state model.State, op model.Operation, _ int) (model.State, bool) {
	find := func(value int) int {
		for i := 0; i < len(state); i += 2 {
			if state[i] == op.Key && state[i+1] == value {
				return i
			}
		}
		return -1
	}
	switch isOwn := op.Result == op.Value; {
	case op.Kind == "forget":
		for i := 0; i < len(state); i += 2 {
			if state[i] == op.Key && state[i+1] > 0 {
				state[i+1] = -state[i+1]
			}
		}
	case op.Kind == "do" && (isOwn || model.WasCancelled(op)):
		return append(state, op.Key, op.Value), true
	case op.Kind == "do":
		return state, op.OK && find(op.Result) >= 0
	case op.Kind == "end of do" && isOwn:
		i := find(-op.Value)
		if i < 0 {
			i = find(op.Value)
		}
		if i < 0 {
			return state, false
		}
		return slices.Delete(state, i, i+2), true
	case op.Kind != "end of do" && op.Kind != model.Cancel:
		return state, false
	}
	return state, true
}
