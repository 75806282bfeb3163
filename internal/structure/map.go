package structure

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "map", Synonyms: []string{"hashmap"}, Rank: 6, Family: Keyed, Holds: KeysAndValues, MayBeZero: true,
	Keys:    mapKeys("algorithm", "key-sample"),
	Starter: Starter{Types: comparableKey + "key: int\n" + AnyType + "value: int\n", TypeParams: "K comparable, V any"},
	API: API{
		Type:  "Map",
		Parts: actionParts, Shared: actionNames,
	},
	Algorithms: []Algorithm{
		{Name: "buckets", Template: "map/buckets", Schemes: gcOnly, ReadProgress: contract.LockFree, InlinesWords: true,
			When: "you would use sync.Map, or a map under a mutex"},
		{Name: "split-ordered", Template: "map/splitordered", Schemes: gcOnly, Progress: contract.LockFree,
			When: "no writer may wait for another"},
	},
	Operations: slices.Concat(mapOperations, []Operation{
		{Name: "swap", Methods: one("Swap"), Forms: storeAndLoad, Letter: "w", WhenTrue: Present, WhenFalse: Absent, Values: 1},
		{Name: "compareandswap", Methods: one("CompareAndSwap"), Letter: "e", WhenTrue: OK, WhenFalse: Mismatch, Values: 1, Compares: true,
			Forms: form("func(K, V, V) bool", "c.OK = $M($keys.Get(c.Key), $values.Get(c.Expected), $values.Get(c.Value))")},
		{Name: "compareanddelete", Methods: one("CompareAndDelete"), Letter: "f", WhenTrue: OK, WhenFalse: Mismatch,
			Forms: form("func(K, V) bool", "c.OK = $M($keys.Get(c.Key), $values.Get(c.Expected))")},
		{Name: "clear", Methods: one("Clear"), Forms: form("func()", "$M()"), Letter: "z", WhenTrue: OK},
		// Only generated code is known to number its actions as the model does.
		{Name: "compute", Methods: one("Compute"), Letter: "m", WhenTrue: Present, WhenFalse: Absent, Values: 1, Extra: true, MayDiffer: true, OnlyGenerated: true, SurvivesPanic: true,
			Forms: computeForms},
		later("LoadOrCompute", "jo", form("func(K, func() V) (V, bool)", `c.Expected = 0
v, ok := $M($keys.Get(c.Key), func() $V {
	c.Visit(c.Key, 0)
	c.Expected++
	return $values.Get(c.Value)
})`+numberLoaded), Operation{WhenTrue: Present, WhenFalse: Absent, Values: 1, Variants: 2, SurvivesPanic: true}),
		later("Grow", "jg", form("func(int)", "$M(2 * c.Key)"), Operation{Variants: 1}),
		firstCounting,
	}),
	Needs:     [][]string{{"store", "loadorstore", "swap"}, {"load", "loadorstore", "loadanddelete", "swap"}},
	Rules:     &MapRules,
	Tests:     mapSuite,
	Example:   mapExample,
	Scenarios: Scenarios{Inserts: []string{"store", "loadorstore", "swap"}, Removes: mapRemoves, Rehashes: true},
	History: History{
		Notations: []Notation{
			{Names: "load", Synonyms: "get read", Arguments: "K", Result: YieldsOptional, Effect: ReadsValue},
			{Names: "store", Synonyms: "put set write", Arguments: "KV", Effect: WritesValue},
			{Names: "loadorstore", Arguments: "KV", Result: YieldsPair, Effect: ChangesUnlessOK},
			{Names: "loadanddelete", Arguments: "K", Result: YieldsOptional, Effect: ChangesIfOK},
			{Names: "delete", Arguments: "K", Effect: RemovesValue},
			{Names: "swap", Arguments: "KV", Result: YieldsOptional},
			{Names: "clear"},
			{Names: "compareandswap", Synonyms: "cas", Arguments: "KEV", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "compareanddelete", Arguments: "KE", Result: YieldsBoolean, Effect: ChangesIfOK},
			{Names: "append", Kind: "store", Arguments: "KV", Effect: AppendsToValue},
		},
		HoldsNull: true, Deterministic: true, IndependentKeys: true, FiniteStates: true, Layout: ListsEntries,
		Jepsen: Jepsen{OKMeansTrue: true, KeylessHint: "for one value with no key, use the register model"},
	},
})

var (
	actionParts = map[string]string{"Action": "Action", "ActionKeep": "Keep", "ActionStore": "Store", "ActionDelete": "Delete"}
	actionNames = []string{"Action", "ActionKeep", "ActionStore", "ActionDelete"}
)

func mapKeys(takes ...string) Keys {
	return Keys{Needs: []string{"key", "value"}, Takes: takes}.advising("remove it, and give key and value", "element")
}

const (
	numberLoaded = "\nc.Result, c.OK = $values.Number(v), ok"
	visitEntry   = "func(k $K, v $V) bool { return c.Visit($keys.Number(k), $values.Number(v)) }"
)

var (
	loadOnly     = form("func(K) (V, bool)", "v, ok := $M($keys.Get(c.Key))"+numberLoaded)
	storeAndLoad = form("func(K, V) (V, bool)", "v, ok := $M($keys.Get(c.Key), $values.Get(c.Value))"+numberLoaded)
	computeForms = form("func(K, func(V, bool) (V, A)) (V, bool)", `v, ok := $M($keys.Get(c.Key), func(old $V, loaded bool) ($V, $A) {
	c.Visit(c.Key, 0)
	c.Expected = -1
	if loaded {
		c.Expected = $values.Number(old)
	}
	return $values.Get(c.Value), $A(c.Value % 3)
})
c.Result, c.OK = $values.Number(v), ok`)
	mapRemoves = []string{"loadanddelete", "delete"}

	mapOperations = []Operation{
		{Name: "load", Methods: one("Load"), Forms: loadOnly, Letter: "g", WhenTrue: Present, WhenFalse: Absent, ReadOnly: true},
		{Name: "store", Methods: one("Store"), Forms: form("func(K, V)", "$M($keys.Get(c.Key), $values.Get(c.Value))"), Letter: "s", WhenTrue: OK, Inserts: true, Values: 1},
		{Name: "loadorstore", Methods: one("LoadOrStore"), Forms: storeAndLoad, Letter: "o", WhenTrue: Present, WhenFalse: Absent, Values: 1},
		{Name: "loadanddelete", Methods: one("LoadAndDelete"), Forms: loadOnly, Letter: "x", WhenTrue: Present, WhenFalse: Absent},
		{Name: "delete", Methods: one("Delete"), Forms: form("func(K)", "$M($keys.Get(c.Key))"), Letter: "d", WhenTrue: OK},
		iteration("func() func(func(K, V) bool)", visitEntry),
	}
)

func mapSuite(v Variant) Suite { return keyedSuite("MapRules", v) }

func mapExample(v Variant) Example {
	return Example{"$S := $N()\n" + v.KeyDeclaration + `
var $value $V
$S.Store($key, $value)
_, $found := $S.Load($key)
$P($found)
$S.Delete($key)
_, $found = $S.Load($key)
$P($found)`, "true\nfalse"}
}

// MapRules are those of sync.Map. The state lists each key, in order, and then that key's value.
var MapRules = model.Rules{
	Step: stepMap, Describe: describeMap, Record: recordMap, History: "map",
	Insert: "loadorstore", Remove: "loadanddelete", Lookup: "load", Overwrite: "store", Modify: "compute",
	Scan: "all", ScanRange: "between", ScanFrom: "from", ScanBack: "backward", Least: "min", Greatest: "max",
	Count: "len", Empty: "clear", Create: "loadorcompute",
	Moves: []model.Operation{
		{Kind: "load"}, {Kind: "store"}, {Kind: "loadorstore"}, {Kind: "loadanddelete"}, {Kind: "delete"},
		{Kind: "swap"}, {Kind: "compareandswap"}, {Kind: "compareanddelete"}, {Kind: "compute"}, {Kind: "loadorcompute"}, {Kind: "grow"},
	},
}

// The Value of a compute, modulo 3, is what it decides. Its Expected is what it was shown.
const (
	computeStores  = 1
	computeDeletes = 2
	shownNothing   = -1
)

func stepMap(state model.State, op model.Operation, _ int) (model.State, bool) {
	i := 0
	for i < len(state) && state[i] < op.Key {
		i += 2
	}
	isPresent := i < len(state) && state[i] == op.Key
	loadedRightly := op.OK == isPresent && (!isPresent || op.Result == state[i+1])
	matches := isPresent && state[i+1] == op.Expected

	stores, removes, isAllowed := false, false, true
	switch op.Kind {
	case "all", "from", "backward": // what it saw of each key counts as a read of its own
	case "grow":
	case "len":
		return state, op.Result == len(state)/2
	case "min":
		isAllowed = op.OK == (len(state) > 0) && (!op.OK || i == 0 && isPresent && loadedRightly)
	case "max":
		isAllowed = op.OK == (len(state) > 0) && (!op.OK || i == len(state)-2 && isPresent && loadedRightly)
	case "loadorcompute": // Expected counts the runs of its function
		stores, isAllowed = !isPresent, loadedRightly && op.Expected <= 1 && (isPresent || op.Result == op.Value)
	case "load":
		isAllowed = loadedRightly
	case "store":
		stores = true
	case "loadorstore":
		stores, isAllowed = !isPresent, loadedRightly && (isPresent || op.Result == op.Value)
	case "loadanddelete":
		removes, isAllowed = isPresent, loadedRightly
	case "delete":
		removes = isPresent
	case "swap":
		stores, isAllowed = true, loadedRightly
	case "compareandswap":
		stores, isAllowed = matches, op.OK == matches
	case "compareanddelete":
		removes, isAllowed = matches, op.OK == matches
	case "compute":
		stores, removes = op.Value%3 == computeStores, op.Value%3 == computeDeletes && isPresent
		returnedRightly := stores && op.OK && op.Result == op.Value || removes && !op.OK || !stores && !removes && loadedRightly
		isAllowed = returnedRightly && (matches || !isPresent && op.Expected == shownNothing)
	case "clear":
		return state[:0], true
	default:
		return state, false
	}
	switch {
	case removes:
		state = slices.Delete(state, i, i+2)
	case stores && isPresent:
		state[i+1] = op.Value
	case stores:
		state = slices.Insert(state, i, op.Key, op.Value)
	}
	return state, isAllowed
}

var mapWording = model.Wording{
	"load": "load(K) = R|absent", "store": "store(K, V)", "loadorstore": "loadorstore(K, V) = R, B", "delete": "delete(K)",
	"loadanddelete": "loadanddelete(K) = R|absent", "swap": "swap(K, V) = R|absent", "all": "all()", "clear": "clear()",
	"compareandswap": "compareandswap(K, E, V) = B", "compareanddelete": "compareanddelete(K, E) = B",
	"loadorcompute": "loadorcompute(K, V) = R, B", "grow": "grow()", "len": "len() = R",
	"min": "min() = K, R|absent", "max": "max() = K, R|absent", "from": "from(K)", "backward": "backward()",
}

func describeMap(op model.Operation) string {
	if op.Kind != "compute" {
		return mapWording.Describe(op)
	}
	text := model.Wording{op.Kind: "compute(K, " + []string{"keep", "store V", "delete"}[op.Value%3] + ") = R|absent"}.Describe(op)
	if op.Expected == shownNothing {
		return text + ", from absent"
	}
	return fmt.Sprint(text, ", from ", op.Expected)
}

// recordMap records each compute as the call that it came to, and a grow as one that does nothing.
func recordMap(op model.Operation) string {
	switch op.Kind {
	case "loadorstore", "loadorcompute":
		return model.Wording{op.Kind: "loadorstore(K, V) = [R, B]"}.Record(op)
	case "grow":
		return model.Wording{op.Kind: "compareanddelete(K, 0) = false"}.Record(op)
	case "compute":
		op.Kind, op.OK, op.Result = []string{"load", "swap", "loadanddelete"}[op.Value%3], op.Expected != shownNothing, op.Expected
	}
	return mapWording.Record(op)
}
