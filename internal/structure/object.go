package structure

import (
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "object", Rank: 18, Family: Coordination, Holds: ElementAndResult,
	Keys:    objectKeys(),
	Starter: Starter{Types: "# Your sequential type, and what its operations return.\nelement: int\nresult: int\n", Options: []Option{cloneOption}},
	API:     API{Type: "Object"},
	Algorithms: []Algorithm{
		{Name: "copying", Template: "object/copying", Schemes: gcOnly, Progress: contract.LockFree, ReadProgress: contract.BoundedWaitFree,
			When: "the state is small"},
		{Name: "claiming", Template: "object/claiming", Schemes: gcOnly, Progress: contract.ObstructionFree, ReadProgress: contract.BoundedWaitFree,
			When: "copies cost too much to waste"},
		{Name: "helping", Template: "object/helping", Schemes: gcOnly, Progress: contract.WaitFree, ReadProgress: contract.BoundedWaitFree,
			When: "no call may starve"},
	},
	Operations: []Operation{
		// A helper may run the function after the call has returned, so that leaves c alone.
		method("Apply", "jp", form("func(func(*T) R) R", `next, visit := $values.Get(c.Value), c.Visit
c.Expected = $keys.Len()
c.Result = $keys.Number($M(func(v *$V) $K {
	old := $values.Number(*v)
	*v = next
	visit(0, old)
	return $keys.Get(old)
}))`), Operation{SurvivesPanic: true}),
		method("Load", "jg", loadForms, Operation{ReadOnly: true}),
	},
	Needs:   [][]string{{"apply"}},
	Rules:   &ObjectRules,
	Making:  Making{Arguments: initialValue, Hook: plainCopy, Initialize: "$S.Apply(func(v *$V) (none $K) { *v = " + initialValue + "; return none })"},
	Tests:   movesSuite("ObjectRules", &ObjectRules),
	Example: always(Example{"var $v $V\n$S := $N($v)\n$S.Apply(func(state *$V) (result $K) {\n*state = $v\nreturn result\n})\n$P(\"applied\")", "applied"}),
})

func objectKeys() Keys {
	keys := elementKeys("algorithm", "result", "clone")
	keys.DefaultResult = "interface{}"
	return keys
}

// ObjectRules hold one value, which is the state. An apply puts its Value there. Its Result stands
// for the value that it found, but there are only Expected different results.
var ObjectRules = model.Rules{
	Step: stepObject, Describe: model.Wording{"apply": "apply(put V) = R", "load": "load() = R"}.Describe,
	Record: recordObject, History: "register", RecordedStart: []model.Operation{{Kind: "start", OK: true}},
	Moves:      []model.Operation{{Kind: "apply", Key: 1}, {Kind: "load", Key: 1}},
	Inspection: []model.Operation{{Kind: "load"}, {Kind: "apply"}},
	Fetches:    []string{"load"},
	Attempts:   func(int, int) []model.Attempt { return panicsIn("apply") },
}

func stepObject(state model.State, op model.Operation, _ int) (model.State, bool) {
	state = model.Filled(state, model.InitialValue)
	if op.Kind != "apply" {
		return state, op.Kind == "load" && op.Result == state[0]
	}
	isAllowed := op.Result == (state[0]-1)%op.Expected+1
	return append(state[:0], op.Value), isAllowed
}

// recordObject gives up if an apply's element is beyond what the results can tell apart.
func recordObject(op model.Operation) string {
	if op.Kind == "apply" && op.Value > op.Expected {
		return ""
	}
	return model.Wording{"start": "write(1)", "load": "read() = R", "apply": "swap(V) = R"}.Record(op)
}
