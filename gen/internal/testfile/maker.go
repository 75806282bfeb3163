package testfile

import (
	"github.com/dave/jennifer/jen"

	"github.com/concgen/concgen/internal/names"
)

// A maker is a function that makes the subject, and returns its methods in the support's form.
type maker struct {
	parameter, result jen.Code
	// subject is the variable that holds made, and that body uses.
	subject, made, body jen.Code
}

// hasZero reports whether the tests start from a zero value too. One cannot be given a capacity.
func (w *writer) hasZero() bool { return w.ZeroReady && !w.Capacity.Runtime }

// makers returns the description's New, and its Zero if it has one. Those two share their body
// through a function, which it declares.
func (w *writer) makers(m maker) []jen.Code {
	constructor := jen.Func().Params(m.parameter).Add(m.result)
	if !w.hasZero() {
		return []jen.Code{field("New", constructor.Block(jen.Add(m.subject).Op(":=").Add(m.made), m.body))}
	}
	subjectType := jen.Id(w.Type + w.Elements.Arguments)
	methods := w.claim(names.Untitle(w.Name) + "Methods")
	w.declare("", jen.Func().Id(methods).Params(jen.Add(m.subject).Op("*").Add(subjectType)).Add(m.result).Block(m.body))
	return []jen.Code{
		field("New", constructor.Block(jen.Return(jen.Id(methods).Call(m.made)))),
		field("Zero", jen.Func().Params().Add(m.result).Block(jen.Return(jen.Id(methods).Call(jen.Op("&").Add(subjectType).Values())))),
	}
}
