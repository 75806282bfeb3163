package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/concgen/concgen/internal/catalogue"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/suggest"
)

// structureRules says which keys go with a structure.
type structureRules struct {
	// needs lists the keys without which nothing can be generated.
	needs []string
	// takes lists the other keys of [particular] that apply.
	takes []string
	// advice replaces the way out that [particular] gives.
	advice map[string]string
}

const keyedByElement = "remove it, and give the type of the elements as element"

// particular holds the keys that only some structures have, each with the way out for
// the others.
var particular = map[string]string{
	"element": "remove it", "key": "remove it", "value": "remove it", "algorithm": "remove it",
	"capacity": "remove it", "producers": "remove it", "consumers": "remove it",
	"key-sample":   "remove it, since only maps have keys",
	"compare":      `remove it, or for keys in order use "structure: ordered-map"`,
	"fairness":     "remove it, since only locks, semaphores and channels serve waiters in turn",
	"result":       "remove it, since only an object has operations of yours",
	"release":      "remove it, since only a register releases its values",
	"clone":        "remove it, since only an object and a transaction work on copies",
	"participants": "remove it, since no algorithm for one needs that number",
}

var (
	hasElement     = map[string]string{"key": keyedByElement, "value": keyedByElement}
	hasKeys        = map[string]string{"element": "remove it, and give key and value"}
	containerRules = structureRules{[]string{"element"}, []string{"algorithm", "capacity", "producers", "consumers"}, hasElement}
)

const ownerAndThieves = "remove it, since a deque has one owner and any number of thieves"

var rulesByStructure = map[contract.Structure]structureRules{
	contract.Stack:   containerRules,
	contract.Queue:   containerRules,
	contract.Channel: {[]string{"element"}, []string{"algorithm", "capacity", "producers", "consumers", "fairness"}, hasElement},
	contract.Deque: {[]string{"element"}, []string{"algorithm", "capacity"}, map[string]string{
		"key": keyedByElement, "value": keyedByElement, "producers": ownerAndThieves, "consumers": ownerAndThieves,
	}},
	contract.Set:        {[]string{"element"}, []string{"algorithm", "compare"}, hasElement},
	contract.Map:        {[]string{"key", "value"}, []string{"algorithm", "key-sample"}, hasKeys},
	contract.OrderedMap: {[]string{"key", "value"}, []string{"algorithm", "key-sample", "compare"}, hasKeys},
	contract.Pool:       {[]string{"element"}, []string{"algorithm"}, hasElement},

	contract.Lock:        {nil, []string{"algorithm", "fairness", "participants"}, nil},
	contract.RWLock:      {nil, []string{"algorithm", "fairness", "participants"}, nil},
	contract.Semaphore:   {nil, []string{"algorithm", "fairness", "capacity"}, map[string]string{"participants": "remove it, and give the number of permits as capacity"}},
	contract.Barrier:     {nil, []string{"algorithm", "participants"}, map[string]string{"capacity": "remove it, and give the size of a round as participants"}},
	contract.Monitor:     {[]string{"element"}, []string{"algorithm"}, hasElement},
	contract.Register:    {[]string{"element"}, []string{"algorithm", "release"}, hasElement},
	contract.Counter:     {nil, []string{"algorithm", "element"}, hasElement},
	contract.Consensus:   {[]string{"element"}, []string{"algorithm"}, hasElement},
	contract.Object:      {[]string{"element"}, []string{"algorithm", "result", "clone"}, hasElement},
	contract.Transaction: {[]string{"element"}, []string{"algorithm", "clone"}, hasElement},
	contract.Allocator:   {nil, []string{"algorithm"}, map[string]string{"capacity": "remove it, since the constructor takes the totals"}},
}

// supplyDefaults fills in the keys of generated code whose default depends on the structure.
func (s *Spec) supplyDefaults() {
	supplyType := func(field *Field[Code], text string) {
		if !field.Set && !field.Invalid {
			field.Value, field.Set = Code{text, text}, true
		}
	}
	switch structure := s.Structure.Value; {
	case s.Implementation.Set || s.Implementation.Invalid:
	case structure == contract.Counter:
		supplyType(&s.Element, "int64")
	case structure == contract.Object:
		supplyType(&s.Result, "interface{}")
	case structure == contract.Semaphore && !s.Capacity.Set:
		s.Capacity.Value.Runtime = true
	case structure == contract.Pool && !s.Reclamation.Set:
		// A pool is there to save allocations, and under gc each Put makes one.
		s.Reclamation.Value = contract.Tagging
	}
}

// refuses returns the way out if a key does not apply.
func (r structureRules) refuses(key string) (instead string, refused bool) {
	instead, refused = particular[key]
	return cmp.Or(r.advice[key], instead), refused && len(r.needs)+len(r.takes) > 0 && !slices.Contains(r.needs, key) && !slices.Contains(r.takes, key)
}

// rulesFor has no rules for a structure that is missing or invalid.
func rulesFor(structure contract.Structure) structureRules { return rulesByStructure[structure] }

var structures = vocabulary[contract.Structure]{
	canonical: contract.Structures,
	synonyms: map[string]contract.Structure{
		"lifo": contract.Stack, "fifo": contract.Queue, "hashset": contract.Set, "hashmap": contract.Map, "mutex": contract.Lock,
		"chan": contract.Channel, "mailbox": contract.Channel, "sortedmap": contract.OrderedMap, "treemap": contract.OrderedMap,
		"rwmutex": contract.RWLock, "readwritelock": contract.RWLock, "spinlock": contract.Lock, "freelist": contract.Pool,
	},
}

// ParseStructure reads the name of a structure as the structure key does.
func ParseStructure(word string) (contract.Structure, error) {
	return structures.parse("structure", word)
}

var structureForm = scalarForm(object{"enum": contract.Structures}, func(_ *Spec, _, text string) (contract.Structure, error) {
	return ParseStructure(text)
})

var algorithms = vocabulary[string]{
	canonical: algorithmNames(),
	synonyms: map[string]string{
		"ms": "michael-scott", "michaelandscott": "michael-scott", "spsc": "spsc-ring",
		"tas": "ttas", "testandset": "ttas", "testandtestandset": "ttas", "szymański": "szymanski", "lamport": "bakery", "readersharded": "sharded",
		"readcopyupdate": "rcu", "ll/sc": "llsc", "faa": "fetch-and-add", "cas": "compare-and-swap", "2pl": "two-phase", "bankers": "banker",
	},
}

func algorithmNames() []string {
	var names []string
	for _, a := range catalogue.Algorithms {
		if !slices.Contains(names, a.Name) {
			names = append(names, a.Name)
		}
	}
	return names
}

var algorithmForm = scalarForm(object{"enum": algorithms.canonical}, func(s *Spec, key, text string) (string, error) {
	if !s.Structure.Set {
		return algorithms.parse(key, text)
	}
	own := catalogue.Names(s.Structure.Value)
	switch name, known := algorithms.find(text); {
	case !known:
		return vocabulary[string]{canonical: own}.parse(key, text)
	case !slices.Contains(own, name):
		return "", fmt.Errorf("algorithm %q does not make %s; use %s", name, s.Structure.Value.WithArticle(), suggest.Or(own))
	default:
		return name, nil
	}
})
