package structure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/contract"
)

// A Name is a structure's word in specs and annotations.
type Name string

var described []*Description

// describe adds a structure to those that concgen knows. Each file calls it once.
func describe(d Description) *Description {
	for i := range d.Algorithms {
		a := &d.Algorithms[i]
		a.Structure, a.Progress = d.Name, cmp.Or(a.Progress, contract.Blocking)
		a.Producers, a.Consumers = cmp.Or(a.Producers, contract.Multi), cmp.Or(a.Consumers, contract.Multi)
		a.Unbounded = a.Unbounded || !a.Bounded
	}
	if err := d.validate(); err != nil {
		panic(fmt.Sprintf("the description of %q is incomplete: %v", d.Name, err))
	}
	described = append(described, &d)
	slices.SortStableFunc(described, func(a, b *Description) int {
		return cmp.Compare(cmp.Or(a.Rank, math.MaxInt), cmp.Or(b.Rank, math.MaxInt))
	})
	return &d
}

// validate finds what has been forgotten, for which there is never a default.
func (d *Description) validate() error {
	var lacks []error
	need := func(has bool, what string) {
		if !has {
			lacks = append(lacks, errors.New("it lacks "+what))
		}
	}
	need(d.Family != 0 && d.Holds != 0, "its Family or what it Holds")
	need(d.API.Type != "", "its API's Type")
	need(len(d.Algorithms) > 0, "an algorithm")
	need(len(d.Needs) > 0, "the operations that it Needs")
	need(d.Tests != nil && d.Example != nil, "its Tests or its Example")
	if d.Rules == nil || d.Rules.Step == nil || d.Rules.Describe == nil || d.Rules.Record == nil {
		return errors.Join(append(lacks, errors.New("it lacks Rules with Step, Describe and Record"))...)
	}
	need(d.Rules.Instants != nil || d.Rules.Excuses == nil && d.Rules.SecondInstant == nil, "Instants, to apply its Excuses and SecondInstant")
	for _, op := range d.Operations {
		need(len(op.Methods) > 0 && len(op.Forms) > 0, "a method and a form for "+op.Name)
		need(strings.Contains(d.Rules.Describe(op.call()), "("), "a wording for "+op.Name)
	}
	letters := map[string]bool{}
	for _, move := range slices.Concat(d.Moves(), d.Asides()) {
		op, isKnown := d.Operation(move.Kind)
		need(isKnown && op.Letter != "", "an operation with a Letter for the move "+move.Kind)
		need(!letters[op.Letter] || letters[op.Letter+" "+op.Name], "a Letter of its own for "+op.Name)
		letters[op.Letter], letters[op.Letter+" "+op.Name] = true, true
	}
	need(len(letters) > 0, "Moves")
	for _, name := range slices.Concat(d.Needs...) {
		_, isKnown := d.Operation(name)
		need(isKnown, "the operation "+name)
	}
	return errors.Join(append(lacks, d.ValidateHistory())...)
}

// All lists the descriptions.
func All() []*Description { return slices.Clone(described) }

// Names lists the names of the structures for which wanted is true, or all of them if it is nil.
func Names(wanted func(*Description) bool) (names []Name) {
	for _, d := range described {
		if wanted == nil || wanted(d) {
			names = append(names, d.Name)
		}
	}
	return names
}

// Find returns the description of a structure, if there is one.
func Find(name Name) (*Description, bool) {
	if name == Custom {
		return custom, true
	}
	i := slices.IndexFunc(described, func(d *Description) bool { return d.Name == name })
	if i < 0 {
		return nil, false
	}
	return described[i], true
}

// Description is for a name that is known to be described. It panics for any other.
func (n Name) Description() *Description {
	d, ok := Find(n)
	if !ok {
		panic(fmt.Sprintf("no structure is described as %q", n))
	}
	return d
}

// Is reports whether the name is that of a structure in the family.
func (n Name) Is(family Family) bool {
	d, ok := Find(n)
	return ok && d.Family == family
}

// WithArticle is the name after "a" or "an".
func (n Name) WithArticle() string {
	// A name that starts with "rw" is spelled out.
	if strings.HasPrefix(string(n), "rw") || strings.ContainsAny(string(n)[:min(1, len(n))], "aeiou") {
		return "an " + string(n)
	}
	return "a " + string(n)
}
