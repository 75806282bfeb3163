package element

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/internal/structure"
)

// Code is the Go in one spec.
type Code struct {
	// A snippet is nil where the spec has no such key. A map's value counts as its element,
	// and an object's result as its key.
	element, key, params, compare *snippet
	sample, keySample             *snippet
	// hook is the spec's release or clone.
	hook      *snippet
	structure structure.Name
	// isKeyAlone reports that the spec gives the element as its key.
	isKeyAlone bool

	scope *Scope
	probe *ast.FuncDecl
	// signature is the probe's once it is checked: func[PARAMS](ELEMENT, KEY).
	signature *types.Signature
}

func parse(s *spec.Spec) *Code {
	element := s.Element
	if s.Structure.Set && !s.Structure.Value.Description().HasElement() {
		// Nothing generated mentions it, but every later stage expects one.
		element = spec.Field[spec.Code]{Value: spec.Code{Text: "struct{}"}, Set: true}
	}
	if d, ok := structure.Find(s.Structure.Value); ok && d.Holds == structure.KeysAlone && d.Takes("key") {
		sample := cmp.Or(parseSnippet(s.KeySample, asExpression), parseSnippet(s.Sample, asExpression))
		return &Code{element: parseSnippet(s.Key, asType), isKeyAlone: true, params: parseSnippet(s.TypeParams, asTypeParams), sample: sample, structure: s.Structure.Value}
	}
	return &Code{
		element:   cmp.Or(parseSnippet(element, asType), parseSnippet(s.Value, asType)),
		key:       cmp.Or(parseSnippet(s.Key, asType), parseSnippet(s.Result, asType)),
		hook:      cmp.Or(parseSnippet(s.Release, asExpression), parseSnippet(s.Clone, asExpression)),
		params:    parseSnippet(s.TypeParams, asTypeParams),
		compare:   parseSnippet(s.Compare, asExpression),
		sample:    parseSnippet(s.Sample, asExpression),
		keySample: parseSnippet(s.KeySample, asExpression),
		structure: s.Structure.Value,
	}
}

func (c *Code) snippets() []*snippet {
	return slices.DeleteFunc([]*snippet{c.key, c.element, c.params, c.compare, c.hook, c.sample, c.keySample}, func(s *snippet) bool { return s == nil })
}

// types lists the snippets that are the probe's parameters.
func (c *Code) types() []*snippet {
	if c.key == nil {
		return []*snippet{c.element}
	}
	return []*snippet{c.element, c.key}
}

func (c *Code) isForTests(s *snippet) bool { return s == c.sample || s == c.keySample }

// Params yields the name and place of each type parameter.
func (c *Code) Params(yield func(string, token.Position) bool) {
	for _, id := range c.paramIdents() {
		if !yield(id.Name, c.params.position(id)) {
			return
		}
	}
}

func (c *Code) paramIdents() (found []*ast.Ident) {
	if c.params == nil {
		return nil
	}
	for _, field := range c.params.file.AST.Decls[0].(*ast.FuncDecl).Type.TypeParams.List {
		found = append(found, field.Names...)
	}
	return found
}

func (c *Code) paramNames() (found []string) {
	for _, id := range c.paramIdents() {
		found = append(found, id.Name)
	}
	return found
}

// Free returns the names, other than of packages, that the element and the type
// parameters rely on.
func (c *Code) Free() names.Set {
	free := names.Set{}
	for _, name := range c.paramNames() {
		free[name] = true
	}
	for _, s := range c.snippets() {
		for _, r := range s.references {
			if id := r.unqualified(); id != nil && !c.isForTests(s) {
				free[id.Name] = true
			}
		}
	}
	return free
}

func importing(imports *names.Imports) func(*reference) string {
	return func(r *reference) string { return imports.Add(r.pkg, r.name.Name) }
}

// Spelled is the user's type, as Go text.
type Spelled struct {
	// Type is the element, or a map's value. Key is a map's key, or a set's element.
	Type, Key string
	Compare   string
	// KeyWords and KeyStrings are the functions that take a key apart, if it has [KeyParts].
	KeyWords, KeyStrings string
	// Hook is the function that releases or clones an element.
	Hook string
	// Params and Args are the type parameters of generic output, with and
	// without their constraints.
	Params, Args string
	// Free holds the identifiers in them, which nothing may capture.
	Free names.Set
}

// Spell writes the element and the type parameters for a file.
func (c *Code) Spell(imports *names.Imports) Spelled {
	e := Spelled{
		Type:    c.element.spell(importing(imports)),
		Key:     cmp.Or(c.key, c.element).spell(importing(imports)),
		Compare: c.compare.spell(importing(imports)),
		Hook:    c.hook.spell(importing(imports)),
		Params:  c.params.spell(importing(imports)),
		Args:    strings.Join(c.paramNames(), ", "),
		Free:    c.Free(),
	}
	for name := range imports.Names() {
		e.Free[name] = true
	}
	return e
}

func bracket(list string) string {
	if list == "" {
		return ""
	}
	return "[" + list + "]"
}

// scratchFile parses declarations that exist only to be type-checked.
func (c *Code) scratchFile(imports *names.Imports, declarations string) (*ast.File, error) {
	pkg := c.scope.Package
	text := fmt.Sprintf("package %s\n%s\n%s\n", pkg.Name, imports.Declaration(imports.Names()), declarations)
	return parser.ParseFile(pkg.Fset, "spec.go", text, parser.SkipObjectResolution)
}

func must(file *ast.File, err error) *ast.File {
	if err != nil {
		panic("code made of parsed pieces does not parse: " + err.Error())
	}
	return file
}

func lastDecl(file *ast.File) ast.Decl { return file.Decls[len(file.Decls)-1] }

// Probe returns a file that uses the element and nothing else, so that any
// error in it is the spec's. Check it with the package, then call [Code.Judge].
func (c *Code) Probe() *ast.File {
	imports := names.NewImports(c.scope.Declared, c.Free())
	e := c.Spell(imports)
	// No emitted name starts with an underscore, so this one displaces none.
	name := c.scope.Declared.Claim("_concgenProbe")
	parameters, body := "_ "+e.Type, ""
	if c.key != nil {
		parameters += ", _ " + e.Key
	}
	if c.compare != nil {
		body = fmt.Sprintf("var _ func(%s, %[1]s) int = %s", e.Key, e.Compare)
	} else if c.hook != nil {
		body = fmt.Sprintf("var _ %s = %s", c.hookType(e.Type), e.Hook)
	}
	file := must(c.scratchFile(imports, fmt.Sprintf("func %s%s(%s) { %s }", name, bracket(e.Params), parameters, body)))
	c.probe = lastDecl(file).(*ast.FuncDecl)
	return file
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
