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

	"github.com/concgen/concgen/verify/analyzers"
	"github.com/concgen/concgen/verify/internal/incremental"
)

// A Finding is one diagnostic.
type Finding struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Check   string `json:"check"`
	Message string `json:"message"`
	// Fix describes the change that [Options.Fix] would make, if one is safe.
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
	report, err := Check(Options{Checks: checks, Dir: dir}, patterns...)
	return report.Findings, err
}

// Options say how [Check] runs.
type Options struct {
	Checks []*analysis.Analyzer
	Dir    string
	// Fix applies the suggested fixes, except in generated files and in dependencies.
	Fix bool
}

// A Report is the outcome of [Check].
type Report struct {
	// Findings are those that remain, and Fixed those that are gone, at their former places.
	Findings, Fixed []Finding
	// Notes say what was left unchecked.
	Notes []string
}

// Check is like [Run], with more to choose and more told. If it fails after changing files, the
// report still lists what it fixed.
func Check(options Options, patterns ...string) (Report, error) {
	dir, err := filepath.Abs(options.Dir)
	if err != nil {
		return Report{}, err
	}
	var report Report
	for round := 1; ; round++ {
		results, notes, err := analyze(options.Checks, dir, patterns)
		if err != nil {
			return report, err
		}
		var fixed []incremental.Diagnostic
		if options.Fix && round <= mostFixRounds {
			fixed, err = applyFixes(results)
			report.Fixed = append(report.Fixed, findingsOf(fixed, dir)...)
		}
		if err != nil {
			return report, err
		}
		if len(fixed) == 0 {
			var all []incremental.Diagnostic
			for _, r := range results {
				all = append(all, r.Diagnostics...)
			}
			report.Findings, report.Notes = findingsOf(all, dir), notes
			return report, nil
		}
	}
}

// mostFixRounds allows for fixes that overlap, of which a round applies only one.
const mostFixRounds = 3

// Files checks one package that is in memory, parsed with its comments. Imports
// give only their types: the checks see no further into them than into a func
// value, though they know sync, sync/atomic and time.Sleep.
func Files(fset *token.FileSet, files []*ast.File, importer types.Importer) ([]Finding, error) {
	if len(files) == 0 {
		return nil, errors.New("no files to check")
	}
	code := incremental.Code{Path: files[0].Name.Name, Files: files, Sizes: types.SizesFor("gc", build.Default.GOARCH)}
	diagnostics, err := incremental.AnalyzeAlone(analyzers.All, fset, code, importer)
	return findingsOf(diagnostics, ""), err
}

func findingsOf(diagnostics []incremental.Diagnostic, dir string) (findings []Finding) {
	for _, d := range diagnostics {
		finding := Finding{File: relative(dir, d.Position.Filename), Line: d.Position.Line, Column: d.Position.Column, Check: d.Check, Message: d.Message}
		if d.Fix != nil {
			finding.Fix = d.Fix.Message
		}
		findings = append(findings, finding)
	}
	slices.SortFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column), cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(findings)
}

// relative shortens a path that is under dir.
func relative(dir, path string) string {
	if short, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(short) {
		return short
	}
	return path
}
