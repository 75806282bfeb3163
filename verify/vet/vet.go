// Package vet runs concgen's analyzers on packages, and gathers their findings.
package vet

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/concgen/concgen/verify/analyzers"
)

// A Finding is one diagnostic.
type Finding struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Check   string `json:"check"`
	Message string `json:"message"`
	// Fix describes the change that "go vet -fix" would make, if one is safe.
	Fix string `json:"fix,omitempty"`
}

func (f Finding) String() string {
	return fmt.Sprintf("%s:%d:%d: %s (%s)", f.File, f.Line, f.Column, f.Message, f.Check)
}

// Packages checks the packages that the patterns match in dir, with their tests.
// Files under dir are named relative to it. It is an error for a package not to
// build, or for a pattern to match nothing.
func Packages(dir string, patterns ...string) ([]Finding, error) {
	return Run(analyzers.All, dir, patterns...)
}

// Run is like [Packages], with only the given checks.
func Run(checks []*analysis.Analyzer, dir string, patterns ...string) ([]Finding, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	loaded, err := load(dir, patterns)
	if err != nil {
		return nil, err
	}
	return analyze(checks, loaded, dir)
}

// Files checks one package that is in memory, parsed with its comments. Imports
// give only their types: the checks see no further into them than into a func
// value, though they know sync, sync/atomic and time.Sleep.
func Files(fset *token.FileSet, files []*ast.File, importer types.Importer) ([]Finding, error) {
	if len(files) == 0 {
		return nil, errors.New("no files to check")
	}
	name := files[0].Name.Name
	pkg := &packages.Package{
		ID: name, Name: name, PkgPath: name, Fset: fset, Syntax: files,
		TypesSizes: types.SizesFor("gc", build.Default.GOARCH),
		TypesInfo: &types.Info{
			Types:        map[ast.Expr]types.TypeAndValue{},
			Defs:         map[*ast.Ident]types.Object{},
			Uses:         map[*ast.Ident]types.Object{},
			Implicits:    map[ast.Node]types.Object{},
			Instances:    map[*ast.Ident]types.Instance{},
			Scopes:       map[ast.Node]*types.Scope{},
			Selections:   map[*ast.SelectorExpr]*types.Selection{},
			FileVersions: map[*ast.File]string{},
		},
	}
	config := types.Config{Importer: importer, Sizes: pkg.TypesSizes}
	var err error
	if pkg.Types, err = config.Check(name, fset, files, pkg.TypesInfo); err != nil {
		return nil, err
	}
	return analyze(analyzers.All, []*packages.Package{pkg}, "")
}

func analyze(checks []*analysis.Analyzer, loaded []*packages.Package, dir string) ([]Finding, error) {
	graph, err := checker.Analyze(checks, loaded, nil)
	if err != nil {
		return nil, err
	}
	var findings []Finding
	for _, action := range graph.Roots {
		if action.Err != nil {
			return nil, fmt.Errorf("%s: %w", action, action.Err)
		}
		for _, d := range action.Diagnostics {
			at := action.Package.Fset.Position(d.Pos)
			finding := Finding{File: relative(dir, at.Filename), Line: at.Line, Column: at.Column, Check: action.Analyzer.Name, Message: d.Message}
			if len(d.SuggestedFixes) > 0 {
				finding.Fix = d.SuggestedFixes[0].Message
			}
			findings = append(findings, finding)
		}
	}
	slices.SortFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column), cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(findings), nil
}

// relative shortens a path that is under dir.
func relative(dir, path string) string {
	if short, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(short) {
		return short
	}
	return path
}
