package structure

import (
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "rwlock", Plural: "reader-writer locks", Synonyms: []string{"rwmutex", "readwritelock"}, Rank: 11, Family: Coordination, Holds: Nothing, MayBeZero: true, IsMutex: true, HasReaders: true,
	Keys:    Keys{Takes: []string{"algorithm", "fairness", "participants"}},
	Starter: Starter{Options: []Option{fairnessOption}},
	API:     API{Type: "RWLock"},
	Algorithms: []Algorithm{
		{Name: "sharded", Template: "rwlock/sharded", Fairness: contract.StarvationFree,
			When: "many cores read, and writes are rare"},
		{Name: "write-preferring", Template: "rwlock/queued", Fairness: contract.FIFO,
			Note: "A writer that waits keeps out the readers who come after it, so all are served in the order in which they came. A reader that takes the lock again may therefore deadlock.",
			When: "writes are common, or locks are many"},
		{Name: "read-preferring", Template: "rwlock/queued", Flags: []string{"prefers_readers"},
			Note: "A reader waits only while a writer holds the lock. So a reader may take it again, and readers that overlap can keep a writer out for ever.",
			When: "a reader takes the lock again"},
	},
	Operations: slices.Concat(lockOperations, []Operation{
		method("RLock", "jr", lockForms, Operation{Waits: true, Follows: "runlock"}),
		method("TryRLock", "jy", tryLockForms, Operation{WhenFalse: Held, Follows: "runlock"}),
		method("RUnlock", "", lockForms, Operation{}),
	}),
	Needs:     [][]string{{"lock", "trylock"}, {"unlock"}},
	Rules:     &RWLockRules,
	Tests:     movesSuite("RWLockRules", &RWLockRules),
	Example:   always(Example{"$S := $N()\n$S.RLock()\n$P($S.TryLock())\n$S.RUnlock()\n$P($S.TryLock())", "false\ntrue"}),
	Scenarios: Scenarios{Setups: [][]model.Operation{variants("rlock", 1)}, Permit: "the lock"},
	History: History{
		Notations: []Notation{
			{Names: "rlock"},
			{Names: "tryrlock", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "runlock"},
			{Names: "lock"},
			{Names: "trylock", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "unlock"},
		},
		Deterministic: true, DescribeState: describeLockState,
		Jepsen: Jepsen{OKMeansTrue: true},
	},
})

// writerPermits is more than there can be readers, who take one each.
const writerPermits = 1 << 30

var rwlockWording = model.Wording{
	"lock": "lock()", "trylock": "trylock() = B", "unlock": "unlock()", "rlock": "rlock()", "tryrlock": "tryrlock() = B", "runlock": "runlock()",
}

// RWLockRules give a writer every permit.
var RWLockRules = model.Rules{
	Step: func(state model.State, op model.Operation, _ int) (model.State, bool) {
		return stepPermits(state, op, writerPermits, rwlockWording)
	},
	Describe: rwlockWording.Describe, Record: rwlockWording.Record, History: "rwlock",
	// Like sync's, it may refuse while somebody that it would keep out is on the way in or out.
	Excuses: func(try, other model.Operation) bool {
		return strings.HasPrefix(try.Kind, "try") && try.Value > writerPermits-other.Value
	},
	Instants:   linear.Instants,
	Moves:      []model.Operation{{Kind: "rlock", Key: 1}, {Kind: "tryrlock", Key: 1}, {Kind: "lock"}, {Kind: "trylock"}},
	Inspection: []model.Operation{{Kind: "trylock"}, {Kind: "tryrlock"}},
	Weight:     rwlockWeight,
	Permits:    func(int) int { return writerPermits },
	Attempts:   rwlockAttempts,
}

func rwlockWeight(move model.Operation, _ int) (weight int, giving string) {
	if move.Kind == "rlock" || move.Kind == "tryrlock" || move.Kind == "runlock" {
		return 1, "runlock"
	}
	return writerPermits, "unlock"
}

func rwlockAttempts(int, int) []model.Attempt {
	lock, unlock := model.Operation{Kind: "lock", Value: writerPermits}, model.Operation{Kind: "unlock", Value: writerPermits}
	rlock, runlock := model.Operation{Kind: "rlock", Value: 1}, model.Operation{Kind: "runlock", Value: 1}
	return []model.Attempt{
		{What: "unlocking what is not locked", Op: unlock},
		{What: "ending a read that has not begun", Op: runlock},
		{What: "unlocking a reader's hold", Before: rlock, Op: unlock, After: runlock},
		{What: "ending a writer's hold as a reader's", Before: lock, Op: runlock, After: unlock},
	}
}
