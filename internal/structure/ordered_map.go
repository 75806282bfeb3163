package structure

import (
	"slices"

	"github.com/concgen/concgen/internal/contract"
)

var _ = describe(Description{
	Name: "ordered-map", Synonyms: []string{"sortedmap", "treemap"}, Rank: 7, Family: Keyed, Holds: KeysAndValues, MayBeZero: true,
	Keys: mapKeys("algorithm", "key-sample", "compare"),
	Starter: Starter{
		Types:      "# A number or a string, or any type if you give compare.\nkey: int\n" + AnyType + "value: int\n",
		TypeParams: "K cmp.Ordered, V any",
		Options:    []Option{{"The order of the keys, if it is not their natural one.", "compare: func(a, b int) int { return cmp.Compare(b, a) }"}},
	},
	API: API{Type: "OrderedMap", Template: "Map", Parts: actionParts, Shared: actionNames},
	Algorithms: []Algorithm{
		{Name: "b-tree", Template: "orderedmap/btree", Schemes: gcOnly, Ordered: true, ReadProgress: contract.LockFree,
			When: "you need keys in order"},
		{Name: "skip-list", Template: "orderedmap/skiplist", Schemes: []contract.Scheme{contract.GC, contract.Epoch}, Ordered: true, Progress: contract.LockFree,
			Reuse: "Removed nodes are reused by epochs. Values and shortcuts are still left to the collector.",
			When:  "no writer may wait for another"},
		{Name: "hand-over-hand", Template: "orderedmap/handoverhand", Schemes: gcOnly, Ordered: true, Slow: true,
			When: "keys come in random order, and values are large"},
	},
	Operations: slices.Concat(mapOperations, []Operation{
		later("Compute", "m", computeForms, Operation{WhenTrue: Present, WhenFalse: Absent, Values: 1, Variants: 2, SurvivesPanic: true, Parts: actionNames}),
		later("Clear", "z", form("func()", "$M()"), Operation{}),
		later("Min", "jm", endForms, Operation{WhenTrue: Present, WhenFalse: Absent, ReadOnly: true}),
		later("Max", "jx", endForms, Operation{WhenTrue: Present, WhenFalse: Absent, ReadOnly: true}),
		later("From", "jf", form("func(K) iter.Seq2[K, V]", "$M($keys.Get(c.Key))("+visitEntry+")"), Operation{Variants: 2, Weaker: eachKeyAtSomeInstant}),
		later("Backward", "jb", form("func() iter.Seq2[K, V]", "$M()("+visitEntry+")"), Operation{Weaker: eachKeyAtSomeInstant}),
		counting,
	}),
	Unmodelled: []Operation{
		{Name: "between", Methods: one("Between"), Forms: form("func(K, K) iter.Seq2[K, V]", "$M($keys.Get(c.Key), $keys.Get(c.Expected))("+visitEntry+")")},
	},
	Needs:     [][]string{{"store", "loadorstore"}, {"load", "loadorstore", "loadanddelete"}},
	Rules:     &MapRules,
	Tests:     mapSuite,
	Example:   mapExample,
	Scenarios: Scenarios{Inserts: []string{"store", "loadorstore"}, Removes: mapRemoves, IsTree: true},
	History:   History{CheckedAs: "map"},
})

var endForms = form("func() (K, V, bool)", "k, v, ok := $M()\nc.Key = $keys.Number(k)"+numberLoaded)
