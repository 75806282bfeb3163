package element

import (
	"context"
	"slices"

	"github.com/concgen/concgen/internal/buildtag"
	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/internal/target"
)

// NewScope builds everything that a package and its specs may import, and the
// extra packages. The caller fills in Declared and Problems.
func NewScope(ctx context.Context, pkg *target.Package, withTests bool, specs []*spec.Spec, extra []string) (*Scope, error) {
	return newScope(pkg, withTests, specs, extra, func(paths []string) (*golist.Set, error) {
		return golist.Load(ctx, pkg.Fset, pkg.Dir, paths)
	})
}

// NewScopeFor is like [NewScope], for a build that need not be this machine's.
func NewScopeFor(build buildtag.Build, pkg *target.Package, withTests bool, specs []*spec.Spec, extra []string) (*Scope, error) {
	return newScope(pkg.Under(build), withTests, specs, extra, func(paths []string) (*golist.Set, error) {
		return golist.LoadFor(context.Background(), pkg.Fset, pkg.Dir, paths, build)
	})
}

func newScope(pkg *target.Package, withTests bool, specs []*spec.Spec, extra []string, load func([]string) (*golist.Set, error)) (scope *Scope, err error) {
	scope = &Scope{Package: pkg}
	paths := slices.Clone(extra)
	for _, imported := range pkg.Imports(withTests) {
		if imported.Needed || imported.Name == "." {
			paths = append(paths, imported.Path)
		}
	}
	for _, s := range specs {
		for _, imported := range s.Imports.Value {
			paths = append(paths, imported.Path)
		}
		for _, qualifier := range qualifiers(s) {
			if scope.standard == nil {
				if scope.standard, err = pkg.StandardPackages(); err != nil {
					return nil, err
				}
			}
			paths = append(paths, scope.standard[qualifier]...)
		}
	}
	scope.Importer, err = load(paths)
	return scope, err
}

// qualifiers lists the names in a spec that may stand for packages.
func qualifiers(s *spec.Spec) (found []string) {
	snippets := parse(s).snippets()
	for _, field := range []spec.Field[spec.Code]{s.Implementation, s.Model} {
		if field.Set {
			snippets = append(snippets, parseSnippet(field, asExpression))
		}
	}
	for _, snippet := range snippets {
		for _, r := range snippet.references {
			if r.selected != nil {
				found = append(found, r.name.Name)
			}
		}
	}
	return found
}

// SpellExpression writes one of a spec's expressions for a file. It returns "" if
// the spec lacks it, or if it has reported a problem.
func (scope *Scope) SpellExpression(s *spec.Spec, field spec.Field[spec.Code], imports *names.Imports) string {
	c := &Code{scope: scope, sample: parseSnippet(field, asExpression)}
	if c.sample == nil {
		return ""
	}
	candidates, complete := scope.imports(s)
	for _, r := range c.sample.references {
		if r.selected != nil && !c.resolveQualified(c.sample, r, candidates, complete) {
			return ""
		}
	}
	return c.spellSample(c.sample, imports)
}
