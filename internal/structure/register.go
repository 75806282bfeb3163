package structure

import (
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "register", Rank: 15, Family: Coordination, Holds: Elements,
	Keys:    elementKeys("algorithm", "release"),
	Starter: Starter{Options: []Option{{"Runs once on each old value, after its last reader has left. That needs\n# hazard, refcount or epoch.", "release: func(v int) {}\n# reclamation: hazard"}}},
	API:     API{Type: "Register", Parts: map[string]string{"Reservation": "Reservation"}},
	Algorithms: []Algorithm{
		{Name: "rcu", Template: "register/rcu", Schemes: gcOnly, Progress: contract.LockFree, ReadProgress: contract.BoundedWaitFree,
			When: "reads far outnumber writes"},
		{Name: "rcu", Template: "register/releasing", Releases: true, Schemes: []contract.Scheme{contract.Hazard, contract.Refcount, contract.Epoch}, Progress: contract.LockFree,
			When: "old values must be unmapped, closed or freed"},
		{Name: "llsc", Template: "register/llsc", Schemes: gcOnly, Progress: contract.BoundedWaitFree,
			When: "a conditional store must be safe from ABA"},
		{Name: "seqlock", Template: "register/seqlock", Elements: PointerFree,
			When: "writes must not allocate"},
	},
	Operations: []Operation{
		method("Load", "jg", loadForms, Operation{ReadOnly: true, Extra: true}),
		method("Read", "je", form("func(func(T))", `$M(func(v $V) {
	c.Result = $values.Number(v)
	c.Visit(0, c.Result)
	$ledger.Use(c.Result)
})`), Operation{ReadOnly: true, Extra: true}),
		method("Store", "js", form("func(T)", "$ledger.Give(c.Value)\n$M($values.Get(c.Value))"), Operation{Inserts: true}),
		method("Update", "ju", form("func(func(T) T)", `$M(func(v $V) $V {
	c.Result = $values.Number(v)
	c.Visit(0, c.Result)
	$ledger.Use(c.Result)
	$ledger.Give(c.Value)
	return $values.Get(c.Value)
})`), Operation{Extra: true}),
		later("UpdateIf", "ji", form("func(func(T) (T, bool)) bool", `c.OK = $M(func(v $V) ($V, bool) {
	c.Result = $values.Number(v)
	c.Visit(0, c.Result)
	$ledger.Use(c.Result)
	if c.Result%2 == 0 {
		return v, false
	}
	$ledger.Give(c.Value)
	return $values.Get(c.Value), true
})`), Operation{WhenFalse: Mismatch, Variants: 1}),
		method("LoadLinked", "", form("func() (T, Reservation)", `v, reservation := $M()
c.Result = $values.Number(v)
c.Commit = func(value int) bool { return $S.StoreConditional(reservation, $values.Get(value)) }`), Operation{ReadOnly: true, Extra: true}),
		method("StoreConditional", "jo", form("func(Reservation, T) bool", "c.OK = c.Commit(c.Value)"), Operation{WhenFalse: Mismatch, Extra: true, Follows: "loadlinked"}),
		method("Close", "", form("func()", "$M()"), Operation{Extra: true}),
	},
	Needs:   [][]string{{"store", "update", "storeconditional"}, {"load", "read", "update", "loadlinked"}},
	Rules:   &RegisterRules,
	Making:  Making{Arguments: initialValue, Hook: "func(v $V) { $X.Release($values.Number(v)) }", Initialize: "$S.Store(" + initialValue + ")"},
	Tests:   registerSuite,
	Example: registerExample,
	// Nodes are being reused by then.
	Scenarios: Scenarios{ReuseSetup: slices.Repeat(variants("store", 1), 3)},
	History: History{
		Notations: []Notation{
			{Names: "read load", Synonyms: "get", Kind: "load", Result: YieldsNullable, Effect: ReadsValue},
			{Names: "write store", Synonyms: "put set", Kind: "store", Arguments: "V", Effect: WritesValue},
			{Names: "cas compareandswap", Kind: "compareandswap", Arguments: "EV", OnlyRecorded: true, Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "swap", Kind: "update", Arguments: "V", Result: YieldsValue},
			{Names: "loadlinked", Reserves: true, Result: YieldsValue},
			{Names: "storeconditional", Arguments: "V", Reserves: true, Result: YieldsBoolean, Effect: ChangesIfOK},
		},
		HoldsNull: true, Deterministic: true, FiniteStates: true, DescribeState: describeRegisterState,
		Jepsen: Jepsen{OKMeansTrue: true},
	},
})

func registerSuite(v Variant) Suite {
	s := movesSuite("RegisterRules", &RegisterRules)(v)
	if v.Releases {
		return s.replacing("Misuse", "MisuseAndClosing")
	}
	return s
}

func registerExample(v Variant) Example {
	if v.has("loadlinked") {
		return Example{"var $v $V\n$S := $N($v)\n_, reservation := $S.LoadLinked()\n$S.Store($v)\n$P($S.StoreConditional(reservation, $v))", "false"}
	}
	return Example{"var $v $V\n$S := $N($v)\n$S.Update(func($V) $V { return $v })\n$P(\"updated\")", "updated"}
}

// storeAgain puts the first value back, which a reservation must notice.
var storeAgain = model.Operation{Kind: "store", Key: 2}

// RegisterRules hold one value. The state is that, and the set of reservations, with a bit for each
// call's Key.
var RegisterRules = model.Rules{
	Step: stepRegister,
	Describe: model.Wording{
		"load": "load() = R", "read": "read() = R", "store": "store(V)", "update": "update(to V) = from R", "close": "close()",
		"updateif":   "updateif(odd, to V) = from R|from R, false",
		"loadlinked": "loadlinked() = R", "storeconditional": "storeconditional(V) = B",
	}.Describe,
	Record:  recordRegister,
	History: "register", RecordedStart: []model.Operation{{Kind: "store", OK: true, Value: model.InitialValue}},
	Moves: []model.Operation{
		{Kind: "load", Key: 1}, {Kind: "read", Key: 1}, {Kind: "store", Key: 1}, storeAgain, {Kind: "update", Key: 1}, {Kind: "storeconditional", Key: 1},
		{Kind: "updateif", Key: 1},
	},
	Needs:      map[model.Operation]string{storeAgain: "storeconditional"},
	Inspection: []model.Operation{{Kind: "load"}, {Kind: "read"}},
	Script:     playRegister, Close: "close", Fetches: []string{"load", "read"},
	Attempts: func(int, int) []model.Attempt { return panicsIn("read", "update", "updateif") },
}

func recordRegister(op model.Operation) string {
	if op.Kind == "updateif" && !op.OK {
		op.Kind = "load"
	}
	return model.Wording{
		"load": "read() = R", "read": "read() = R", "store": "write(V)", "update": "swap(V) = R", "updateif": "swap(V) = R",
		"loadlinked": "loadlinked() = R", "storeconditional": "storeconditional(V) = B",
	}.Record(op)
}

func playRegister(c *model.Client, move model.Operation) bool {
	op := c.CallFor(move)
	if op.Kind == "storeconditional" {
		op.Key = c.Call.Client
		c.Do(model.Operation{Kind: "loadlinked", Key: op.Key, Value: op.Value})
	} else if op.Kind == storeAgain.Kind && op.Key == storeAgain.Key {
		op.Value = model.InitialValue
	}
	return c.Do(op).OK
}

func stepRegister(state model.State, op model.Operation, _ int) (model.State, bool) {
	state = model.Filled(state, model.InitialValue, 0)
	isAllowed := op.OK && op.Result == state[0]
	switch op.Kind {
	case "close":
		return state, true
	case "load", "read":
		return state, isAllowed
	case "loadlinked":
		state[1] |= 1 << op.Key
		return state, isAllowed
	case "update":
	case "updateif": // which replaces only an odd value
		isAllowed = op.Result == state[0] && op.OK == (op.Result%2 == 1)
		if !op.OK {
			return state, isAllowed
		}
	case "store":
		isAllowed = true
	case "storeconditional", "compareandswap":
		isAllowed = op.Kind == "storeconditional" && state[1]>>op.Key&1 == 1 || op.Kind == "compareandswap" && state[0] == op.Expected
		if !op.OK {
			return state, !isAllowed
		}
	default:
		return state, false
	}
	return append(state[:0], op.Value, 0), isAllowed
}

func describeRegisterState(state model.State, _ int, label func(int) string) string {
	return "holds " + label(model.Filled(state, model.InitialValue)[0])
}
