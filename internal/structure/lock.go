package structure

import (
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
)

// mostNumbered limits the locks that look at every participant in each call.
const mostNumbered = 256

var _ = describe(Description{
	Name: "lock", Synonyms: []string{"mutex", "spinlock"}, Rank: 10, Family: Coordination, Holds: Nothing, MayBeZero: true, IsMutex: true,
	Keys:    Keys{Takes: []string{"algorithm", "fairness", "participants"}},
	Starter: Starter{Options: []Option{fairnessOption, {"For a lock made of loads and stores alone, whose methods take a number.", "participants: 2"}}},
	API:     API{Type: "Lock"},
	Algorithms: []Algorithm{
		{Name: "barging", Template: "lock/barging", Fairness: contract.StarvationFree,
			When: "you would use sync.Mutex, perhaps with a context"},
		{Name: "ttas", Template: "lock/ttas",
			When: "holders never block, and a waiter may spin and starve"},
		{Name: "parking", Template: "lock/parking", Fairness: contract.FIFO,
			When: "waiters must be served in order"},
		{Name: "ticket", Template: "lock/ticket", Fairness: contract.FIFO,
			When: "each goroutine has a core, and they are few"},
		{Name: "mcs", Template: "lock/mcs", Fairness: contract.FIFO,
			When: "each goroutine has a core, and they are many"},
		{Name: "dekker", Template: "lock/dekker", Fairness: contract.StarvationFree, Numbers: true, Participants: 2,
			When: "two take part, with only loads and stores"},
		{Name: "bakery", Template: "lock/bakery", Fairness: contract.FIFO, Numbers: true, Participants: mostNumbered,
			When: "you want order from loads and stores"},
		{Name: "szymanski", Template: "lock/szymanski", Fairness: contract.StarvationFree, Numbers: true, Participants: mostNumbered,
			When: "each may have only one small variable"},
		{Name: "peterson", Template: "lock/peterson", Fairness: contract.StarvationFree, Numbers: true, Participants: mostNumbered,
			When: "you want the simplest from loads and stores"},
	},
	Operations: slices.Concat(lockOperations, []Operation{
		method("LockContext", "jl", form("func(context.Context) error", "c.Err = $M(c.Context)"), Operation{Waits: true, Fails: true, Extra: true, Incidental: true, MayDiffer: true}),
	}),
	Needs:     [][]string{{"lock", "trylock"}, {"unlock"}},
	Rules:     &LockRules,
	Tests:     movesSuite("LockRules", &LockRules),
	Example:   lockExample,
	Scenarios: Scenarios{Setups: [][]model.Operation{variants("lockcontext", 1)}, Permit: "the lock"},
	History: History{
		Notations: []Notation{
			{Names: "lockcontext"},
			{Names: "lock", Synonyms: "acquire"},
			{Names: "trylock", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "unlock", Synonyms: "release"},
		},
		Deterministic: true, Presence: lockPresence, DescribeState: describeLockState,
		Jepsen: Jepsen{OKMeansTrue: true},
	},
})

var (
	// A lock's methods may take the number of a participant.
	lockForms    = []Form{{Signature: "func()", Body: "$M()"}, {Signature: "func(int)", Body: "$M(c.Client)"}}
	tryLockForms = []Form{{Signature: "func() bool", Body: "c.OK = $M()"}, {Signature: "func(int) bool", Body: "c.OK = $M(c.Client)"}}

	lockOperations = []Operation{
		method("Lock", "l", lockForms, Operation{Waits: true}),
		method("TryLock", "y", tryLockForms, Operation{WhenFalse: Held}),
		method("Unlock", "", lockForms, Operation{}),
	}
)

func lockExample(v Variant) Example {
	if v.Participants > 0 {
		return Example{"$S := $N()\n$S.Lock(0) // each goroutine has a number of its own\n$P(\"inside\")\n$S.Unlock(0)", "inside"}
	}
	return Example{"$S := $N()\n$S.Lock()\n$P($S.TryLock())\n$S.Unlock()", "false"}
}

var lockWording = model.Wording{"lock": "lock()", "trylock": "trylock() = B", "unlock": "unlock()", "lockcontext": "lockcontext()", model.Cancel: "cancel()"}

// LockRules have one permit.
var LockRules = model.Rules{
	Step: func(state model.State, op model.Operation, _ int) (model.State, bool) {
		return stepPermits(state, op, 1, lockWording)
	},
	Describe: lockWording.Describe, Record: lockWording.Record, History: "lock",
	Moves:       []model.Operation{{Kind: "lock"}, {Kind: "trylock"}, {Kind: "lockcontext", Key: 1}},
	Inspection:  []model.Operation{{Kind: "trylock"}},
	Weight:      func(model.Operation, int) (int, string) { return 1, "unlock" },
	Permits:     func(int) int { return 1 },
	Cancellable: []string{"lockcontext"}, Attempts: lockAttempts,
}

func lockAttempts(_, participants int) []model.Attempt {
	lock, unlock := model.Operation{Kind: "lock", Value: 1}, model.Operation{Kind: "unlock", Value: 1}
	attempts := []model.Attempt{
		{What: "unlocking what is not locked", Op: unlock},
		{What: "a cancelled lockcontext", Ending: model.IsCancelled, Before: lock, Op: model.Operation{Kind: "lockcontext"}, After: unlock},
	}
	if participants > 0 {
		attempts = append(attempts,
			model.Attempt{What: "locking as a participant out of range", Op: lock, Client: participants},
			model.Attempt{What: "locking as a negative participant", Op: lock, Client: -1},
			model.Attempt{What: "unlocking as another participant", Before: lock, Op: unlock, Client: 1, After: unlock})
	}
	return attempts
}

// lockPresence takes a lock as a key that is present while it is held.
func lockPresence(op model.Operation) (wasHeld, changed bool) {
	return op.Kind == "unlock" || !op.OK, op.OK
}

func describeLockState(state model.State, _ int, _ func(int) string) string {
	if model.Filled(state, 0)[0] == 0 {
		return "is free"
	}
	return "is held"
}
