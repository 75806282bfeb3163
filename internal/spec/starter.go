package spec

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/concgen/concgen/internal/catalogue"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/suggest"
)

// Starter returns a commented spec that generates as it stands, or one for
// hand-written code if the catalogue has no such structure. The name of the file
// that it will be saved in appears in its commands.
func Starter(structure contract.Structure, file string) []byte {
	if len(catalogue.For(structure)) == 0 {
		return handWrittenStarter(structure, file)
	}
	name := "Int"
	for word := range strings.SplitSeq(string(structure), "-") {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	text := fmt.Appendf(nil, `# To generate this %[1]s, put the next line in a Go file in this folder, and
# run "go generate".
#
#   //go:generate concgen new --spec %[2]s

# The Go type. New%[3]s constructs it.
name: %[3]s
structure: %[1]s
%[4]s
# The other keys are optional. State what you need, and concgen chooses the
# fastest algorithm that provides it. "concgen list" shows them all.
`, structure, generateArgument(filepath.Base(file)), name, starterTypes(structure))
	for _, o := range starterOptions(structure) {
		text = fmt.Appendf(text, "\n# %s\n# %s\n", o.comment, o.lines)
	}
	return text
}

func starterTypes(structure contract.Structure) string {
	const anyType = "# Any Go type, such as string, \"*model.Job\" or \"[]byte\".\n"
	switch structure {
	case contract.Set:
		return "# Any type that a built-in map can have as its key.\nelement: int\n"
	case contract.Map:
		return "# Any type that a built-in map can have as its key.\nkey: int\n" + anyType + "value: int\n"
	case contract.OrderedMap:
		return "# A number or a string, or any type if you give compare.\nkey: int\n" + anyType + "value: int\n"
	}
	return anyType + "element: int\n"
}

func handWrittenStarter(structure contract.Structure, file string) []byte {
	var methods []string
	for _, op := range structure.Operations() {
		methods = append(methods, op.Methods...)
	}
	name := strings.ToUpper(string(structure[:1])) + string(structure[1:])
	return fmt.Appendf(nil, `# concgen does not generate a %[1]s, but it can check one of yours:
#
#   concgen verify --spec %[2]s

# What reports call it.
name: My%[3]s
structure: %[1]s
# A Go expression, in this folder's package, that makes a new one. These methods
# are checked if it has them:
# %[4]s.
implementation: NewMy%[3]s()

# The guarantee to hold it to. By default, blocking.
# progress: lock-free
`, structure, generateArgument(filepath.Base(file)), name, strings.Join(methods, ", "))
}

// generateArgument spells a file name as go generate reads it, on one line.
func generateArgument(name string) string {
	name = strings.ReplaceAll(name, "$", "${DOLLAR}")
	if quoted := strconv.Quote(name); strings.Contains(name, " ") || quoted != `"`+name+`"` {
		return quoted
	}
	return name
}

type starterOption struct{ comment, lines string }

// starterOptions leaves out what no algorithm for the structure provides.
func starterOptions(structure contract.Structure) []starterOption {
	offered := catalogue.For(structure)
	strongest := 0
	for _, a := range offered {
		strongest = max(strongest, slices.Index(contract.ProgressLevels, a.Progress))
	}
	options := []starterOption{
		{`Packages that the element refers to, as "path" or "name path".`, "imports: [example.com/app/model]"},
		{"For a generic type, with T as the element.", "type-params: T any"},
		{"By default, the package in the output folder.", "package: jobs"},
	}
	if _, refused := rulesFor(structure).refuses("key"); !refused {
		options[0].comment = `Packages that the types refer to, as "path" or "name path".`
		options[1] = starterOption{"For a generic type, with K as the key and V as the value.", "type-params: K comparable, V any"}
	}
	if structure == contract.OrderedMap {
		options[1].lines = "type-params: K cmp.Ordered, V any"
		options = append(options, starterOption{"The order of the keys, if it is not their natural one.", "compare: func(a, b int) int { return cmp.Compare(b, a) }"})
	} else if structure == contract.Set {
		options[1].lines = "type-params: T comparable"
	}
	schemes := slices.DeleteFunc(slices.Clone(contract.Schemes), func(s contract.Scheme) bool {
		return !slices.ContainsFunc(offered, func(a catalogue.Algorithm) bool { return slices.Contains(a.Schemes, s) })
	})
	if slices.ContainsFunc(schemes, contract.Scheme.Reuses) {
		options = append(options, starterOption{"When removed nodes are reused: " + suggest.Or(contract.Strings(schemes)) + ".", "reclamation: gc"})
	}
	if levels := contract.ProgressLevels[:strongest+1]; slices.Contains(levels, contract.LockFree) {
		options = append(options, starterOption{"The weakest guarantee that you accept:\n# " + suggest.Or(contract.Strings(levels)) + ".", "progress: lock-free"})
	}
	if _, refused := rulesFor(structure).refuses("producers"); !refused {
		options = append(options, starterOption{"How many goroutines use each end at a time: single or multi.", "producers: multi\n# consumers: multi"})
	}
	if slices.ContainsFunc(offered, func(a catalogue.Algorithm) bool { return a.Bounded }) {
		options = append(options, starterOption{"A number, or runtime for a constructor argument. Unbounded by default.", "capacity: 1024"})
	}
	general := max(0, slices.IndexFunc(offered, func(a catalogue.Algorithm) bool {
		return a.Unbounded && a.Producers == contract.Multi && a.Consumers == contract.Multi
	}))
	return append(options,
		starterOption{"To choose for yourself:\n# " + suggest.Or(catalogue.Names(structure)) + ".", "algorithm: " + offered[general].Name},
		starterOption{"Distinct elements for the generated tests, if the type does not yield them.", "sample: func(i int) int { return i }"})
}
