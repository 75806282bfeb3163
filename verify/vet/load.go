package vet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/verify/analyzers"
	"github.com/concgen/concgen/verify/internal/incremental"
)

// analyze loads the packages and checks them. The notes name those that were checked without their tests.
func analyze(checks []*analysis.Analyzer, dir string, patterns []string) (results []incremental.Result, notes []string, err error) {
	config := &packages.Config{Dir: dir, Mode: incremental.LoadMode | packages.NeedForTest, Tests: true}
	// Under -trimpath, cgo's cached output may name the files of another checkout.
	config.BuildFlags = []string{"-trimpath=false"}
	loaded, err := packages.Load(config, patterns...)
	if err != nil {
		return nil, nil, err
	}
	cache := cacheFor(checks, dir)
	if results, err = incremental.Analyze(checks, withoutVariants(loaded), cache); err != nil {
		return nil, nil, err
	}
	if remaining, why := withoutBrokenTests(loaded, results); len(why) > 0 {
		notes = why
		if results, err = incremental.Analyze(checks, withoutVariants(remaining), cache); err != nil {
			return nil, nil, err
		}
	}
	if err := buildErrors(dir, results); err != nil {
		// Under a newer Go, most of the errors would be in its standard library, and false.
		return nil, nil, cmp.Or(golist.RebuildFor(golist.Toolchain(context.Background(), dir)), err)
	}
	return results, notes, checkMatches(dir, patterns, loaded)
}

// cacheFor returns nil for other people's analyzers, whose results may depend on anything.
func cacheFor(checks []*analysis.Analyzer, dir string) *incremental.Cache {
	goCache := strings.TrimSpace(golist.Output(context.Background(), dir, "env", "GOCACHE"))
	if !filepath.IsAbs(goCache) || slices.ContainsFunc(checks, func(check *analysis.Analyzer) bool { return !slices.Contains(analyzers.All, check) }) {
		return nil
	}
	return incremental.OpenCache(filepath.Join(goCache, "concgen-vet"))
}

// withoutBrokenTests drops the tests of dependencies that do not build. A module does not
// record what its dependencies' tests import, so that is no fault of the user's.
func withoutBrokenTests(loaded []*packages.Package, results []incremental.Result) (remaining []*packages.Package, notes []string) {
	broken := map[string]bool{}
	for _, r := range results {
		if tested := r.Package.ForTest; len(r.Errors) > 0 && tested != "" && !isOwn(r.Package) && !broken[tested] {
			broken[tested] = true
			cause, _, _ := strings.Cut(r.Errors[0].Msg, "\n")
			cause, _, _ = strings.Cut(cause, "; to add")
			notes = append(notes, fmt.Sprintf("%s: note: checked without its tests, which do not build here: %s", tested, cause))
		}
	}
	return slices.DeleteFunc(slices.Clone(loaded), func(pkg *packages.Package) bool {
		return broken[pkg.ForTest] || broken[strings.TrimSuffix(pkg.ID, ".test")] && strings.HasSuffix(pkg.ID, ".test")
	}), notes
}

// isOwn reports whether a package is the user's to mend: in the main module or the workspace, or
// named by its files.
func isOwn(pkg *packages.Package) bool {
	return pkg.Module != nil && pkg.Module.Main || strings.HasPrefix(pkg.PkgPath, "command-line-arguments")
}

func buildErrors(dir string, results []incremental.Result) error {
	var messages []string
	for _, r := range results {
		for _, e := range r.Errors {
			message := e.Msg
			if e.Pos != "" && e.Pos != "-" {
				message = relative(dir, e.Pos) + ": " + message
			}
			if !slices.Contains(messages, message) {
				messages = append(messages, message)
			}
		}
	}
	if len(messages) > 0 {
		return errors.New(strings.Join(messages, "\n"))
	}
	return nil
}

// checkMatches fails on a wildcard that matches nothing, for which the go command
// only warns. A misspelled pattern in CI would otherwise pass for ever.
func checkMatches(dir string, patterns []string, loaded []*packages.Package) error {
	for _, pattern := range patterns {
		matched := loaded
		if len(patterns) > 1 && strings.Contains(pattern, "...") {
			var err error
			if matched, err = packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName}, pattern); err != nil {
				return err
			}
		}
		if len(matched) == 0 {
			return fmt.Errorf("%q matches no packages", pattern)
		}
	}
	return nil
}

// withoutVariants keeps one package for each file, as go vet does: the one that
// includes the tests. It drops the main packages that run them.
func withoutVariants(loaded []*packages.Package) []*packages.Package {
	superseded := map[string]bool{}
	for _, pkg := range loaded {
		if pkg.ForTest != "" {
			superseded[pkg.ForTest+".test"], superseded[pkg.PkgPath] = true, true
		}
	}
	return slices.DeleteFunc(slices.Clone(loaded), func(pkg *packages.Package) bool { return pkg.ForTest == "" && superseded[pkg.PkgPath] })
}
