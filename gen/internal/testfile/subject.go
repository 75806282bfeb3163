package testfile

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/bind"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/structure"
)

// describe declares the stress.Subject, and returns its name.
func (w *writer) describe(rules string) string {
	w.bind = bind.Emitter{Description: w.Description, Subject: w.subjectVariable(), Setting: w.local("setting"), Other: w.Other, Support: w.support, Releases: w.Releases}
	w.declareTypes()
	fields := fmt.Sprintf("Rules: &%s,\n", w.support(rules))
	set := func(isWanted bool, name string, value any) {
		if isWanted {
			fields += fmt.Sprintf("%s: %v,\n", name, value)
		}
	}
	set(w.Family != structure.Container, "Kinds", fmt.Sprintf("%#v", w.Kinds))
	looks := slices.DeleteFunc([]string{w.Rules.Count, w.Rules.Limit, w.Rules.Least}, func(kind string) bool { return !slices.Contains(w.Kinds, kind) })
	set(w.Family == structure.Container && len(looks) > 0, "Looks", fmt.Sprintf("%#v", looks))
	set(w.Size > 0, "Size", w.Size)
	set(w.IsSized, "IsSized", true)
	set(w.Participants > 0, "Participants", w.Participants)
	set(w.SingleProducer || w.Rules.TakeFar != "", "SingleProducer", true)
	set(w.SingleConsumer, "SingleConsumer", true)
	set(w.IsSlow, "IsSlow", true)
	set(w.Keys.Sample != "", "HasSampledKeys", true)
	set(w.bind.Keys != "", "Keys", w.bind.Keys)
	set(w.bind.Values != "", "Values", w.bind.Values)
	set(w.Family == structure.Coordination && w.bind.Keys+w.bind.Values != "" && !w.Releases, "Prepare", w.support("GatherElements"))
	set(w.Releases, "Prepare", w.support("TrackReleases"))
	set(w.Rules.Drain != "", "ErrClosed", names.Error(w.Type, "Closed"))

	// The subject is made apart from the calls, whose locals could hide its type arguments.
	instance, subjectType := w.claimOwn("Instance"), w.Type+w.Values.Arguments
	setting, result := w.bind.Setting+" "+w.support("Setting"), w.support("Instance")
	w.declare("func %s(%s *%s, %s) %s {\n%s\n}", instance, w.bind.Subject, subjectType, setting, result, w.bind.Instance(w.Shared, w.OnHandle))
	maker := func(made string) string {
		return fmt.Sprintf("func(%s) %s { return %s(%s, %s) }", setting, result, instance, made, w.bind.Setting)
	}
	set(true, "New", maker(w.construction()))
	set(w.ZeroReady && !w.IsSized, "Zero", maker("&"+subjectType+"{}"))

	name := w.claimOwn("UnderTest")
	w.declare("var %s = %s{\n%s}", name, w.support("Subject"), fields)
	return name
}

func (w *writer) construction() string {
	constructor, arguments := names.Constructor(w.Type), w.bind.Arguments(w.IsSized, w.IsHooked)
	if w.IsHooked {
		constructor = names.HookedConstructor(w.Type)
	} else if w.IsMasked {
		constructor, arguments = names.MaskedConstructor(w.Type), w.bind.Setting+".Mask"
	}
	return constructor + w.Values.Arguments + "(" + arguments + ")"
}

// subjectVariable names the value under test.
func (w *writer) subjectVariable() string {
	name := string(w.Description.Name)
	if !token.IsIdentifier(name) {
		name = strings.ToLower(name[strings.LastIndex(name, "-")+1:][:1])
	}
	return w.local(name)
}

// declareTypes gives the user's types names, and tables of their values.
func (w *writer) declareTypes() {
	b, element := &w.bind, "is what the tests put in "+w.Description.Name.WithArticle()+"."
	switch w.Holds {
	case structure.Nothing:
	case structure.Number:
		b.Value = w.alias("Element", element, w.Values)
	case structure.KeysAlone:
		b.Key = w.alias("Element", element, w.Values)
		b.Keys = w.table("Keys", b.Key, w.Keys, w.Order)
	case structure.Elements:
		b.Value = w.alias("Element", element, w.Values)
		b.Values = w.table("Values", b.Value, w.Values, w.Order)
	default:
		b.Value = w.alias("Element", element, w.Values)
		b.Values = w.table("Values", b.Value, w.Values, "")
	}
	switch w.Holds {
	case structure.KeysAndValues:
		b.Key = w.alias("Key", "is what the tests use as keys.", w.Keys)
		b.Keys = w.table("Keys", b.Key, w.Keys, w.Order)
	case structure.ElementAndResult:
		b.Key = w.alias("Result", "is what the tests' operations return.", w.Keys)
		b.Keys = w.table("Results", b.Key, w.Keys, "")
	}
	if w.OrderDeclaration != "" {
		w.declare("%s", w.OrderDeclaration)
	}
}

// alias declares a name for one of the user's types, and returns it.
func (w *writer) alias(suffix, purpose string, e element.Elements) string {
	name := w.claimOwn(suffix)
	comment := name + " " + purpose
	if e.Caveat != "" {
		// The caveat quotes the spec, which must not get to start a line: gofmt obeys "// +build" anywhere.
		comment += "\n// Note: " + e.Caveat + ";\n// " + e.Remedy + "."
	}
	w.declare("// %s\ntype %s = %s", comment, name, e.Type)
	return name
}

// table declares a specimen.Table, or a sorted one if there is an order, and returns its name.
func (w *writer) table(suffix, alias string, e element.Elements, order string) string {
	var fields []string
	if e.Sample != "" {
		fields = append(fields, "Sample: "+e.Sample)
	}
	shape := fmt.Sprintf("%s[%s](nil)", w.support("ShapeOf"), alias)
	if basic, ok := e.Underlying.(*types.Basic); ok && basic.Info()&types.IsInteger != 0 {
		shape = fmt.Sprintf("%s(\nfunc(n uint64) %s { return %[2]s(n) },\nfunc(v %[2]s) uint64 { return uint64(v) })", w.support("IntegerShape"), alias)
	} else if ok && basic.Info()&types.IsString != 0 {
		shape = fmt.Sprintf("%s[%s]()", w.support("StringShape"), alias)
	} else if _, ok := e.Underlying.(*types.Pointer); ok {
		shape = fmt.Sprintf("%s[%s]()", w.support("PointerShape"), alias)
	} else if e.NeedsStandIn {
		standIn := w.claimOwn("StandIn")
		w.declare("// %s implements the element's interface. Its methods are never called.\ntype %[1]s struct{ %s }", standIn, alias)
		shape = fmt.Sprintf("%s(func(int) %s { return &%s{} })", w.support("ShapeOf"), alias, standIn)
	}
	fields = append(fields, "Shape: "+shape)
	table := fmt.Sprintf("%s[%s]{%s}", w.support("Table"), alias, strings.Join(fields, ", "))
	if order != "" {
		table = fmt.Sprintf("%s[%s]{\n%s: %s,\nCompare: %s,\n}", w.support("SortedTable"), alias, w.support("Table"), table, order)
	}
	name := w.claimOwn(suffix)
	w.declare("var %s = &%s", name, table)
	return name
}
