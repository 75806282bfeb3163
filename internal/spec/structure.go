package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/suggest"
)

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
	"model":        "remove it, since only a custom structure needs one",
	"participants": "remove it, since no algorithm for one needs that number",
}

// supplyDefaults fills in the keys of generated code whose default depends on the structure.
func (s *Spec) supplyDefaults() {
	if !s.Structure.Set || s.Implementation.Set || s.Implementation.Invalid {
		return
	}
	keys := s.Structure.Value.Description().Keys
	supplyType := func(field *Field[Code], text string) {
		if text != "" && !field.Set && !field.Invalid {
			field.Value, field.Set = Code{text, text}, true
		}
	}
	supplyType(&s.Element, keys.DefaultElement)
	supplyType(&s.Result, keys.DefaultResult)
	if keys.Size == "capacity" && !s.Capacity.Set {
		s.Capacity.Value.Runtime = true
	}
	if keys.DefaultScheme != "" && !s.Reclamation.Set {
		s.Reclamation.Value = keys.DefaultScheme
	}
}

// Size is the capacity, or whatever else is the size of the spec's structure.
func (s *Spec) Size() Capacity {
	if s.Structure.Value.Description().Keys.Size == "participants" {
		return Capacity{Fixed: s.Participants.Value, Runtime: !s.Participants.Set}
	}
	return s.Capacity.Value
}

// refusal returns the way out if a key does not apply to a structure. One that is missing or invalid
// refuses nothing.
func refusal(kind structure.Name, key string) (instead string, refused bool) {
	instead, isParticular := particular[key]
	d, ok := structure.Find(kind)
	if !ok || !isParticular || d.Takes(key) {
		return "", false
	}
	return cmp.Or(d.Keys.Advice[key], instead), true
}

// neededKeys lists those without which nothing can be generated.
func neededKeys(kind structure.Name) []string {
	if d, ok := structure.Find(kind); ok {
		return d.Keys.Needs
	}
	return nil
}

var structures = vocabulary[structure.Name]{canonical: structure.Names(nil), synonyms: structureSynonyms()}

func structureSynonyms() map[string]structure.Name {
	synonyms := map[string]structure.Name{}
	for _, d := range structure.All() {
		for _, word := range d.Synonyms {
			synonyms[word] = d.Name
		}
	}
	return synonyms
}

// ParseStructure reads the name of a structure as the structure key does.
func ParseStructure(word string) (structure.Name, error) {
	return structures.parse("structure", word)
}

var structureForm = scalarForm(object{"enum": append(structure.Names(nil), structure.Custom)}, func(_ *Spec, _, text string) (structure.Name, error) {
	if fold(text) == string(structure.Custom) {
		return structure.Custom, nil
	}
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
	for _, a := range structure.Algorithms() {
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
	own := s.Structure.Value.Description().AlgorithmNames()
	switch name, known := algorithms.find(text); {
	case !known:
		return vocabulary[string]{canonical: own}.parse(key, text)
	case !slices.Contains(own, name):
		return "", fmt.Errorf("algorithm %q does not make %s; use %s", name, s.Structure.Value.WithArticle(), suggest.Or(own))
	default:
		return name, nil
	}
})
