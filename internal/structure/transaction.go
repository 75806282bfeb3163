package structure

import (
	"errors"
	"fmt"

	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "transaction", Rank: 19, Family: Coordination, Holds: Elements,
	Keys:    elementKeys("algorithm", "clone"),
	Starter: Starter{Options: []Option{cloneOption}},
	API:     API{Type: "Transaction", Parts: map[string]string{"Cell": "Cell"}},
	Algorithms: []Algorithm{
		{Name: "two-phase", Template: "transaction/twophase",
			When: "several values change together"},
	},
	Operations: []Operation{
		method("Update", "jv", form("func(func([]*T) error, ...*Cell) error", `c.Err = $M(func(v []*$V) error {
	c.Result, c.Expected = $values.Number(*v[0]), $values.Number(*v[1])
	*v[1] = *v[0]
	*v[0] = $values.Get(c.Value)
	c.Visit(0, c.Result)
	return c.Refusal
}, cell(c.Key/3), cell(c.Key%3))`), Operation{Fails: true, SurvivesPanic: true}),
		method("Snapshot", "jj", form("func(...*Cell) []T", `v := $M(cell(c.Key/3), cell(c.Key%3))
c.Result, c.Expected = $values.Number(v[0]), $values.Number(v[1])`), Operation{ReadOnly: true}),
	},
	Needs:  [][]string{{"update"}},
	Rules:  &TransactionRules,
	Making: Making{Hook: plainCopy, Prelude: "cell := $indexed($S.NewCell(" + initialValue + "), $S.NewCell(" + initialValue + "), $S.NewCell(" + initialValue + "))"},
	Tests:  movesSuite("TransactionRules", &TransactionRules),
	Example: always(Example{`var $v $V
$S := $N()
swap := func(values []*$V) error {
*values[0], *values[1] = *values[1], *values[0]
return nil
}
$P($S.Update(swap, $S.NewCell($v), $S.NewCell($v)))`, "<nil>"}),
	Scenarios: Scenarios{Setups: [][]model.Operation{{{Kind: "update", Key: 3}, {Kind: "update", Key: 2}}}},
})

// refusedUpdate is the Key of the move whose function returns an error.
const refusedUpdate = 5

// TransactionRules hold three cells, which are the state. A call's Key names two, as the digits of a
// number in base 3. It finds Result and Expected there. An update that is OK then moves the first to
// the second, and puts Value in the first.
var TransactionRules = model.Rules{
	Step: stepTransaction, Describe: describeTransaction, Record: model.Unrecorded,
	Moves:      append(variants("update", refusedUpdate), variants("snapshot", 1)...),
	Inspection: []model.Operation{{Kind: "snapshot", Key: 1}, {Kind: "snapshot", Key: 3}},
	Script:     playTransaction, Fetches: []string{"snapshot"},
	Attempts: func(int, int) []model.Attempt { return panicsIn("update") },
}

func playTransaction(c *model.Client, move model.Operation) bool {
	// The cells come in both orders, lie two apart, and are the same.
	op, cells := c.CallFor(move), [][2]int{{0, 1}, {1, 0}, {0, 2}, {1, 1}, {2, 1}}[(move.Key+4)%5]
	op.Key = 3*cells[0] + cells[1]
	if move.Kind == "update" && move.Key == refusedUpdate {
		c.Call.Refusal = errors.New("the transaction's function refuses")
		defer func() { c.Call.Refusal = nil }()
	}
	return c.Do(op).OK
}

func stepTransaction(state model.State, op model.Operation, _ int) (model.State, bool) {
	state = model.Filled(state, model.InitialValue, model.InitialValue, model.InitialValue)
	first, second := op.Key/3, op.Key%3
	isAllowed := (op.Kind == "update" || op.Kind == "snapshot") && op.Result == state[first] && op.Expected == state[second]
	if op.Kind == "update" && op.OK {
		state[second] = state[first]
		state[first] = op.Value
	}
	return state, isAllowed
}

func describeTransaction(op model.Operation) string {
	cells := fmt.Sprint("(cells ", op.Key/3, " and ", op.Key%3)
	return model.Wording{"update": "update" + cells + ", push V) = from R, E|from R, E, refused", "snapshot": "snapshot" + cells + ") = R, E"}.Describe(op)
}
