package reclamation

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/effects"
	"github.com/concgen/concgen/verify/analyzers/internal/paths"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "reclamation",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{annotated.Analyzer, effects.Analyzer},
	Run:      run,
})

type checker struct {
	*report.Reporter
	pass        *analysis.Pass
	notes       *annotated.Package
	effects     *effects.Package
	loopEntries map[*effects.Function]bool
	unrelated   map[*types.Func]bool
}

func run(pass *analysis.Pass) (any, error) {
	c := &checker{report.New(pass), pass, annotated.Of(pass), effects.Of(pass), nil, map[*types.Func]bool{}}
	if len(c.notes.Annotations) == 0 {
		return nil, nil
	}
	c.loopEntries = c.findLoopEntries()
	for _, f := range c.effects.Functions {
		c.checkPublishes(f)
		// A test may look inside a structure that nobody else is using.
		inTest := strings.HasSuffix(pass.Fset.File(f.Decl.Pos()).Name(), "_test.go")
		if (c.effects.IsEntry(f) || c.loopEntries[f]) && (!inTest || c.notes.Operation(f.Object) != nil) {
			c.checkGuards(f)
			c.checkTags(f)
		}
	}
	return nil, nil
}

func (c *checker) checkPublishes(f *effects.Function) {
	for _, verb := range []annotation.Verb{annotation.Protect, annotation.Enter} {
		if c.notes.Is(f.Object, verb) && f.Kinds&primitive.Write == 0 {
			c.Reportf(f.Decl.Name.Pos(), "%s is marked concgen:%s but makes no atomic write, so no other goroutine learns of the protection; publish it with an atomic store or add",
				effects.Name(f.Object), verb)
		}
	}
}

// isForeignOperation reports whether callee is an operation of a structure that
// f does not belong to. Such a call is checked on its own.
func (c *checker) isForeignOperation(f *effects.Function, callee *types.Func) bool {
	op := c.notes.Operation(callee)
	return op != nil && op.Owner != c.notes.OwnerOf(f.Object)
}

func (c *checker) checkGuards(f *effects.Function) {
	if !f.Annotated || c.notes.InScheme(f.Object) {
		return
	}
	skip := func(callee *types.Func) bool { return c.notes.InScheme(callee) || c.isForeignOperation(f, callee) }
	walker := paths.NewWalker(c.pass, paths.Options{Skip: func(callee *types.Func) bool { return skip(callee) || c.isUnrelated(callee) }, Literals: true})
	for _, scheme := range c.schemesOf(f, skip) {
		if scheme.Reuses() && scheme != contract.Tagging && walker.Walk(f, &guards{checker: c, scheme: scheme, isOperation: c.notes.Operation(f.Object) != nil || c.loopEntries[f]}) != nil {
			c.Unchecked(f)
		}
	}
}

// isUnrelated reports whether a helper meets no node and calls nothing back, so that its branches,
// which would multiply the paths, cannot matter.
func (c *checker) isUnrelated(callee *types.Func) bool {
	verdict, isKnown := c.unrelated[callee]
	if f := c.effects.Function(callee); !isKnown && f != nil && !f.Annotated {
		verdict = !slices.ContainsFunc(c.effects.Reach(callee, func(*types.Func) bool { return false }), c.meetsNodeOrCallback)
		c.unrelated[callee] = verdict
	}
	return verdict
}

func (c *checker) meetsNodeOrCallback(f *effects.Function) bool {
	for n := range ast.Preorder(f.Decl) {
		if e, ok := n.(ast.Expr); ok && c.pass.TypesInfo.TypeOf(e) != nil && c.notes.IsNode(c.pass.TypesInfo.TypeOf(e)) {
			return true
		} else if id, ok := n.(*ast.Ident); ok {
			if variable, ok := c.pass.TypesInfo.Uses[id].(*types.Var); ok {
				if _, isCallback := variable.Type().Underlying().(*types.Signature); isCallback {
					return true
				}
			}
		}
	}
	return false
}

// schemesOf lists the schemes whose rules bind f: that of its receiver, or else
// those of the structures whose fields it uses.
func (c *checker) schemesOf(f *effects.Function, skip func(*types.Func) bool) (schemes []contract.Scheme) {
	if owner := c.notes.OwnerOf(f.Object); owner != nil {
		return []contract.Scheme{owner.Reclamation}
	}
	for _, reached := range c.effects.Reach(f.Object, func(callee *types.Func) bool { return skip(callee) || c.isMethodEntry(callee) }) {
		for n := range ast.Preorder(reached.Decl.Body) {
			selector, _ := n.(*ast.SelectorExpr)
			if selection := c.pass.TypesInfo.Selections[selector]; selection != nil && selection.Kind() == types.FieldVal {
				if s := c.notes.StructureOf(selection.Recv()); s != nil && !slices.Contains(schemes, s.Reclamation) {
					schemes = append(schemes, s.Reclamation)
				}
			}
		}
	}
	return schemes
}

// isMethodEntry reports whether fn is a part of some structure's public face.
// Code that uses only those is a client, and has no rules to keep.
func (c *checker) isMethodEntry(fn *types.Func) bool {
	return c.notes.OwnerOf(fn) != nil && c.effects.IsEntry(c.effects.Function(fn))
}

func (c *checker) checkTags(f *effects.Function) {
	op := c.notes.Operation(f.Object)
	tagging := op != nil && op.Owner.Reclamation == contract.Tagging
	skip := func(callee *types.Func) bool {
		g := c.effects.Function(callee)
		return c.isForeignOperation(f, callee) || !g.Tagged && !g.Annotated && g.Steps > 1
	}
	if !tagging && !f.Tagged {
		return
	}
	walker := paths.NewWalker(c.pass, paths.Options{Skip: skip, Points: tagging, Literals: true})
	if walker.Walk(f, tags{c}) != nil {
		c.Unchecked(f)
	}
}
