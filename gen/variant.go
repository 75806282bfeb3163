package gen

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/gen/internal/link"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
)

// traitImports are what a template may need once its types are known.
var traitImports = []string{"cmp", "encoding/binary", "maps", "math", "slices"}

// choose picks a job's algorithm. That is done again once its types are known, if they matter.
// Until then, a map has every method that it might have.
func (f *folder) choose(j *job) error {
	if !j.Structure.Set {
		return nil
	}
	if j.TypeParams.Set && !j.Structure.Value.HasElement() {
		f.problems.Addf(j.TypeParams.Pos, "type-params does not apply to %s; remove it", j.Structure.Value.WithArticle())
		return nil
	}
	var chosen bool
	if j.choice, chosen = choose(needs{Spec: j.Spec}, f.problems); !chosen {
		return nil
	}
	return j.link(element.Traits{ComparableValues: j.Structure.Value == contract.Map})
}

// link makes the variant of the algorithm that the spec and its types call for.
func (j *job) link(traits element.Traits) (err error) {
	request := link.Request{Template: j.choice.Template, Over: j.choice.Over, Scheme: j.choice.scheme, Params: []string{"T any"}}
	set := func(wanted bool, flags ...string) {
		if wanted {
			request.Flags = append(request.Flags, flags...)
		}
	}
	capacity := j.Capacity.Value
	set(capacity.Runtime, "bounded", "runtime-capacity")
	set(capacity.Fixed > 0, "bounded", "fixed-capacity", fmt.Sprint("capacity=", capacity.Fixed))
	set(j.choice.Producers == contract.Single, "single-producer")
	set(j.choice.Consumers == contract.Single, "single-consumer")

	set(true, j.choice.Flags...)
	set(j.Participants.Set, "numbered", fmt.Sprint("Participants=", j.Participants.Value))
	set(j.Release.Set, "releases")
	set(traits.Number == element.Float, "floats")
	switch j.Structure.Value {
	case contract.Counter:
		request.Params = []string{"T " + integers + " | ~float32 | ~float64"}
	case contract.Object:
		request.Params = []string{"T any", "R any"}
	}
	if j.traits = traits; j.Structure.Value.IsKeyed() {
		set(j.Compare.Set, "custom-order")
		set(traits.IntegerKey, "key-integer")
		set(traits.StringKey, "key-string")
		set(traits.KeyIsParameter, "key-parameter")
		if parts := traits.KeyParts; parts != nil {
			set(true, "key-parts")
			set(parts.Words() > 0, "key-words")
			set(len(parts.Strings) > 0, "key-strings")
		}
		set(traits.KeyHasPointers, "key-pointers")
		set(traits.ComparableValues, "comparable-values")
		set(j.hasWordValues(), "word-values", "value-"+string(traits.Value))
		set(j.hasWordValues() && traits.IntegerKey, "inline", "slotCount=6", "fullLoad=20")
		request.Params = j.keyedParams()
	}
	if j.unit, err = link.Algorithm(request); err == nil && j.Structure.Value == contract.Map {
		j.unit.API = append(j.unit.API, "Action")
		for _, action := range actions {
			j.unit.API = append(j.unit.API, "Action"+action)
		}
	}
	return err
}

// hasWordValues needs exact keys, since an update in place keeps the old key.
func (j *job) hasWordValues() bool {
	return j.choice.InlinesWords && j.traits.Value != "" && (j.traits.KeyIsExact || j.traits.Value == element.None)
}

const integers = "~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr"

// keyedParams are constraints under which the chosen variants type-check.
func (j *job) keyedParams() []string {
	key, value := "comparable", "any"
	switch {
	case j.traits.IntegerKey:
		key = integers
	case j.traits.StringKey:
		key = "~string"
	case j.Compare.Set:
		key = "any"
	case j.choice.Ordered:
		key = "cmp.Ordered"
	}
	switch {
	case j.Structure.Value == contract.Set:
		return []string{"K " + key}
	case j.hasWordValues():
		value = map[element.Word]string{element.Integer: integers, element.Float: "~float64", element.Boolean: "~bool", element.Pointer: "~*Pointee"}[j.traits.Value]
	case j.traits.ComparableValues:
		value = "comparable"
	}
	return []string{"K " + key, "V " + value}
}

// linkForTypes chooses and links again where the types matter. They must be looked at apart
// from the generated code, which depends on them.
func (f *folder) linkForTypes() error {
	var jobs []*job
	files := f.pkg.Syntax(false)
	for _, j := range f.jobs {
		if j.code != nil && j.unit != nil && (j.Structure.Value.IsKeyed() || j.Structure.Value.IsTool() && j.Structure.Value.HasElement()) {
			jobs, files = append(jobs, j), append(files, j.code.Probe())
		}
	}
	if len(jobs) == 0 {
		return nil
	}
	checker := f.pkg.NewChecker(f.scope.Importer)
	checker.Add(files...)
	for _, j := range jobs {
		traits, claimed := j.code.Traits(checker), j.api()
		var chosen bool
		if j.choice, chosen = choose(needs{j.Spec, &traits}, f.problems); !chosen {
			j.unit = nil
			continue
		}
		if err := j.link(traits); err != nil {
			return err
		}
		for _, key := range j.api() {
			if pos, taken := f.written[key]; taken && !slices.Contains(claimed, key) {
				f.problems.Addf(j.Name.Pos, "the name %s is taken by the declaration at %v; rename one of them", key, pos)
			}
		}
	}
	return nil
}
