package testfile

import (
	"go/token"
	"go/types"
	"regexp"
	"strings"

	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
)

// exampleName ties the example to the type where go doc can. It reads a name with an underscore as
// that of a method, and go vet rejects a numbered one.
func (w *writer) exampleName() string {
	name := "Example" + w.SpecName
	if !token.IsExported(w.SpecName) || strings.Contains(w.SpecName, "_") {
		name = "Example_generated" + names.Title(w.SpecName)
	} else if names.Unused(name, w.Declared, w.Imported, w.Imports.Names()) != name {
		name += "_generated"
	}
	return w.claim(name)
}

// literalsOf returns two elements for the example and how they print, if they are plain integers or
// strings. Others need not print the same way twice.
func literalsOf(e element.Elements) (literals, printed []string) {
	basic, isBasic := e.Underlying.(*types.Basic)
	switch {
	case !isBasic || basic.Name() != e.Type:
	case basic.Info()&types.IsInteger != 0:
		return []string{"1", "2"}, []string{"1", "2"}
	case basic.Info()&types.IsString != 0:
		return []string{`"first"`, `"second"`}, []string{"first", "second"}
	}
	return nil, nil
}

var placeholder = regexp.MustCompile(`\$\w+`)

func (w *writer) example() {
	variant := w.Variant
	variant.Literals, variant.Printed = literalsOf(w.Values)
	variant.KeyDeclaration = "var $key $K"
	// The spec's compare may not accept a zero key, which may be nil.
	_, isBasic := w.Keys.Underlying.(*types.Basic)
	runs := w.RunsExample && (w.Order == "" || !w.HasKeys() || w.Keys.Sample != "" || isBasic)
	if literals, _ := literalsOf(w.Keys); literals != nil {
		variant.KeyDeclaration = "$key := $K(" + literals[0] + ")"
	} else if w.Keys.Sample != "" {
		variant.KeyDeclaration = "$key := " + w.bind.Keys + ".Sample(0)"
	}
	e := w.Example(variant)
	meanings := map[string]string{
		"$P": w.standard("fmt") + ".Println", "$C": w.standard("context") + ".Background()",
		"$Context": w.standard("context") + ".Context",
		"$N":       names.Constructor(w.Type) + w.Values.Arguments, "$S": w.subjectVariable(), "$V": w.bind.Value, "$K": w.bind.Key,
	}
	body := placeholder.ReplaceAllStringFunc(e.Body, func(word string) string {
		if meaning, ok := meanings[word]; ok {
			return meaning
		}
		return w.local(word[1:])
	})
	if e.Output != "" && runs {
		body += "\n// Output:\n// " + strings.ReplaceAll(e.Output, "\n", "\n// ")
	}
	w.declare("func %s() {\n%s\n}", w.exampleName(), body)
}
