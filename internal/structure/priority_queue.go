package structure

import (
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "priority-queue", Synonyms: []string{"heap", "minheap", "pq"}, Rank: 9, Family: Container, Holds: Elements, MayBeZero: true,
	Keys: elementKeys("algorithm", "compare"),
	Starter: Starter{
		Types:      "# A number or a string, or any type if you give compare.\nelement: int\n",
		TypeParams: "T cmp.Ordered",
		Options:    []Option{{"The order of the elements, if it is not their natural one. The least comes out first.", "compare: func(a, b int) int { return cmp.Compare(b, a) }"}},
	},
	API: API{Type: "PriorityQueue", Template: "Queue"},
	Algorithms: []Algorithm{
		{Name: "heap", Template: "priorityqueue/heap", Storage: "one slice", Ordered: true,
			When: "you would use container/heap under a mutex"},
		{Name: "linden-jonsson", Template: "priorityqueue/lindenjonsson", Schemes: gcOnly, Ordered: true, Progress: contract.LockFree,
			When: "none may wait for another, or equal elements must keep their order"},
	},
	Operations: []Operation{
		{Name: "push", Methods: one("Push"), Forms: putForms, Letter: "p", WhenTrue: OK, End: Producer, Inserts: true, Values: 1},
		{Name: "pop", Methods: one("TryPop"), Forms: takeForms, Letter: "t", WhenTrue: OK, WhenFalse: Empty, End: Consumer},
		{Name: "peek", Methods: one("Peek"), Forms: takeForms, Letter: "e", WhenTrue: OK, WhenFalse: Empty, ReadOnly: true, Extra: true, MayDiffer: true, Aside: true},
		firstCounting,
	},
	Needs: [][]string{{"push"}, {"pop"}},
	Rules: &PriorityQueueRules,
	Tests: func(v Variant) Suite { return containerSuite("PriorityQueueRules", v) },
	Example: func(v Variant) Example {
		v.Literals = nil // their order may be the user's own
		return fillAndDrain(v, "", "Push", "TryPop", false)
	},
	Scenarios: containerSizes,
	History: History{
		Notations: []Notation{
			{Names: "push", Synonyms: "insert enqueue add", Arguments: "V", Effect: PutsElement, Result: YieldsSuccess},
			{Names: "pop trypop", Synonyms: "deletemin dequeue poll", Result: YieldsOptional, Effect: TakesElement},
			{Names: "peek", Synonyms: "min", Result: YieldsOptional, Effect: ChangesNothing},
			{Names: "len", Result: YieldsNumber, Effect: ChangesNothing},
		},
		Deterministic: true, ComparesValues: true, Layout: ListsElements,
	},
})

var priorityQueueWording = model.Wording{"push": "push(V)", "pop": "pop() = R|empty", "peek": "peek() = R|empty", "len": "len() = R"}

// PriorityQueueRules give back the element with the least number. The state lists them in order.
var PriorityQueueRules = model.Rules{
	Step: stepPriorityQueue, Describe: priorityQueueWording.Describe, Record: priorityQueueWording.Record, History: "priority-queue",
	Put: "push", Take: "pop", Least: "peek", Count: "len", Stride: 40507,
	Misordered: func([]int) int { return -1 }, Monitor: linear.UnorderedConflict,
}

func stepPriorityQueue(state model.State, op model.Operation, _ int) (model.State, bool) {
	switch op.Kind {
	case "push":
		i, _ := slices.BinarySearch(state, op.Value)
		return slices.Insert(state, i, op.Value), op.OK
	case "pop":
		return stepTakeOldest(state, op)
	case "peek":
		_, isAllowed := stepTakeOldest(state, op)
		return state, isAllowed
	}
	return state, op.Kind == "len" && op.Result == len(state)
}
