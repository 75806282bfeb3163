package gen

import (
	"fmt"
	"go/ast"
	"maps"
	"slices"

	"github.com/concgen/concgen/gen/internal/link"
	"github.com/concgen/concgen/internal/catalogue"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/target"
)

// traitImports are what a template may need once its types are known.
var traitImports = []string{"cmp", "encoding/binary", "maps", "math", "slices"}

// description is for a job whose structure is valid.
func (j *job) description() *structure.Description { return j.Structure.Value.Description() }

// choose picks a job's algorithm. That is done again once its types are known, if they matter.
// Until then, a map has every method that it might have.
func (f *folder) choose(j *job) error {
	if !j.Structure.Set {
		return nil
	}
	if j.TypeParams.Set && !j.description().HasElement() {
		f.problems.Addf(j.TypeParams.Pos, "type-params does not apply to %s; remove it", j.Structure.Value.WithArticle())
		return nil
	}
	var chosen bool
	if j.choice, chosen = catalogue.Choose(j.Spec, nil, f.problems); !chosen {
		return nil
	}
	return j.link(element.Traits{ComparableValues: j.description().Holds == structure.KeysAndValues})
}

// link makes the variant of the algorithm that the spec and its types call for.
func (j *job) link(traits element.Traits) (err error) {
	j.traits = traits
	if j.unit, err = link.Algorithm(j.request()); err == nil {
		j.unit.API = slices.DeleteFunc(append(j.unit.API, j.description().API.Shared...), func(key string) bool { return slices.Contains(j.leftOut, key) })
	}
	return err
}

// request turns the spec, its entry in the catalogue and its traits into the linker's flags.
func (j *job) request() link.Request {
	traits := j.traits
	request := link.Request{Template: j.choice.Template, Over: j.choice.Over, StandIn: j.choice.StandIn, Scheme: j.choice.Scheme, Params: []string{"T any"}}
	set := func(wanted bool, flags ...string) {
		if wanted {
			request.Flags = append(request.Flags, flags...)
		}
	}
	capacity := j.Capacity.Value
	set(capacity.Runtime, "bounded", "runtime_capacity")
	set(capacity.Fixed > 0, "bounded", fmt.Sprint("capacity=", capacity.Fixed))
	set(j.choice.Producers == contract.Single, "single_producer")
	set(j.choice.Consumers == contract.Single, "single_consumer")

	set(true, j.choice.Flags...)
	set(j.Participants.Set, "numbered", fmt.Sprint("Participants=", j.Participants.Value))
	set(j.Release.Set, "releases")
	set(traits.Number == element.Float, "floats")
	switch j.description().Holds {
	case structure.Number:
		request.Params = []string{"T " + integers + " | ~float32 | ~float64"}
	case structure.ElementAndResult:
		request.Params = []string{"T any", "R any"}
	}
	set(j.Compare.Set, "custom_order")
	if j.choice.Ordered && !j.Compare.Set && !j.description().HasKeys() {
		request.Params = []string{"T cmp.Ordered"}
	}
	if j.description().HasKeys() {
		set(traits.IntegerKey, "key_integer")
		set(traits.StringKey, "key_string")
		set(traits.KeyIsParameter, "key_parameter")
		if parts := traits.KeyParts; parts != nil {
			set(true, "key_parts")
			set(parts.Words() > 0, "key_words")
			set(len(parts.Strings) > 0, "key_strings")
		}
		set(traits.KeyHasPointers, "key_pointers")
		set(traits.ComparableValues, "comparable_values")
		set(j.hasWordValues(), "word_values", "value_"+string(traits.Value))
		set(j.hasWordValues() && traits.IntegerKey, "inline")
		request.Params = j.keyedParams()
	}
	return request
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
	case j.description().Holds == structure.KeysAlone:
		return []string{"K " + key}
	case j.hasWordValues():
		value = map[element.Word]string{element.Integer: integers, element.Float: "~float64", element.Boolean: "~bool", element.Pointer: "~*Pointee"}[j.traits.Value]
	case j.traits.ComparableValues:
		value = "comparable"
	}
	return []string{"K " + key, "V " + value}
}

// traitsOf returns the traits that each job's types have in all its views.
func (f *folder) traitsOf(jobs []*job, generated []*ast.File) map[*job]element.Traits {
	checkers := map[*view]*target.Checker{}
	found := map[*job]element.Traits{}
	for _, j := range jobs {
		for i, r := range j.readings {
			if checkers[r.view] == nil {
				checkers[r.view] = r.check(jobs, generated)
			}
			traits := r.code.Traits(checkers[r.view])
			if i > 0 {
				traits = traits.Shared(found[j])
			}
			found[j] = traits
		}
	}
	return found
}

// sketch emits the jobs as they are linked so far, and leaves no trace in the folder.
func (f *folder) sketch() ([]*ast.File, error) {
	scratch := *f
	scratch.declared, scratch.imported, scratch.problems = maps.Clone(f.declared), maps.Clone(f.imported), &spec.Problems{}
	scratch.jobs = nil
	for _, j := range f.jobs {
		copied := *j
		scratch.jobs = append(scratch.jobs, &copied)
	}
	return scratch.emitEach()
}

// linkForTypes chooses and links again where the types matter. They must be looked at apart
// from the generated code, which depends on them.
func (f *folder) linkForTypes() error {
	jobs := slices.DeleteFunc(slices.Clone(f.jobs), func(j *job) bool {
		return !j.isRead() || j.unit == nil || j.description().Family == structure.Container || !j.description().HasElement()
	})
	found := f.traitsOf(jobs, nil)
	if slices.ContainsFunc(jobs, func(j *job) bool { return found[j].IsIncomplete }) {
		// A type may be made of another job's, which a separate run would have found on disk.
		sketches, err := f.sketch()
		if err != nil {
			return err
		}
		found = f.traitsOf(jobs, sketches)
	}
	for _, j := range jobs {
		traits, claimed := found[j], j.api()
		var chosen bool
		if j.choice, chosen = catalogue.Choose(j.Spec, &traits, f.problems); !chosen {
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
