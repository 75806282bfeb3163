package structure

import (
	"fmt"
	"math"

	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "barrier", Rank: 13, Family: Coordination, Holds: Nothing,
	Keys: Keys{Takes: []string{"algorithm", "participants"}, Size: "participants", SizeMeans: "the size of a round"}.
		advising("remove it, and give the size of a round as participants", "capacity"),
	Starter: Starter{Options: []Option{{"The size of a round. By default, the constructor takes it.", "participants: 4"}}},
	API:     API{Type: "Barrier"},
	Algorithms: []Algorithm{
		{Name: "central", Template: "barrier/central", Participants: math.MaxInt32,
			When: "goroutines work in rounds"},
	},
	Operations: []Operation{
		method("Wait", "jw", []Form{{Signature: "func(context.Context) error", Body: "c.Err = $M(c.Context)"}, {Signature: "func()", Body: "$M()"}},
			Operation{Waits: true, Fails: true, Weaker: "leaves only after a full round"}),
	},
	Needs:  [][]string{{"wait"}},
	Rules:  &BarrierRules,
	Making: Making{SizeArgument: "$X.Size"},
	Tests: func(Variant) Suite {
		return Suite{"BarrierRules", []Check{{"Linearizable", "MovesLinearizable"}, {"Contention", "MeetingContention"}, {"Cancellation", "MeetingCancellation"}}, "MeetingBenchmark"}
	},
	Example:   barrierExample,
	Scenarios: Scenarios{Sizes: []int{2, 3}, Meets: true},
	History:   History{Notations: []Notation{{Names: "wait"}}, Deterministic: true, DescribeState: describeBarrierState},
})

func barrierExample(v Variant) Example {
	if v.Size > 1 {
		return Example{Body: "$S := $N()\n// Each party does this, and all go on together.\n$P($S.Wait($C))"}
	}
	return Example{"$S := $N(" + v.sizeArgument("1") + ")\n$P($S.Wait($C))", "<nil>"}
}

var barrierWording = model.Wording{"wait": "wait()", "leaving": "leaving()", model.Cancel: "cancel()"}

// BarrierRules let a round leave each time that as many as its size have arrived. The state is how
// many have arrived in this round, and how many may leave.
var BarrierRules = model.Rules{
	Step: stepBarrier, Describe: barrierWording.Describe, Record: barrierWording.Record, History: "barrier",
	SecondInstant: map[string]string{"wait": "leaving"},
	Instants:      linear.Instants,
	Moves:         variants("wait", 1), Cancellable: []string{"wait"}, Awaits: "wait",
	Attempts: func(int, int) []model.Attempt {
		return []model.Attempt{{What: "a cancelled wait", Ending: model.IsCancelled, Op: model.Operation{Kind: "wait"}}}
	},
}

func stepBarrier(state model.State, op model.Operation, parties int) (model.State, bool) {
	state = model.Filled(state, 0, 0)
	switch {
	case model.WasCancelled(op):
		return state, true
	case op.Kind == "leaving":
		state[1]--
	case op.Kind != "wait":
		return state, false
	case state[0]+1 == parties:
		state[0], state[1] = 0, state[1]+parties
	default:
		state[0]++
	}
	return state, op.OK && state[1] >= 0
}

func describeBarrierState(state model.State, parties int, _ func(int) string) string {
	return fmt.Sprintf("has %d of %d in its round", model.Filled(state, 0)[0], parties)
}
