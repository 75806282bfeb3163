package element

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/target"
)

// An Instance is the concrete element that tests run on.
type Instance struct {
	code      *Code
	own       *types.Package
	arguments []types.Type // for a generic result
	element   types.Type
}

// Elements describes an instance in Go text, for one file.
type Elements struct {
	Type string
	// Arguments instantiate a generic result, as in "[int]".
	Arguments string
	// Sample is the user's source of elements, if there is one.
	Sample string
	// Underlying is the element's underlying type.
	Underlying types.Type
	// NeedsStandIn reports that the element is an interface with methods.
	NeedsStandIn bool
	// Caveat says how the tests fall short, if they do, and Remedy what to do.
	Caveat, Remedy string
}

// Ints describes plain integers.
func Ints() Elements { return Elements{Type: "int", Underlying: types.Typ[types.Int]} }

// Instantiate checks the sample and finds type arguments. It returns false if it
// has reported a problem, and a nil instance if no type arguments will do.
func (c *Code) Instantiate(checker *target.Checker, first Preference) (*Instance, bool) {
	var sampled types.Type
	if c.sample != nil {
		if sampled = c.checkSample(checker); sampled == nil {
			return nil, false
		}
	}
	for arguments := range c.argumentLists(sampled, first) {
		signature := c.signature
		if len(arguments) > 0 {
			instantiated, err := types.Instantiate(nil, signature, arguments, true)
			if err != nil {
				continue
			}
			signature = instantiated.(*types.Signature)
		}
		in := &Instance{c, checker.Types, arguments, signature.Params().At(0).Type()}
		if (sampled == nil || types.Identical(sampled, in.element)) && in.isUsable(checker) {
			return in, true
		}
	}
	if sampled != nil {
		c.rejectSample("the sample returns " + types.TypeString(sampled, briefly(checker.Types)))
	}
	return nil, sampled == nil
}

// isUsable reports whether a test file can spell the type arguments, and copy
// the element. A constraint can list types that another package keeps to itself.
func (in *Instance) isUsable(checker *target.Checker) bool {
	if len(in.arguments) == 0 {
		return true
	}
	c := in.code
	imports := names.NewImports(c.scope.Declared, c.Free())
	importable := true
	element, arguments := in.spellGeneric(func(pkg *types.Package) string {
		importable = importable && canImport(in.own.Path(), pkg.Path())
		return imports.Add(pkg, pkg.Name())
	})
	file, err := c.scratchFile(imports, fmt.Sprintf("var _ func(%s) = %s%s", element, c.probe.Name.Name, arguments))
	if err != nil || !importable || lockIn(in.element) != nil {
		return false
	}
	checker.Add(file)
	return len(checker.ErrorsIn(file)) == 0
}

// spellGeneric writes the element and the bracketed type arguments.
func (in *Instance) spellGeneric(imported types.Qualifier) (element, arguments string) {
	qualifier := func(pkg *types.Package) string {
		if pkg == in.own {
			return ""
		}
		return imported(pkg)
	}
	var spelled []string
	for _, argument := range in.arguments {
		spelled = append(spelled, types.TypeString(argument, qualifier))
	}
	return types.TypeString(in.element, qualifier), bracket(strings.Join(spelled, ", "))
}

func briefly(own *types.Package) types.Qualifier {
	return func(pkg *types.Package) string {
		if pkg == own {
			return ""
		}
		return pkg.Name()
	}
}

func (c *Code) rejectSample(cause string) {
	wanted := "func(int) " + oneLine(c.element.field.Value.Text)
	if c.params != nil {
		wanted += ", for some " + bracket(oneLine(c.params.field.Value.Text))
	}
	c.scope.Problems.Addf(c.sample.field.Pos, "%s; it must be a %s", cause, wanted)
}

// sampleNames returns the names that the sample spells, which no import may take.
func (c *Code) sampleNames() names.Set {
	spelled := names.Set{}
	for n := range ast.Preorder(c.sample.file.AST.Decls[0]) {
		if id, ok := n.(*ast.Ident); ok {
			spelled[id.Name] = true
		}
	}
	return spelled
}

func (c *Code) spellSample(imports *names.Imports) string {
	if c.sample == nil {
		return ""
	}
	return c.sample.spell(func(r *reference) string {
		if c.scope.Declared[r.name.Name] {
			// The package's new name must not be captured inside the sample.
			return imports.Add(r.pkg, names.Unused(r.name.Name+"pkg", c.sampleNames()))
		}
		return importing(imports)(r)
	})
}

// checkSample returns the type that the sample gives, or nil.
func (c *Code) checkSample(checker *target.Checker) types.Type {
	imports := names.NewImports(c.scope.Declared, c.Free())
	text := "var _ = " + c.spellSample(imports)
	file := must(c.scratchFile(imports, text))
	checker.Add(file)
	value := lastDecl(file).(*ast.GenDecl).Specs[0].(*ast.ValueSpec).Values[0]
	for _, err := range checker.ErrorsIn(value) {
		c.rejectSample("the sample does not compile: " + oneLine(err.Msg))
		return nil
	}
	t := checker.Info.TypeOf(value)
	if t == nil || t == types.Typ[types.Invalid] {
		c.rejectSample("the sample's declaration does not compile")
		return nil
	}
	signature, ok := t.Underlying().(*types.Signature)
	if !ok || signature.Params().Len() != 1 || signature.Results().Len() != 1 || !types.Identical(signature.Params().At(0).Type(), types.Typ[types.Int]) {
		c.rejectSample("the sample has type " + types.TypeString(t, briefly(checker.Types)))
		return nil
	}
	return signature.Results().At(0).Type()
}

// Spell writes the instance for a file.
func (in *Instance) Spell(imports *names.Imports) Elements {
	e := Elements{Sample: in.code.spellSample(imports), Underlying: in.element.Underlying(), NeedsStandIn: NeedsStandIn(in.element)}
	if len(in.arguments) == 0 {
		e.Type = in.code.element.spell(importing(imports))
	} else {
		e.Type, e.Arguments = in.spellGeneric(func(pkg *types.Package) string { return imports.Add(pkg, pkg.Name()) })
	}
	if count := variety(in.element); count < plenty && e.Sample == "" && !e.NeedsStandIn {
		values := fmt.Sprintf("only %d distinct values", count)
		if count == 1 {
			values = "only one value"
		}
		e.Caveat = fmt.Sprintf("%s can be derived for %s, so the tests run on repeated values and may miss a reordering", values, oneLine(e.Type))
		e.Remedy = `if the type has more, add a "sample"`
	}
	return e
}
