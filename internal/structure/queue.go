package structure

import (
	"cmp"
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

// ringOverhead is a stamp, and a pointer to it and the element.
const ringOverhead = 16

var _ = describe(Description{
	Name: "queue", Synonyms: []string{"fifo"}, Rank: 2, Family: Container, Holds: Elements,
	Keys: elementKeys("algorithm", "capacity", "producers", "consumers"),
	API:  API{Type: "Queue", Parts: withHandles},
	Algorithms: []Algorithm{
		{Name: "spsc-ring", Template: "queue/spscring", Storage: "one ring buffer", Progress: contract.BoundedWaitFree,
			Producers: contract.Single, Consumers: contract.Single, Bounded: true,
			When: "one goroutine feeds one other, perhaps in batches"},
		{Name: "spsc-linked", Template: "queue/spsclinked", Schemes: gcOnly, Storage: "segments of 256", Progress: contract.BoundedWaitFree,
			Producers: contract.Single, Consumers: contract.Single,
			When: "one goroutine feeds one other, with no bound"},
		{Name: "segmented", Template: "queue/segmented", Schemes: []contract.Scheme{contract.GC, contract.Hazard, contract.Epoch},
			Storage: "segments of 128", Progress: contract.LockFree,
			When: "you need no bound"},
		{Name: "mpsc", Template: "queue/segmented", Schemes: gcOnly, Storage: "segments of 128", Progress: contract.LockFree, Consumers: contract.Single,
			When: "-race should report a second consumer"},
		{Name: "ring", Template: "queue/ring", Storage: "one ring buffer", Progress: contract.LockFree, Bounded: true, CellOverhead: ringOverhead,
			When: "you need a bound"},
		{Name: "michael-scott", Template: "queue/michaelscott", Schemes: contract.Schemes, Progress: contract.LockFree,
			When: "queues are many and short, or elements are large"},
		{Name: "locked", Template: "queue/locked", Storage: "one ring buffer", Bounded: true, Unbounded: true,
			When: "contention is rare, and memory matters"},
		{Name: "two-lock", Template: "queue/twolock", Schemes: gcOnly,
			When: "you want locks, and the two ends apart"},
		{Name: "kogan-petrank", Template: "queue/koganpetrank", Schemes: gcOnly, Progress: contract.WaitFree,
			When: "no call may starve, whatever that costs"},
	},
	Operations: []Operation{
		{Name: "enqueue", Methods: []string{"Enqueue", "TryEnqueue"}, Forms: putForms, Letter: "p", WhenTrue: OK, WhenFalse: Full, End: Producer, Inserts: true, Values: 1},
		{Name: "dequeue", Methods: one("TryDequeue"), Forms: takeForms, Letter: "t", WhenTrue: OK, WhenFalse: Empty, End: Consumer},
		{Name: "enqueuebatch", Methods: one("TryEnqueueBatch"), Letter: "b", WhenTrue: OK, Extra: true, End: Producer, Inserts: true, Values: 2,
			Forms: form("func([]V) int", `batch := make([]$V, c.Length)
for i, number := 0, c.Value; i < len(batch); i, number = i+1, c.Expected+i {
	batch[i] = $values.Get(number)
}
c.Result = $M(batch)`)},
		{Name: "dequeuebatch", Methods: one("TryDequeueBatch"), Letter: "u", WhenTrue: OK, Extra: true, End: Consumer,
			Forms: form("func([]V) int", `batch := make([]$V, c.Length+2)
c.Result = $M(batch[:c.Length:c.Length])
c.Value, c.Expected = $values.Number(batch[0]), $values.Number(batch[1])
for i := 0; i < c.Result && i < c.Length; i++ {
	c.Visit(i, $values.Number(batch[i]))
}`)},
		counting,
	},
	Needs:     [][]string{{"enqueue", "enqueuebatch"}, {"dequeue", "dequeuebatch"}},
	Rules:     &BatchQueueRules,
	Making:    Making{SizeArgument: "$X.Size"},
	Tests:     queueSuite,
	Example:   func(v Variant) Example { return fillAndDrain(v, v.sizeArgument("2"), "Enqueue", "TryDequeue", false) },
	Scenarios: containerSizes,
	History: History{
		Notations: []Notation{
			{Names: "enqueue enq tryenqueue", Arguments: "V", Result: YieldsSuccess, Effect: PutsElement},
			{Names: "dequeue deq trydequeue", Result: YieldsOptional, Effect: TakesElement},
			{Names: "enqueuebatch", Synonyms: "tryenqueuebatch", Arguments: "VE", Result: YieldsNumber},
			{Names: "dequeuebatch", Synonyms: "trydequeuebatch", Result: YieldsList},
		},
		MayBeBounded: true, Deterministic: true, Order: FirstInFirstOut, Layout: ListsElements,
		Jepsen: Jepsen{Drain: "drain"},
	},
})

func queueSuite(v Variant) Suite {
	if !v.has("enqueuebatch") {
		return containerSuite("QueueRules", v)
	}
	s := containerSuite("BatchQueueRules", v)
	s.add(true, "Batches", "ContainerBatches")
	return s
}

var queueWording = model.Wording{"enqueue": "enqueue(V)|full", "dequeue": "dequeue() = R|empty", "len": "len() = R"}

// QueueRules are first in, first out.
var QueueRules = model.Rules{
	Step: stepQueue, Describe: queueWording.Describe, Record: queueWording.Record, History: "queue",
	Put: "enqueue", Take: "dequeue", Count: "len", Misordered: linear.FIFOMisordered, Monitor: linear.FIFOConflict,
}

func stepQueue(state model.State, op model.Operation, capacity int) (model.State, bool) {
	switch op.Kind {
	case "enqueue":
		return stepPut(state, op, capacity)
	case "dequeue":
		return stepTakeOldest(state, op)
	}
	return state, op.Kind == "len" && op.Result == len(state)
}

// BatchQueueRules add batches of two, whose elements are Value and Expected. Result is how many were
// moved. A batch may be short at the instant when it takes effect, but is empty only if it has to be.
var BatchQueueRules = model.Rules{
	Step: stepBatchQueue, Describe: describeBatchQueue, Record: recordBatchQueue, History: "queue",
	Put: "enqueue", Take: "dequeue", Count: "len", PutBatch: "enqueuebatch", TakeBatch: "dequeuebatch",
	Misordered: linear.FIFOMisordered, Monitor: linear.FIFOConflict,
}

func stepBatchQueue(state model.State, op model.Operation, capacity int) (model.State, bool) {
	single, isBatch := strings.CutSuffix(op.Kind, "batch")
	if !isBatch {
		return stepQueue(state, op, capacity)
	} else if op.Result == 0 {
		return stepQueue(state, model.Operation{Kind: single}, capacity)
	}
	isAllowed := op.Result <= 2
	for i, element := range [2]int{op.Value, op.Expected} {
		if i < op.Result && isAllowed {
			state, isAllowed = stepQueue(state, model.Operation{Kind: single, OK: true, Value: element, Result: element}, capacity)
		}
	}
	return state, isAllowed
}

func describeBatchQueue(op model.Operation) string {
	taken := cmp.Or(map[int]string{0: "[]", 1: "[V]", 2: "[V E]"}[op.Result], "R elements")
	return cmp.Or(queueWording.Describe(op), model.Wording{"enqueuebatch": "enqueuebatch([V E]) = R", "dequeuebatch": "dequeuebatch() = " + taken}.Describe(op))
}

func recordBatchQueue(op model.Operation) string {
	return cmp.Or(queueWording.Record(op), strings.NewReplacer("([", "(", "])", ")", " = ", " = ", " ", ",").Replace(describeBatchQueue(op)))
}
