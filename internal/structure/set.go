package structure

import (
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "set", Synonyms: []string{"hashset"}, Rank: 5, Family: Keyed, Holds: KeysAlone, MayBeZero: true,
	Keys:    elementKeys("algorithm", "compare"),
	Starter: Starter{Types: comparableKey + "element: int\n", TypeParams: "T comparable"},
	API:     API{Type: "Set", Parts: withHandles},
	Algorithms: []Algorithm{
		{Name: "buckets", Template: "set/hashset", Over: "map/buckets", StandIn: "map/buckets", Constructor: "Make", Schemes: gcOnly, ReadProgress: contract.LockFree, InlinesWords: true,
			When: "you would use a map with no values"},
		{Name: "split-ordered", Template: "set/hashset", Over: "map/splitordered", StandIn: "map/buckets", Constructor: "Make", Schemes: gcOnly, Progress: contract.LockFree,
			When: "no writer may wait for another"},
		{Name: "harris-michael", Template: "set/harrismichael", Schemes: contract.Schemes, Ordered: true, Progress: contract.LockFree, Slow: true,
			When: "it stays small, and must be sorted or reuse its nodes"},
	},
	Operations: []Operation{
		{Name: "add", Methods: one("Add"), Forms: onElement, Letter: "a", WhenTrue: OK, WhenFalse: Present},
		{Name: "remove", Methods: one("Remove"), Forms: onElement, Letter: "r", WhenTrue: OK, WhenFalse: Absent},
		{Name: "contains", Methods: one("Contains"), Forms: onElement, Letter: "c", WhenTrue: Present, WhenFalse: Absent, ReadOnly: true},
		iteration("func() func(func(K) bool)", "func(k $K) bool { return c.Visit($keys.Number(k), 0) }"),
		firstCounting,
	},
	Unmodelled: []Operation{{Name: "clear", Methods: one("Clear"), Forms: form("func()", "$M()")}},
	Needs:      [][]string{{"add"}},
	Rules:      &SetRules,
	Tests:      setSuite,
	Example: func(v Variant) Example {
		return Example{"$S := $N()\n" + v.KeyDeclaration + "\n$P($S.Add($key), $S.Add($key), $S.Contains($key), $S.Remove($key))", "true false true true"}
	},
	Scenarios: Scenarios{Inserts: []string{"add"}, Removes: []string{"remove"}},
	History: History{
		Notations: []Notation{
			{Names: "add", Arguments: "K", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "remove", Arguments: "K", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "contains", Arguments: "K", Result: YieldsBoolean, Effect: ChangesNothing},
		},
		Deterministic: true, IndependentKeys: true, Presence: SetRules.Presence, Layout: ListsElements,
	},
})

var onElement = form("func(K) bool", "c.OK = $M($keys.Get(c.Key))")

func setSuite(v Variant) Suite {
	s := keyedSuite("SetRules", v)
	s.add(v.Reuses, "Refusals", "KeyedRefusals")
	return s
}

var setWording = model.Wording{"add": "add(K) = B", "remove": "remove(K) = B", "contains": "contains(K) = B", "all": "all()", "len": "len() = R", "clear": "clear()"}

// SetRules hold each key at most once. The state lists them in order.
var SetRules = model.Rules{
	Step: stepSet, Describe: setWording.Describe, Record: setWording.Record, History: "set",
	Insert: "add", InsertReportsChange: true, Remove: "remove", Lookup: "contains", Scan: "all", Count: "len", Empty: "clear",
	Moves: []model.Operation{{Kind: "add"}, {Kind: "remove"}, {Kind: "contains"}},
}

func stepSet(state model.State, op model.Operation, _ int) (model.State, bool) {
	i, isPresent := slices.BinarySearch(state, op.Key)
	switch {
	case op.Kind == "all": // what it saw of each key counts as a read of its own
		return state, true
	case op.Kind == "len":
		return state, op.Result == len(state)
	case op.Kind == "clear":
		return state[:0], true
	case op.Kind == "add" && !isPresent:
		return slices.Insert(state, i, op.Key), op.OK
	case op.Kind == "add":
		return state, !op.OK
	case op.Kind == "remove" && isPresent:
		return slices.Delete(state, i, i+1), op.OK
	}
	return state, (op.Kind == "remove" || op.Kind == "contains") && op.OK == isPresent
}
