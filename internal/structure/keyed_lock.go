package structure

import (
	"slices"

	"github.com/concgen/concgen/internal/support/model"
)

// onKey starts the forms of a structure with two keys, which may be one if their type has few values.
const onKey = "key := $keys.Get(c.Key)\nc.Key = $keys.Number(key)\n"

var _ = describe(Description{
	Name: "keyed-lock", Synonyms: []string{"keyedmutex", "keylock"}, Rank: 21, Family: Coordination, Holds: KeysAlone, MayBeZero: true,
	Keys:    Keys{Needs: []string{"key"}, Takes: []string{"algorithm", "key-sample"}}.advising("remove it, and give only key", "element", "value"),
	Starter: Starter{Types: comparableKey + "key: int\n", TypeParams: "K comparable"},
	API:     API{Type: "KeyedLock", Template: "Lock"},
	Algorithms: []Algorithm{
		{Name: "sharded", Template: "keyedlock/sharded",
			When: "you would keep a map of mutexes"},
	},
	Operations: []Operation{
		method("Lock", "l", form("func(K)", onKey+"$M(key)"), Operation{Waits: true}),
		method("LockContext", "jl", form("func(context.Context, K) error", onKey+"c.Err = $M(c.Context, key)"), Operation{Waits: true, Fails: true, Extra: true, MayDiffer: true}),
		method("TryLock", "y", form("func(K) bool", onKey+"c.OK = $M(key)"), Operation{WhenFalse: Held}),
		method("Unlock", "", form("func(K)", onKey+"$M(key)"), Operation{}),
	},
	Needs: [][]string{{"lock", "trylock"}, {"unlock"}},
	Rules: &KeyedLockRules,
	Tests: movesSuite("KeyedLockRules", &KeyedLockRules),
	Example: func(v Variant) Example {
		return Example{"$S := $N()\n" + v.KeyDeclaration + "\n$S.Lock($key)\n$P($S.TryLock($key))\n$S.Unlock($key)", "false"}
	},
	// A key that stays held must not hold up the other.
	Scenarios: Scenarios{Setups: [][]model.Operation{{{Kind: "lock", Key: 2}}}, Permit: "key 1"},
	History: History{
		Notations: []Notation{
			{Names: "lock lockcontext", Synonyms: "acquire", Arguments: "K"},
			{Names: "trylock", Arguments: "K", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "unlock", Synonyms: "release", Arguments: "K"},
		},
		Deterministic: true, IndependentKeys: true, Presence: lockPresence, Layout: ListsElements,
	},
})

var keyedLockWording = model.Wording{"lock": "lock(K)", "trylock": "trylock(K) = B", "unlock": "unlock(K)", "lockcontext": "lockcontext(K)", model.Cancel: "cancel()"}

// KeyedLockRules let each key be held once. The state lists those that are, in order.
var KeyedLockRules = model.Rules{
	Step: stepKeyedLock, Describe: keyedLockWording.Describe, Record: keyedLockWording.Record, History: "keyed-lock",
	Moves:       []model.Operation{{Kind: "lock", Key: 1}, {Kind: "lock", Key: 2}, {Kind: "trylock", Key: 1}, {Kind: "lockcontext", Key: 1}},
	Inspection:  []model.Operation{{Kind: "trylock", Key: 1}, {Kind: "trylock", Key: 2}},
	Script:      playKeyedLock,
	Permits:     func(int) int { return 1 },
	Cancellable: []string{"lockcontext"},
	Attempts: func(int, int) []model.Attempt {
		lock, unlock := model.Operation{Kind: "lock", Key: 1}, model.Operation{Kind: "unlock", Key: 1}
		return []model.Attempt{
			{What: "unlocking a key that is not locked", Op: unlock},
			{What: "a cancelled lockcontext", Ending: model.IsCancelled, Before: lock, Op: model.Operation{Kind: "lockcontext", Key: 1}, After: unlock},
		}
	},
}

// playKeyedLock lets the first key stand for a permit, whose holders must see each other's writes.
func playKeyedLock(c *model.Client, move model.Operation) bool {
	if !c.Do(model.Operation{Kind: move.Kind, Key: move.Key}).OK {
		return false
	}
	if move.Key == 1 {
		c.Hold(1)
	}
	if !c.Keeps {
		c.Do(model.Operation{Kind: "unlock", Key: move.Key})
	}
	return true
}

func stepKeyedLock(state model.State, op model.Operation, _ int) (model.State, bool) {
	i, isHeld := slices.BinarySearch(state, op.Key)
	switch {
	case model.WasCancelled(op):
		return state, true
	case op.Kind == "unlock" && isHeld:
		return slices.Delete(state, i, i+1), true
	case op.Kind == "unlock", keyedLockWording[op.Kind] == "":
		return state, false
	case isHeld:
		return state, op.Kind == "trylock" && !op.OK
	}
	return slices.Insert(state, i, op.Key), op.OK
}
