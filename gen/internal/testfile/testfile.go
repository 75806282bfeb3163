// Package testfile writes the tests, benchmark and example of one generated
// type. The checks themselves are in the test support, which these call.
package testfile

import (
	"go/types"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dave/jennifer/jen"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/spec"
)

// Imports lists the packages that a test file uses besides the user's.
var Imports = []string{"context", "fmt", "testing"}

// A Subject is the type under test.
type Subject struct {
	// Name is the spec's. Type is the same, unless a copy is tested instead.
	Name, Type                     string
	Structure                      contract.Structure
	Capacity                       spec.Capacity
	SingleProducer, SingleConsumer bool
	Reuses, Batched                bool
	Shrinks                        bool // it reuses nodes, but keeps only so many
	// ZeroReady and FIFO are what the type's own directive claims.
	ZeroReady, FIFO bool
	Elements        element.Elements
	// Methods are the type's exported ones.
	Methods []string
	Keys    Keys
	Tool    Tool
}

// A Scope holds the names around the file.
type Scope struct {
	Declared, Imported names.Set
	Imports            *names.Imports
	// Support maps the test support's own names to those in this package.
	Support map[string]string
}

// A writer spells the user's types and sample only at package level, where no
// local can capture them.
type writer struct {
	Subject
	Scope
	elementAlias, keyAlias, resultAlias string
	declarations                        []*jen.Statement
}

// Declarations returns the file's declarations.
func Declarations(subject Subject, scope Scope) (string, error) {
	w := &writer{Subject: subject, Scope: scope}
	if w.elementAlias = "int"; w.Structure.HasElement() {
		w.elementAlias = w.alias("Element", "is what the tests put in "+w.Structure.WithArticle()+".", w.Elements)
	}
	describe, example := w.container, func(string) { w.example() }
	if w.Structure.IsKeyed() {
		describe, example = w.keyed, w.keyedExample
	} else if w.Structure.IsTool() {
		describe, example = w.tool, w.toolExample
	}
	description, checks := describe()
	if w.hasZero() {
		checks = append(checks, "ZeroValue")
	}
	for _, check := range checks {
		w.entryPoint("Test"+w.title()+check, "T", description, check)
	}
	w.entryPoint("Benchmark"+w.title(), "B", description, "Benchmark")
	example(description)

	var text strings.Builder
	for _, declaration := range w.declarations {
		if err := declaration.Render(&text); err != nil {
			return "", err
		}
		text.WriteString("\n\n")
	}
	return text.String(), nil
}

// alias declares a name for one of the user's types, and returns it.
func (w *writer) alias(suffix, purpose string, e element.Elements) string {
	name := w.claim(names.Untitle(w.Name) + suffix)
	comment := name + " " + purpose
	if e.Caveat != "" {
		// The caveat quotes the spec, which must not get to start a line: gofmt
		// obeys "// +build" anywhere.
		comment += "\nNote: " + e.Caveat + ";\n" + e.Remedy + "."
	}
	w.declare(comment, jen.Type().Id(name).Op("=").Id(e.Type))
	return name
}

// sources returns the fields that give values of a type, where they cannot be derived.
func (w *writer) sources(sampleField, freshField, alias string, e element.Elements) (settings []jen.Code) {
	if e.Sample != "" {
		settings = append(settings, field(sampleField, jen.Id(e.Sample)))
	}
	if e.NeedsStandIn {
		standIn := w.claim(names.Untitle(w.Name) + "StandIn")
		w.declare(standIn+" implements the element's interface. Its methods are never called.", jen.Type().Id(standIn).Struct(jen.Id(alias)))
		settings = append(settings, field(freshField, jen.Func().Params(jen.Int()).Id(alias).Block(jen.Return(jen.Op("&").Id(standIn).Values()))))
	}
	return settings
}

// subjectVariable names the value under test.
func (w *writer) subjectVariable() *jen.Statement {
	if w.Structure == contract.Map || w.Structure == contract.OrderedMap {
		return w.local("m")
	}
	return w.local(string(w.Structure))
}

// title is the name as it follows "Test". go test passes over a function that
// goes on in lower case, and some letters have no other.
func (w *writer) title() string {
	title := names.Title(w.Name)
	if first, _ := utf8.DecodeRuneInString(title); unicode.IsLower(first) {
		return "_" + title
	}
	return title
}

func (w *writer) claim(name string) string {
	return w.Declared.Claim(name, w.Imported, w.Imports.Names())
}

var identifier = regexp.MustCompile(`[\pL\p{Nd}_]+`)

// local returns a name for a variable that hides nothing that the tests use.
func (w *writer) local(want string) *jen.Statement { return jen.Id(w.localName(want)) }

func (w *writer) localName(want string) string {
	used := names.Set{w.Type: true, w.Type + "Action": true}
	for _, name := range identifier.FindAllString(w.Elements.Arguments, -1) {
		used[name] = true
	}
	return names.Unused(want, used, w.Imports.Names())
}

func (w *writer) standard(pkg, name string) *jen.Statement {
	return jen.Id(w.Imports.Add(types.NewPackage(pkg, pkg), pkg)).Dot(name)
}

func (w *writer) declare(comment string, code jen.Code) {
	declaration := &jen.Statement{}
	for line := range strings.Lines(comment) {
		declaration.Comment("// " + strings.TrimSpace(line)).Line()
	}
	w.declarations = append(w.declarations, declaration.Add(code))
}

func (w *writer) entryPoint(name, kind, container, method string) {
	parameterType := w.standard("testing", kind)
	parameter := w.local(strings.ToLower(kind))
	w.declare("", jen.Func().Id(w.claim(name)).Params(parameter.Clone().Op("*").Add(parameterType)).Block(
		jen.Id(container).Dot(method).Call(parameter),
	))
}

// methods returns the names of the subject's operations that put and take without waiting.
func (w *writer) methods() (put, take string) {
	switch w.Structure {
	case contract.Channel:
		return "TrySend", "TryReceive"
	case contract.Pool:
		return "Put", "TryGet"
	case contract.Stack, contract.Deque:
		put, take = "Push", "TryPop"
	default:
		put, take = "Enqueue", "TryDequeue"
	}
	if w.Capacity.Bounded() {
		put = "Try" + put
	}
	return put, take
}

func (w *writer) construct(capacity jen.Code) *jen.Statement {
	constructor := jen.Id(names.Constructor(w.Type) + w.Elements.Arguments)
	if w.Structure == contract.Pool {
		return constructor.Call(jen.Nil())
	}
	if w.Capacity.Runtime {
		return constructor.Call(capacity)
	}
	return constructor.Call()
}
