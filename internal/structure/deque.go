package structure

import (
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

const ownerAndThieves = "remove it, since a deque has one owner and any number of thieves"

var _ = describe(Description{
	Name: "deque", Rank: 3, Family: Container, Holds: Elements,
	Keys: elementKeys("algorithm", "capacity").advising(ownerAndThieves, "producers", "consumers"),
	API:  API{Type: "Deque"},
	Algorithms: []Algorithm{
		{Name: "chase-lev", Template: "deque/chaselev", Schemes: gcOnly, Progress: contract.LockFree,
			When: "workers steal from each other"},
	},
	Operations: []Operation{
		{Name: "push", Methods: one("Push"), Forms: putForms, Letter: "p", WhenTrue: OK, End: Owner, Inserts: true, Values: 1},
		{Name: "pop", Methods: one("TryPop"), Forms: takeForms, Letter: "t", WhenTrue: OK, WhenFalse: Empty, End: Owner},
		{Name: "steal", Methods: one("TrySteal"), Forms: takeForms, Letter: "h", WhenTrue: OK, WhenFalse: Empty},
	},
	Needs:     [][]string{{"push"}, {"pop", "steal"}},
	Rules:     &DequeRules,
	Tests:     func(v Variant) Suite { return containerSuite("DequeRules", v) },
	Example:   dequeExample,
	Scenarios: containerSizes,
	History: History{
		Notations: []Notation{
			{Names: "push trypush", Arguments: "V", Result: YieldsSuccess, Effect: PutsElement},
			{Names: "pop trypop", Result: YieldsOptional, Effect: TakesElement},
			{Names: "steal trysteal", Result: YieldsOptional, Effect: TakesElement},
		},
		Deterministic: true, Layout: ListsElements,
	},
})

func dequeExample(v Variant) Example {
	e, stealing := elementsFor(v), ""
	if len(e.values) > 1 {
		stealing = "// Any goroutine may steal the oldest. Only the owner pops the newest.\nif $v, $ok := $S.TrySteal(); $ok {\n$P(\"stole\", $v)\n}\n"
		e.output[0] = "stole " + e.output[0]
	}
	return Example{"$S := $N()\n" + e.putting("$S.Push(@)") + stealing + e.draining("TryPop"), strings.Join(e.output, "\n")}
}

var dequeWording = model.Wording{"push": "push(V)|full", "pop": "pop() = R|empty", "steal": "steal() = R|empty"}

// DequeRules give the owner its newest element, and a thief the oldest.
var DequeRules = model.Rules{
	Step: stepDeque, Describe: dequeWording.Describe, Record: dequeWording.Record, History: "deque",
	Put: "push", Take: "pop", TakeFar: "steal", Misordered: linear.LIFOMisordered,
}

func stepDeque(state model.State, op model.Operation, _ int) (model.State, bool) {
	switch op.Kind {
	case "push":
		return stepPut(state, op, 0)
	case "pop":
		return stepTakeNewest(state, op)
	case "steal":
		return stepTakeOldest(state, op)
	}
	return state, false
}
