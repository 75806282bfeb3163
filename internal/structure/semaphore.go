package structure

import (
	"fmt"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "semaphore", Rank: 12, Family: Coordination, Holds: Nothing,
	Keys: Keys{Takes: []string{"algorithm", "fairness", "capacity"}, Size: "capacity", SizeMeans: "the number of permits"}.
		advising("remove it, and give the number of permits as capacity", "participants"),
	Starter: Starter{Options: []Option{{"The number of permits. By default, the constructor takes it.", "capacity: 8"}}},
	API:     API{Type: "Semaphore", Errors: []string{"TooLarge"}},
	Algorithms: []Algorithm{
		{Name: "weighted", Template: "semaphore/weighted", Fairness: contract.FIFO, Bounded: true,
			When: "you would use x/sync's"},
	},
	Operations: []Operation{
		method("Acquire", "ja", form("func(context.Context, int64) error", "c.Err = $M(c.Context, int64(c.Value))"), Operation{Waits: true, Fails: true}),
		method("TryAcquire", "jt", form("func(int64) bool", "c.OK = $M(int64(c.Value))"), Operation{WhenFalse: Held}),
		method("Release", "", form("func(int64)", "$M(int64(c.Value))"), Operation{}),
	},
	Needs:  [][]string{{"acquire", "tryacquire"}, {"release"}},
	Rules:  &SemaphoreRules,
	Making: Making{SizeArgument: "int64($X.Size)"},
	Tests:  movesSuite("SemaphoreRules", &SemaphoreRules),
	Example: func(v Variant) Example {
		return Example{"$S := $N(" + v.sizeArgument("1") + ")\n$P($S.Acquire($C, 1))\n$S.Release(1)", "<nil>"}
	},
	Scenarios: Scenarios{
		Sizes: []int{2, 3}, Setups: [][]model.Operation{variants("acquire", onePermit)}, Permit: "a permit",
		// These are all the permits, the half of which two requests just fit, and all but the one of the setup.
		MoreMoves: append(variants("acquire", allPermits+2)[mostPermits:], model.Operation{Kind: "tryacquire", Key: allPermits}),
	},
	History: History{
		Notations: []Notation{
			{Names: "acquire", Arguments: "N"},
			{Names: "tryacquire", Arguments: "N", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "release", Arguments: "N"},
		},
		Deterministic: true, DescribeState: describeSemaphoreState,
		Jepsen: Jepsen{OKMeansTrue: true},
	},
})

// The Key of a move says how many permits it asks for.
const (
	onePermit = 1 + iota
	mostPermits
	allPermits
)

var semaphoreWording = model.Wording{"acquire": "acquire(V)", "tryacquire": "tryacquire(V) = B", "release": "release(V)", model.Cancel: "cancel()"}

// SemaphoreRules have as many permits as its size.
var SemaphoreRules = model.Rules{
	Step: func(state model.State, op model.Operation, size int) (model.State, bool) {
		return stepPermits(state, op, size, semaphoreWording)
	},
	Describe: semaphoreWording.Describe, Record: semaphoreWording.Record, History: "semaphore",
	// It keeps permits for those who wait.
	Excuses:    func(try, other model.Operation) bool { return try.Kind == "tryacquire" && other.Kind == "acquire" },
	Instants:   linear.Instants,
	Moves:      append(variants("acquire", mostPermits), variants("tryacquire", mostPermits)...),
	Inspection: []model.Operation{{Kind: "tryacquire", Key: onePermit}, {Kind: "tryacquire", Key: allPermits}},
	Weight: func(move model.Operation, size int) (int, string) {
		return []int{size, 1, size/2 + 1, size, size / 2, size - 1}[move.Key], "release"
	},
	Permits:     func(size int) int { return size },
	Cancellable: []string{"acquire"}, Attempts: semaphoreAttempts,
}

func semaphoreAttempts(size, _ int) []model.Attempt {
	acquire := func(n int) model.Operation { return model.Operation{Kind: "acquire", Key: onePermit, Value: n} }
	release := func(n int) model.Operation { return model.Operation{Kind: "release", Value: n} }
	cancelled := model.Attempt{What: "a cancelled acquire", Ending: model.IsCancelled, Before: acquire(1), Op: acquire(size), After: release(1)}
	if size > 1 {
		cancelled.Beside = acquire(1)
	}
	return []model.Attempt{
		{What: "releasing more than is held", Before: acquire(1), Op: release(2), After: release(1)},
		{What: "asking for a negative number", Op: acquire(-1)},
		{What: "releasing a negative number", Op: release(-1)},
		{What: "a request that can never be met", Ending: model.ReturnsError, Op: acquire(size + 1)},
		cancelled,
	}
}

func describeSemaphoreState(state model.State, permits int, _ func(int) string) string {
	return fmt.Sprintf("has %d of its %d permits out", model.Filled(state, 0)[0], permits)
}
