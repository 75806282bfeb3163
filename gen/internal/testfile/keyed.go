package testfile

import (
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
)

// Keys describes what a map or a set has besides a [Subject]'s elements.
type Keys struct {
	element.Elements
	// Order is the function that sorts them, if any, and OrderDeclaration what it needs.
	Order, OrderDeclaration string
	// Slow says that a call takes time in proportion to the size, and Steady that warm
	// calls allocate nothing.
	Slow, Steady bool
}

func (w *writer) keyedType(name string) *jen.Statement {
	value := jen.Id(w.elementAlias)
	if w.Structure == contract.Set {
		value = jen.Struct()
	}
	return jen.Id(w.Support[name]).Types(jen.Id(w.keyAlias), value)
}

// keyed declares the description of a map or a set, and returns its name and its tests.
func (w *writer) keyed() (name string, checks []string) {
	var settings []jen.Code
	if w.keyAlias = w.elementAlias; w.Structure != contract.Set {
		w.keyAlias = w.alias("Key", "is what the tests use as keys.", w.Keys.Elements)
		settings = w.sources("Sample", "Fresh", w.elementAlias, w.Elements)
	}
	settings = append(w.sources("KeySample", "FreshKey", w.keyAlias, w.Keys.Elements), settings...)
	if w.Keys.OrderDeclaration != "" {
		w.declare("", jen.Id(w.Keys.OrderDeclaration))
	}
	if w.Keys.Order != "" {
		settings = append(settings, field("Compare", jen.Id(w.Keys.Order)))
	}
	if w.Keys.Slow {
		settings = append(settings, field("Slow", jen.True()))
	}
	settings = append(settings, w.makers(w.keyedMaker())...)
	name = w.claim(names.Untitle(w.Name) + "UnderTest")
	w.declare("", jen.Var().Id(name).Op("=").Add(w.keyedType("Keyed")).Custom(fields, settings...))

	checks = []string{"Sequential", "Linearizable", "LongRun", "Iteration", "Collectable", "Panics"}
	if w.Keys.Steady {
		checks = append(checks, "SteadyState")
	}
	if w.Reuses && w.Structure == contract.Set {
		checks = append(checks, "Refusals")
	}
	return name, checks
}

func (w *writer) keyedMaker() maker {
	subject, parameter, made := w.subjectVariable(), jen.Uint64(), w.construct(nil)
	if masked := names.MaskedConstructor(w.Type); w.Keys.Order == "" {
		mask := w.local("mask")
		parameter, made = mask.Clone().Uint64(), jen.Id(masked+w.Elements.Arguments).Call(mask)
	}
	var methods []jen.Code
	for _, name := range w.Methods {
		switch {
		case name == "Range":
		case name == "All" && w.Structure == contract.Set:
			methods = append(methods, field("Elements", subject.Clone().Dot(name)))
		case name == "Compute":
			methods = append(methods, field(name, w.computeAdapter(subject)))
		case name == "Handle":
			handle := w.local("handle")
			var own []jen.Code
			for _, name := range []string{"Add", "Remove", "Contains"} {
				own = append(own, field(name, handle.Clone().Dot(name)))
			}
			methods = append(methods, field(name, jen.Func().Params().Params(w.keyedType("KeyedMethods"), jen.Func().Params()).Block(
				handle.Clone().Op(":=").Add(subject).Dot(name).Call(),
				jen.Return(w.keyedType("KeyedMethods").Custom(fields, own...), handle.Clone().Dot("Release")),
			)))
		default:
			methods = append(methods, field(name, subject.Clone().Dot(name)))
		}
	}
	return maker{
		parameter: parameter, result: w.keyedType("KeyedMethods"), subject: subject, made: made,
		body: jen.Return(w.keyedType("KeyedMethods").Custom(fields, methods...)),
	}
}

// computeAdapter turns the support's numbers into the type's own actions.
func (w *writer) computeAdapter(subject *jen.Statement) jen.Code {
	key, decide, old, loaded, value, action := w.local("key"), w.local("decide"), w.local("old"), w.local("loaded"), w.local("value"), w.local("action")
	valueType, actionType := jen.Id(w.elementAlias), jen.Id(w.Type+"Action")
	return jen.Func().Params(key.Clone().Id(w.keyAlias), decide.Clone().Func().Params(valueType, jen.Bool()).Params(valueType, jen.Int())).Params(valueType, jen.Bool()).Block(
		jen.Return(subject.Clone().Dot("Compute").Call(key, jen.Func().Params(old.Clone().Add(valueType), loaded.Clone().Bool()).Params(valueType, actionType).Block(
			jen.List(value, action).Op(":=").Add(decide).Call(old, loaded),
			jen.Return(value, actionType.Clone().Call(action)),
		))),
	)
}

// keyedExample puts in one key, finds it, and removes it.
func (w *writer) keyedExample(description string) {
	printer := w.standard("fmt", "Println")
	subject, key, value, found := w.subjectVariable(), w.local("key"), w.local("value"), w.local("found")
	call := func(method string, arguments ...jen.Code) *jen.Statement {
		return subject.Clone().Dot(method).Call(arguments...)
	}
	// The spec's compare may not accept a zero key, which may be nil.
	body := []jen.Code{subject.Clone().Op(":=").Add(w.construct(nil)), jen.Var().Add(key).Id(w.keyAlias)}
	if literals, _ := literalsOf(w.Keys.Elements); literals != nil {
		body[1] = key.Clone().Op(":=").Id(w.keyAlias).Call(literals[0])
	} else if w.Keys.Sample != "" {
		body[1] = key.Clone().Op(":=").Id(description).Dot("KeySample").Call(jen.Lit(0))
	}
	_, isBasic := w.Keys.Underlying.(*types.Basic)
	runs := w.Keys.Order == "" || w.Keys.Sample != "" || isBasic
	if w.Structure == contract.Set {
		body = append(body, printer.Clone().Call(call("Add", key), call("Add", key), call("Contains", key), call("Remove", key)))
	} else {
		body = append(body, jen.Var().Add(value).Id(w.elementAlias), call("Store", key, value),
			jen.List(jen.Id("_"), found).Op(":=").Add(call("Load", key)), printer.Clone().Call(found), call("Delete", key),
			jen.List(jen.Id("_"), found).Op("=").Add(call("Load", key)), printer.Clone().Call(found))
	}
	if runs && w.Structure == contract.Set {
		body = append(body, jen.Comment("Output: true false true true"))
	} else if runs {
		body = append(body, jen.Comment("Output:"), jen.Comment("true"), jen.Comment("false"))
	}
	w.declare("", jen.Func().Id(w.exampleName()).Params().Block(body...))
}
