// Package incremental runs analyzers one package at a time, and remembers what each package gave.
//
// A package sees its imports only through their output: export data and facts. So its result
// follows from its own files and those outputs, and a digest of them is its key in the cache. An
// output is always decoded from bytes, even when it has just been made, so that a run gives the same
// findings with and without the cache. Syntax is dropped as soon as its package is done.
//
// The go command does the same for a -vettool, but compiles every package first.
package incremental

import (
	"go/token"
	"go/types"
	"runtime"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"
)

// LoadMode is what [Analyze] needs to know about the packages.
const LoadMode = packages.NeedName | packages.NeedFiles | packages.NeedCompiledGoFiles | packages.NeedImports |
	packages.NeedDeps | packages.NeedTypesSizes | packages.NeedModule

// A Result is for one of the packages that were asked about.
type Result struct {
	Package     *packages.Package
	Diagnostics []Diagnostic
	// Errors say why the package, or one that it imports, does not build.
	Errors []packages.Error
}

// A Diagnostic is an [analysis.Diagnostic] that needs no file set.
type Diagnostic struct {
	Check    string
	Position token.Position
	Message  string
	Fix      *Fix
}

// A Fix is the first that a diagnostic suggests.
type Fix struct {
	Message string
	File    string
	// Digest is the SHA-256 of the content that the edits are for.
	Digest Digest
	// Edits is empty if the file is generated.
	Edits []Edit
}

// An Edit replaces the bytes from Start to End.
type Edit struct {
	Start, End int
	Text       string
}

// A run holds what the packages of one call share.
type run struct {
	checks []*analysis.Analyzer
	cache  *Cache
	fset   *token.FileSet
	// workers has a token for each package in progress, which bounds the syntax in memory.
	workers chan struct{}
}

// Analyze runs the checks on roots, and those that make facts on all that they import.
// The cache may be nil.
func Analyze(checks []*analysis.Analyzer, roots []*packages.Package, cache *Cache) ([]Result, error) {
	if err := analysis.Validate(checks); err != nil {
		return nil, err
	}
	numberFactTypes(checks)
	r := &run{checks, cache, token.NewFileSet(), make(chan struct{}, runtime.GOMAXPROCS(0))}
	units := map[*packages.Package]*unit{}
	var order []*unit
	for pkg := range packages.Postorder(roots) {
		units[pkg] = newUnit(r, pkg, units)
		order = append(order, units[pkg])
	}
	for _, root := range roots {
		units[root].isRoot = true
	}

	var all sync.WaitGroup
	for _, u := range order {
		all.Go(u.complete)
	}
	all.Wait()
	for _, u := range order {
		if u.failure != nil {
			return nil, u.failure
		}
	}

	results := make([]Result, len(roots))
	for i, root := range roots {
		results[i] = Result{Package: root, Diagnostics: units[root].output.Diagnostics}
		if units[root].isBroken {
			for pkg := range packages.Postorder(roots[i : i+1]) {
				results[i].Errors = append(results[i].Errors, units[pkg].errors...)
			}
		}
	}
	return results, nil
}

// AnalyzeAlone runs the checks on one package that is in memory, with no facts about its imports.
func AnalyzeAlone(checks []*analysis.Analyzer, fset *token.FileSet, code Code, importer types.Importer) ([]Diagnostic, error) {
	p := &passes{fset: fset, Code: code}
	if errors := p.typeCheck(importer); len(errors) > 0 {
		return nil, errors[0]
	}
	err := p.runAll(checks)
	return p.diagnostics, err
}
