package spec

import (
	"slices"

	"github.com/concgen/concgen/internal/buildtag"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/suggest"
)

// A key is one row of the table that drives the parser and the schema.
type key struct {
	name        string
	description string
	example     string
	required    bool
	// guesses are what people write when they do not know the key's name.
	guesses []string
	binding
}

// implementationKey marks a spec that describes code and generates none.
const implementationKey = "implementation"

// keys is in the order of reading: what follows structure may depend on it.
var keys = []*key{
	{
		name: "version", example: "1",
		description: "The version of the spec format.",
		// With only one version, Spec has no need to record it.
		binding: bind(versionForm, 1, func(*Spec) *Field[int] { return new(Field[int]) }),
	},
	{
		name: "name", example: "JobQueue", required: true, guesses: []string{"type-name"},
		description: "The name of the Go type.",
		binding:     bind(nameForm, "", func(s *Spec) *Field[string] { return &s.Name }),
	},
	{
		name: "structure", example: "queue", required: true, guesses: []string{"kind", "data-structure"},
		description: "The abstract data type.",
		binding:     bind(structureForm, "", func(s *Spec) *Field[structure.Name] { return &s.Structure }),
	},
	{
		name: "element", example: "int", guesses: []string{"type", "elem", "item", "element-type"},
		description: "The Go type of the elements, as the output package would write it.",
		binding:     bind(typeForm, Code{}, func(s *Spec) *Field[Code] { return &s.Element }),
	},
	{
		name: "key", example: "string",
		description: "The Go type of the keys, for a structure that has keys and values.",
		binding:     bind(typeForm, Code{}, func(s *Spec) *Field[Code] { return &s.Key }),
	},
	{
		name: "value", example: "int",
		description: "The Go type of the values, for a structure that has keys and values.",
		binding:     bind(typeForm, Code{}, func(s *Spec) *Field[Code] { return &s.Value }),
	},
	{
		name: "result", example: "int", guesses: []string{"returns", "result-type"},
		description: "The Go type of what an object's operations return. By default, any.",
		binding:     bind(typeForm, Code{}, func(s *Spec) *Field[Code] { return &s.Result }),
	},
	{
		name: "release", example: "func(f *os.File) { f.Close() }", guesses: []string{"finalizer", "destructor", "cleanup"},
		description: "A Go function that a register calls once on each old value, after its last reader has left.",
		binding:     bind(expressionForm, Code{}, func(s *Spec) *Field[Code] { return &s.Release }),
	},
	{
		name: "clone", example: "maps.Clone", guesses: []string{"copy"},
		description: "A Go function that copies an element, so that changing the copy leaves the original alone.",
		binding:     bind(expressionForm, Code{}, func(s *Spec) *Field[Code] { return &s.Clone }),
	},
	{
		name: "compare", example: "bytes.Compare", guesses: []string{"comparator", "cmp", "order", "less"},
		description: "A Go function that orders two keys, as cmp.Compare does. By default, their natural order.",
		binding:     bind(expressionForm, Code{}, func(s *Spec) *Field[Code] { return &s.Compare }),
	},
	{
		name: "imports", example: "[example.com/app/model]",
		description: `The packages that the Go in this spec refers to, each as "path" or "name path". Unambiguous standard packages need no entry.`,
		binding:     bind(importsForm, nil, func(s *Spec) *Field[[]Import] { return &s.Imports }),
	},
	{
		name: "type-params", example: "T any", guesses: []string{"generic", "generics", "type-parameters"},
		description: "Type parameters, for a generic result.",
		binding:     bind(typeParamsForm, Code{}, func(s *Spec) *Field[Code] { return &s.TypeParams }),
	},
	{
		name: "package", example: "jobs", guesses: []string{"pkg"},
		description: "The name of the output package. By default, that of the Go files in the output folder, or else the folder's name.",
		binding:     bind(packageForm, "", func(s *Spec) *Field[string] { return &s.Package }),
	},
	{
		name: "reclamation", example: "hazard", guesses: []string{"scheme", "reclaim", "memory", "memory-reclamation"},
		description: "What decides when a removed node may be used again.",
		binding:     bindWord(schemes, contract.GC, func(s *Spec) *Field[contract.Scheme] { return &s.Reclamation }),
	},
	{
		name: "progress", example: "lock-free", guesses: []string{"guarantee", "progress-guarantee"},
		description: "The weakest guarantee that you accept, for every operation.",
		binding:     bindWord(progressLevels, contract.Blocking, func(s *Spec) *Field[contract.Progress] { return &s.Progress }),
	},
	{
		name: "read-progress", example: "wait-free",
		description: "The weakest guarantee that you accept, for operations that only read.",
		binding:     bindWord(progressLevels, contract.Blocking, func(s *Spec) *Field[contract.Progress] { return &s.ReadProgress }),
	},
	{
		name: "fairness", example: "fifo", guesses: []string{"fair"},
		description: "The weakest guarantee that you accept about the order in which waiters are served.",
		binding:     bindWord(fairnessLevels, contract.Unfair, func(s *Spec) *Field[contract.Fairness] { return &s.Fairness }),
	},
	{
		name: "producers", example: "single", guesses: []string{"writers"},
		description: "How many goroutines may add elements at a time.",
		binding:     bindWord(roles, contract.Multi, func(s *Spec) *Field[contract.Role] { return &s.Producers }),
	},
	{
		name: "consumers", example: "single", guesses: []string{"readers"},
		description: "How many goroutines may remove elements at a time.",
		binding:     bindWord(roles, contract.Multi, func(s *Spec) *Field[contract.Role] { return &s.Consumers }),
	},
	{
		name: "capacity", example: "1024", guesses: []string{"size", "cap", "bound", "bounded", "limit", "permits"},
		description: "Exactly how many elements fit, or how many permits there are, or runtime for an argument of the constructor.",
		binding:     bind(capacityForm, Capacity{}, func(s *Spec) *Field[Capacity] { return &s.Capacity }),
	},
	{
		name: "participants", example: "8", guesses: []string{"threads", "goroutines", "parties"},
		description: "How many goroutines take part, for an algorithm that needs to know.",
		binding:     bind(participantsForm, 0, func(s *Spec) *Field[int] { return &s.Participants }),
	},
	{
		name: "algorithm", example: "michael-scott", guesses: []string{"algo"},
		description: "A name from the catalogue. By default, the fastest that meets the rest of the spec.",
		binding:     bind(algorithmForm, "", func(s *Spec) *Field[string] { return &s.Algorithm }),
	},
	{
		name: "sample", example: "func(i int) Job { return Job{ID: i} }",
		description: "A Go function from an int to an element or a map's value, which gives the generated tests distinct ones.",
		binding:     bind(expressionForm, Code{}, func(s *Spec) *Field[Code] { return &s.Sample }),
	},
	{
		name: "key-sample", example: "func(i int) ID { return ID{N: i} }",
		description: "The same, for a map's keys.",
		binding:     bind(expressionForm, Code{}, func(s *Spec) *Field[Code] { return &s.KeySample }),
	},
	{
		name: "tests", example: "false", guesses: []string{"test", "generate-tests", "test-tags"},
		description: "Whether to generate tests, or a build constraint that only the test files get.",
		binding:     bind(testsForm, Tests{}, func(s *Spec) *Field[Tests] { return &s.Tests }),
	},
	{
		name: "build", example: "linux", guesses: []string{"tags", "build-tags", "go-build", "constraint", "build-constraint"},
		description: "A build constraint for all of the output. By default, that of the files that declare the spec's types.",
		binding:     bind(buildForm, buildtag.Constraint{}, func(s *Spec) *Field[buildtag.Constraint] { return &s.Build }),
	},
	{
		name: implementationKey, example: "NewRing(4)", guesses: []string{"impl"},
		description: "A Go expression that builds a hand-written structure. A spec that has one generates nothing.",
		binding:     bind(expressionForm, Code{}, func(s *Spec) *Field[Code] { return &s.Implementation }),
	},
	{
		name: "model", example: "newPlainAccount()", guesses: []string{"reference", "sequential", "oracle"},
		description: "For a custom structure, a Go expression that builds a plain sequential type with the same methods. By default, the implementation on one goroutine.",
		binding:     bind(expressionForm, Code{}, func(s *Spec) *Field[Code] { return &s.Model }),
	},
	{
		name: "methods", example: "[Len, Close]", guesses: []string{"method", "operations"},
		description: "The methods of an implementation to call, besides its structure's own. By default, the exported ones whose arguments can be made.",
		binding:     bind(methodsForm, nil, func(s *Spec) *Field[[]Method] { return &s.Methods }),
	},
	{
		name: "shrink", example: "{example.com/ring.segmentSize: 2}", guesses: []string{"constants"},
		description: "Small values for constants that an implementation uses, each named by its package's import path.",
		binding:     bind(shrinkForm, nil, func(s *Spec) *Field[[]Shrink] { return &s.Shrink }),
	},
}

func keyNames() []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

// findKey returns the key that word spells, or else the one that it was
// probably meant for, or else nil.
func findKey(word string) (k *key, exact bool) {
	folded := fold(word)
	for _, k := range keys {
		if fold(k.name) == folded {
			return k, true
		}
		if slices.ContainsFunc(k.guesses, func(guess string) bool { return fold(guess) == folded }) {
			return k, false
		}
	}
	names := keyNames()
	if nearest, ok := suggest.Nearest(word, names); ok {
		return keys[slices.Index(names, nearest)], false
	}
	return nil, false
}
