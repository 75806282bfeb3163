package gen

import (
	"fmt"

	"github.com/concgen/concgen/gen/internal/link"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
)

// traitImports are what a template may need once its types are known.
var traitImports = []string{"cmp", "math"}

// choose picks a job's algorithm. A map is linked again once its types are known, and
// until then it has every method that it might have.
func (f *folder) choose(j *job) error {
	if !j.Structure.Set {
		return nil
	}
	var chosen bool
	if j.choice, chosen = choose(j.Spec, f.problems); !chosen {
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

	if j.traits = traits; j.Structure.Value.IsKeyed() {
		set(j.Compare.Set, "custom-order")
		set(traits.IntegerKey, "key-integer")
		set(traits.StringKey, "key-string")
		set(traits.KeyHasPointers, "key-pointers")
		set(traits.ComparableValues, "comparable-values")
		set(j.hasWordValues(), "word-values", "value-"+string(traits.Value))
		set(j.hasWordValues() && traits.IntegerKey, "inline", "slotCount=6", "fullLoad=5")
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
	return j.choice.Name == "buckets" && j.traits.Value != "" && (j.traits.KeyIsExact || j.traits.Value == element.None)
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

// linkKeyed links each map and set for its types. They must be looked at apart from the
// generated code, which depends on them.
func (f *folder) linkKeyed() error {
	var jobs []*job
	files := f.pkg.Syntax(false)
	for _, j := range f.jobs {
		if j.code != nil && j.unit != nil && j.Structure.Value.IsKeyed() {
			jobs, files = append(jobs, j), append(files, j.code.Probe())
		}
	}
	if len(jobs) == 0 {
		return nil
	}
	checker := f.pkg.NewChecker(f.scope.Importer)
	checker.Add(files...)
	for _, j := range jobs {
		if err := j.link(j.code.Traits(checker)); err != nil {
			return err
		}
	}
	return nil
}
