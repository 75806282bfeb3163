package element

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/target"
)

// Judge reports whether the types are ones that the structure can hold. isOrdered says that
// it compares its keys, and does not hash them.
func (c *Code) Judge(checker *target.Checker, isOrdered bool) bool {
	problems := c.scope.Problems
	if !c.seesDeclarations(checker) {
		return false
	}
	before := len(*problems)
	if c.params != nil {
		for _, err := range checker.ErrorsIn(c.probe.Type.TypeParams) {
			problems.Addf(c.params.field.Pos, `%s; write the parameters as in a Go declaration, such as "T any"`, oneLine(err.Msg))
		}
	}
	for i, s := range c.types() {
		for _, err := range checker.ErrorsIn(c.probe.Type.Params.List[i]) {
			problems.Addf(s.field.Pos, "%s; the %s must be a type that a variable in package %s can have", oneLine(err.Msg), c.noun(s), c.scope.Package.Name)
		}
	}
	if len(*problems) > before {
		return false
	}
	c.signature = checker.Types.Scope().Lookup(c.probe.Name.Name).Type().(*types.Signature)
	for i, s := range c.types() {
		c.judgeType(checker, s, i)
	}
	if d, ok := structure.Find(c.structure); len(*problems) == before && ok && (d.HasKeys() || isOrdered) {
		c.judgeKey(checker, isOrdered)
	} else if len(*problems) == before {
		c.judgeHook(checker)
	}
	return len(*problems) == before
}

func (c *Code) noun(s *snippet) string {
	switch {
	case c.hasResult() && s == c.key:
		return "result"
	case c.hasResult():
	case s == c.key:
		return "key"
	case c.key != nil:
		return "value"
	case c.isKeyAlone:
		return "key"
	}
	return "element"
}

func (c *Code) judgeType(checker *target.Checker, s *snippet, i int) {
	t, written := c.signature.Params().At(i).Type(), oneLine(s.field.Value.Text)
	if broken := c.brokenName(checker, c.probe.Type.TypeParams, c.probe.Type.Params.List[i]); broken != nil {
		c.scope.Problems.Addf(s.field.Pos, `the declaration of %s does not compile; run "go vet" on its package, and first generate any type that it is made from`, broken.Name)
	} else if lock := lockIn(t); lock != nil {
		culprit := written
		if !types.Identical(lock, t) {
			culprit = fmt.Sprintf("the %s in %s", types.TypeString(lock, briefly(checker.Types)), written)
		}
		c.scope.Problems.Addf(s.field.Pos, "%s must not be copied, but %ss are; use %q", culprit, c.noun(s), "*"+written)
	}
}

func (c *Code) judgeKey(checker *target.Checker, isOrdered bool) {
	s, t := cmp.Or(c.key, c.element), keyOf(c.signature)
	written, problems := oneLine(s.field.Value.Text), c.scope.Problems
	_, isParam := types.Unalias(t).(*types.TypeParam)
	switch {
	case c.compare != nil:
		for _, err := range checker.ErrorsIn(c.probe.Body) {
			problems.Addf(c.compare.field.Pos, "%s; compare must be a func(a, b %s) int", oneLine(strings.TrimSuffix(err.Msg, " in variable declaration")), written)
			break
		}
	case isOrdered && !hasNaturalOrder(t) && isParam:
		problems.Addf(s.field.Pos, `%s has no order; declare it as "%[1]s cmp.Ordered", or give a function as "compare"`, written)
	case isOrdered && !hasNaturalOrder(t):
		problems.Addf(s.field.Pos, `%s has no order of its own; add a line such as "compare: func(a, b %[1]s) int { ... }"`, written)
	case !isOrdered && !types.Comparable(t) && isParam:
		problems.Addf(s.field.Pos, `%s is not comparable, so it cannot be hashed; declare it as "%[1]s comparable"`, written)
	case !isOrdered && !types.Comparable(t):
		problems.Addf(s.field.Pos, `%s is not comparable, so it cannot be hashed; use a type that a built-in map accepts as its key, or keep it in order with "compare" in an ordered-map or a set`, written)
	}
}

// seesDeclarations reports whether the files that are built here, tests aside,
// declare all the package's names that the types use.
func (c *Code) seesDeclarations(checker *target.Checker) bool {
	all := true
	for _, s := range c.snippets() {
		for _, r := range s.references {
			id := r.unqualified()
			if c.isForTests(s) || s == c.compare || s == c.hook || id == nil || slices.Contains(c.paramNames(), id.Name) {
				continue
			}
			if _, found := checker.Types.Scope().LookupParent(id.Name, token.NoPos); found != nil {
				continue
			}
			all = false
			// Otherwise it is the type of a spec whose problems have been reported.
			if pos, ok := c.scope.Package.Declarations()[id.Name]; ok {
				cause := "build constraints leave out here; run with a GOOS, GOARCH or GOFLAGS=-tags that selects it"
				if strings.HasSuffix(pos.Filename, "_test.go") {
					cause = "only tests can see; move it to an ordinary file"
				}
				c.scope.Problems.Addf(s.position(id), "%s is declared in %s, which %s", id.Name, pos.Filename, cause)
			}
		}
	}
	return all
}

// brokenName returns a name in a type whose own declaration has an error.
func (c *Code) brokenName(checker *target.Checker, params *ast.FieldList, field *ast.Field) *ast.Ident {
	for n := range ast.Preorder(&ast.FuncType{TypeParams: params, Params: &ast.FieldList{List: []*ast.Field{field}}}) {
		if id, ok := n.(*ast.Ident); ok {
			named, ok := checker.Info.Uses[id].(*types.TypeName)
			if !ok || named.Type().Underlying() != types.Typ[types.Invalid] {
				continue
			}
			// A C type looks just as broken, since cgo is not run.
			if named.Pkg() != checker.Types || !c.scope.Package.UsesCgo() {
				return id
			}
		}
	}
	return nil
}

func (c *Code) hasResult() bool {
	d, ok := structure.Find(c.structure)
	return ok && d.Holds == structure.ElementAndResult
}
