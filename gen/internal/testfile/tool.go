package testfile

import (
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/concgen/concgen/internal/adapter"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
)

// Tool describes what a structure that is no collection has besides a [Subject]'s elements.
type Tool struct {
	Entries []adapter.Entry
	// Size is a fixed number of permits or parties. Sized says that the constructor takes one.
	Size  int
	Sized bool
	// Participants is how many there are, if the methods take a number.
	Participants int
	// Hooked says that a second constructor takes the release or the clone. OwnHook says that
	// the first has the user's, which may not accept the tests' values.
	Hooked, OwnHook bool
	Results         element.Elements
}

// tool declares the description of a tool, and returns its name and its tests.
func (w *writer) tool() (name string, checks []string) {
	settings := []jen.Code{field("Structure", jen.Lit(string(w.Structure)))}
	set := func(name string, wanted bool, value jen.Code) {
		if wanted {
			settings = append(settings, field(name, value))
		}
	}
	set("Size", w.Tool.Size > 0, jen.Lit(w.Tool.Size))
	set("Participants", w.Tool.Participants > 0, jen.Lit(w.Tool.Participants))
	set("Releases", w.Tool.Hooked && w.Structure == contract.Register, jen.True())
	settings = append(settings, w.sources("Sample", "Fresh", w.elementAlias, w.Elements)...)
	if w.resultAlias = "int"; w.Structure == contract.Object {
		w.resultAlias = w.alias("Result", "is what the tests' operations return.", w.Tool.Results)
		settings = append(settings, w.sources("", "FreshResult", w.resultAlias, w.Tool.Results)...)
	}
	settings = append(settings, w.makers(w.toolMaker())...)

	name = w.claim(names.Untitle(w.Name) + "UnderTest")
	w.declare("", jen.Var().Id(name).Op("=").Id(w.toolType("Tool")).Custom(fields, settings...))
	checks = []string{"Linearizable", "Contention"}
	// The others have no wrong call to make, and no callback.
	if w.Structure.HasFairness() || w.Structure == contract.Allocator || slices.ContainsFunc(w.Methods, takesCallback) {
		checks = append(checks, "Misuse")
	}
	if slices.ContainsFunc(w.Tool.Entries, func(e adapter.Entry) bool { return e.Cancellable }) {
		checks = append(checks, "Cancellation")
	}
	return name, checks
}

func takesCallback(method string) bool {
	return method == "Do" || method == "Update" || method == "Apply"
}

func (w *writer) toolType(name string) string {
	return w.Support[name] + "[" + w.elementAlias + ", " + w.resultAlias + "]"
}

func (w *writer) toolMaker() maker {
	n := adapter.Names{
		Subject: w.localName(string(w.Structure)), Setting: w.localName("setting"), Element: w.elementAlias, Result: w.resultAlias,
		Call: w.toolType("MethodCall"), Calls: w.toolType("MethodCalls"), List: w.Support["ToolList"],
	}
	constructor := names.Constructor(w.Type)
	if w.Tool.Hooked {
		constructor = names.HookedConstructor(w.Type)
	}
	made := constructor + w.Elements.Arguments + "(" + adapter.Arguments(w.Structure, w.Tool.Sized, w.Tool.Hooked, n) + ")"
	body := strings.Replace(adapter.Body(w.Structure, w.Tool.Entries, n), "calls := ", "return ", 1)
	parameter := jen.Id(w.Support["Setting"]).Types(jen.Id(w.elementAlias))
	if strings.Contains(made+body, n.Setting+".") {
		parameter = jen.Id(n.Setting).Add(parameter)
	}
	return maker{parameter: parameter, result: jen.Id(n.Calls), subject: jen.Id(n.Subject), made: jen.Id(made), body: jen.Id(strings.TrimSpace(body))}
}
