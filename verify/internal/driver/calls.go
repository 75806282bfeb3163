package driver

import (
	"fmt"
	"github.com/concgen/concgen/internal/annotation"
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/bind"
	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/suggest"
	"github.com/concgen/concgen/internal/support/model"
)

// emitter gives everything a name that the user's code is unlikely to have.
func (b *builder) emitter() *bind.Emitter {
	return &bind.Emitter{
		Description: b.description, Subject: "__made", Setting: "__setting", Root: "&__made", Releases: b.driver.Releases,
		Keys: "ConcgenKeys", Values: "ConcgenValues", Key: "ConcgenKey", Value: "ConcgenValue", Other: "ConcgenOther",
		Support: func(name string) string { return "Concgen" + name },
	}
}

// supportDeclarations spells out what the calls need of package model, so that the code under test
// need import nothing of the checker's.
func (b *builder) supportDeclarations() string {
	contextName := b.imports.Add(types.NewPackage("context", "context"), "context")
	text := fmt.Sprintf("type ConcgenKey = %s\ntype ConcgenValue = %s\ntype ConcgenOther = %s\n", b.spell(b.finder.Key), b.spell(b.finder.Value), b.spell(b.finder.Other))
	spellOut := func(name string, t reflect.Type) {
		text += fmt.Sprintf("type Concgen%s = %s\n", name, strings.ReplaceAll(t.String(), "context.Context", contextName+".Context"))
	}
	spellOut("Context", reflect.TypeFor[model.Context]())
	spellOut("Call", reflect.TypeFor[model.Call]())
	spellOut("Setting", reflect.TypeFor[model.Setting]())
	spellOut("Instance", reflect.TypeFor[model.Instance]())
	for _, role := range []string{"Key", "Value"} {
		text += fmt.Sprintf("type Concgen%sTable = struct { Get func(int) Concgen%[1]s; Number func(Concgen%[1]s) int; Len func() int }\nvar Concgen%[1]ss Concgen%[1]sTable\n", role)
	}
	return text + fmt.Sprintf("const ConcgenUnreported = %d\n", model.Unreported) +
		"func ConcgenIndexed[E interface{}](list ...E) func(int) E { return func(i int) E { return list[i] } }\n" +
		"func ConcgenPointer[E interface{}](value E) *E { return &value }\n" +
		"var ConcgenReport func(*ConcgenCall, ...interface{})\n"
}

// Private lists the driver's types whose fields only the checker uses. Their accesses need no watching.
var Private = []string{"ConcgenCall", "ConcgenSetting", "ConcgenKeyTable", "ConcgenValueTable"}

// maker declares a function that runs some statements which declare __made, and returns its instance.
func (b *builder) maker(name, making string, shared, onHandle []bind.Entry, moreCases string) string {
	emitter := b.emitter()
	emitter.MoreCases = moreCases
	return fmt.Sprintf("func %s(__setting ConcgenSetting) ConcgenInstance {\n%s%s\n}\n", name, making, emitter.Instance(shared, onHandle))
}

// usable returns the entries whose calls compile, and says why the others do not.
func (b *builder) usable(entries []bind.Entry, asMaker func([]bind.Entry) string) []bind.Entry {
	// A method of such a name may mean anything, unless it says otherwise. It is then called as any other is.
	entries = slices.DeleteFunc(entries, func(e bind.Entry) bool { return e.Aside && e.OnlyGenerated && !b.isAnnotated(e) })
	compiles := func(entries ...bind.Entry) bool {
		_, _, err := b.check(asMaker(entries))
		return err == nil && !slices.ContainsFunc(entries, func(e bind.Entry) bool { return !e.Fits || e.OnlyGenerated && !e.Aside && b.Implementation.Set })
	}
	if compiles(entries...) {
		return entries
	}
	return slices.DeleteFunc(entries, func(e bind.Entry) bool {
		switch {
		case compiles(e):
			return false
		case e.MayDiffer:
			b.driver.Notes = append(b.driver.Notes, "its "+e.Method.Name()+" is not of the form that generated code has, so its results were not checked")
		default:
			b.blame("%s has type %s, and %s's is %s; wrap the structure in an adapter",
				e.Method.Name(), types.TypeString(e.Method.Type(), (*types.Package).Name), b.Structure.Value.WithArticle(), e.Forms[0].Signature)
		}
		return true
	})
}

// isAnnotated reports whether an entry's method is declared in the package, and says that it is that operation.
func (b *builder) isAnnotated(e bind.Entry) bool {
	for _, file := range b.files() {
		annotations, _ := annotation.Scan(b.pkg.Fset, file)
		for _, a := range annotations {
			if declared, ok := a.Target.(*ast.FuncDecl); ok && a.Verb == annotation.Op && a.Name == e.Name && declared.Name.Pos() == e.Method.Pos() {
				return true
			}
		}
	}
	return false
}

func hasEntry(entries []bind.Entry, name string) bool {
	return slices.ContainsFunc(entries, func(e bind.Entry) bool { return e.Name == name })
}

// hasEnough reports whether the methods found can show anything, and notes the ones that are missing.
func (b *builder) hasEnough(t types.Type, entries []bind.Entry) bool {
	has := func(name string) bool { return hasEntry(entries, name) }
	var missing []string
	isEnough := true
	for _, op := range b.description.Operations {
		isLacking := slices.ContainsFunc(b.description.Needs, func(group []string) bool {
			return slices.Contains(group, op.Name) && !slices.ContainsFunc(group, has)
		})
		isEnough = isEnough && !isLacking
		if isLacking || !has(op.Name) && !op.Extra {
			missing = append(missing, suggest.Or(op.Methods))
		}
	}
	if !isEnough {
		b.blame("%s has too few of %s's methods to be checked, lacking %s; wrap it in an adapter that has them",
			types.TypeString(t, (*types.Package).Name), b.Structure.Value.WithArticle(), strings.Join(missing, ", "))
	} else if len(missing) > 0 && (b.Implementation.Set || b.description.Family != structure.Coordination) {
		b.driver.Notes = append(b.driver.Notes, "it has no "+strings.Join(missing, ", "))
	}
	return isEnough
}

// addMethods tells the checker of the entries.
func (b *builder) addMethods(entries []bind.Entry) {
	for _, e := range entries {
		if e.Follows == "" || hasEntry(entries, e.Follows) {
			b.driver.Methods[e.Name] = append(b.driver.Methods[e.Name], e.Method)
		}
		b.driver.Cancellable = b.driver.Cancellable || strings.Contains(e.Form.Body, "c.Context")
		b.driver.Numbered = b.driver.Numbered || strings.Contains(e.Form.Body, "c.Client")
	}
}

func isStandardName(d *structure.Description, method string) bool {
	return slices.ContainsFunc(d.Operations, func(op structure.Operation) bool { return slices.Contains(op.Methods, method) })
}
