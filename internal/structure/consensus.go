package structure

import (
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "consensus", Plural: "consensus objects", Rank: 17, Family: Coordination, Holds: Elements,
	Keys: elementKeys("algorithm"),
	API:  API{Type: "Consensus"},
	Algorithms: []Algorithm{
		{Name: "compare-and-swap", Template: "consensus/cas", Progress: contract.BoundedWaitFree,
			When: "the first proposal must win"},
	},
	Operations: []Operation{
		method("Decide", "jk", form("func(T) T", "c.Result = $values.Number($M($values.Get(c.Value)))"), Operation{}),
		method("Decided", "jf", form("func() (T, bool)", "v, ok := $M()"+numberLoaded), Operation{WhenFalse: Empty, ReadOnly: true}),
	},
	Needs:   [][]string{{"decide"}},
	Rules:   &ConsensusRules,
	Tests:   movesSuite("ConsensusRules", &ConsensusRules),
	Example: always(Example{"var $v $V\n$S := $N()\n$S.Decide($v)\n_, isDecided := $S.Decided()\n$P(isDecided)", "true"}),
	History: History{
		Notations: []Notation{
			{Names: "decide", Arguments: "V", Result: YieldsValue},
			{Names: "decided", Result: YieldsOptional, Effect: ChangesNothing},
		},
		Deterministic: true, Layout: ListsElements,
	},
})

var consensusWording = model.Wording{"decide": "decide(V) = R", "decided": "decided() = R|none"}

// ConsensusRules keep the first proposal, which is the state.
var ConsensusRules = model.Rules{
	Step: stepConsensus, Describe: consensusWording.Describe, Record: consensusWording.Record, History: "consensus",
	Moves:      []model.Operation{{Kind: "decide", Key: 1}, {Kind: "decided", Key: 1}},
	Inspection: []model.Operation{{Kind: "decided"}},
}

func stepConsensus(state model.State, op model.Operation, _ int) (model.State, bool) {
	if op.Kind == "decide" {
		state = model.Filled(state, op.Value)
	} else if op.Kind != "decided" {
		return state, false
	}
	if len(state) == 0 {
		return state, !op.OK
	}
	return state, op.OK && op.Result == state[0]
}
