package workspace

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/verify/internal/instrument"
)

// A TestFunction is a test. That of a TestMain has no name.
type TestFunction struct {
	Name string
	// Path is the import path of its package in the workspace.
	Path string
}

// externalSuffix ends the import path of an external test package, which is below the package.
const externalSuffix = "/concgen_test"

// LoadTests reads a package with its tests. dir is where the go command is to run.
func LoadTests(ctx context.Context, dir string, tested *golist.Package, tags []string) (*Program, error) {
	p := &Program{Fset: token.NewFileSet(), dir: dir, checksSource: true}
	var err error
	if p.toolchain, err = findToolchain(ctx, dir); err != nil {
		return nil, err
	}
	if p.tags = tags; len(tags) == 0 {
		p.tags = p.toolchain.tags()
	}
	if tested.ImportPath == golist.Files {
		if tested, err = p.inFolder(ctx, tested); err != nil {
			return nil, err
		}
	}
	if tested.Standard && len(tested.GoFiles) > 0 {
		return nil, errors.New("it is in the standard library, which the checker itself is built from")
	}
	if !tested.Standard && tested.Module == nil {
		return nil, errors.New(`it is not in a module, which the checker needs in order to build it; name its folder, after "go mod init" there`)
	}
	internal, err := p.read(tested.Dir, tested.TestGoFiles)
	if err != nil {
		return nil, p.blameAge(err)
	}
	external, err := p.read(tested.Dir, tested.XTestGoFiles)
	if err != nil {
		return nil, p.blameAge(err)
	}
	patterns := slices.Concat(tested.Imports, tested.TestImports, tested.XTestImports, []string{"testing"})
	if err := p.list(patterns, func(patterns []string) (*golist.Set, error) {
		return golist.LoadForTests(ctx, p.Fset, dir, tested.ImportPath, patterns, p.tags)
	}); err != nil {
		return nil, err
	}
	root := *tested
	if twin := findTwin(p.toolchain, &root, p.tags); twin != nil {
		root.GoFiles, root.SFiles = twin.GoFiles, twin.SFiles
	}
	root.EmbedFiles = slices.Concat(root.EmbedFiles, root.TestEmbedFiles)
	outside := &golist.Package{ImportPath: root.ImportPath + externalSuffix, Dir: root.Dir, Module: root.Module, EmbedFiles: root.XTestEmbedFiles}
	if root.Standard {
		// Only a package of the library may import its internal ones, so it is added to the library.
		root.Standard, root.Module, outside.Module = false, nil, nil
		root.ImportPath, outside.ImportPath = "concgentests", "concgentests"+externalSuffix
	}
	p.root = &root
	for _, listed := range p.listed.All {
		if listed.ImportPath == tested.ImportPath {
			continue
		} else if err := p.add(listed, nil); err != nil {
			return nil, err
		}
	}
	if len(root.GoFiles)+len(root.CgoFiles)+len(internal) > 0 {
		if err := p.add(&root, internal); err != nil {
			return nil, err
		}
	}
	if len(external) > 0 {
		if err := p.add(outside, external); err != nil {
			return nil, err
		}
	}
	p.Tests = append(testsIn(internal, root.ImportPath), testsIn(external, outside.ImportPath)...)
	return p, nil
}

// inFolder gives a package that was named by its files the place of the one in their folder.
func (p *Program) inFolder(ctx context.Context, files *golist.Package) (*golist.Package, error) {
	placed := *files
	if relative, err := filepath.Rel(p.toolchain.GOROOT, files.Dir); err == nil && filepath.IsLocal(relative) {
		placed.Standard = true
		return &placed, nil
	}
	found, err := golist.Match(ctx, files.Dir, []string{"."}, p.tags)
	if err == nil && len(found) > 0 {
		placed.ImportPath, placed.Module = found[0].ImportPath, found[0].Module
	}
	return &placed, err
}

// Import gives the packages outside the library as they have been read, tests and all.
func (p *Program) Import(path string) (*types.Package, error) {
	i := slices.IndexFunc(p.Packages, func(pkg *instrument.Package) bool { return pkg.Path == path })
	if i < 0 || !p.checksSource {
		imported, err := p.listed.Import(path)
		if err == nil && path == "runtime" && p.checksSource {
			addRaceControls(imported)
		}
		return imported, err
	}
	err := p.Packages[i].Check()
	return p.Packages[i].Types, err
}

// addRaceControls declares what package runtime has only under -race, and the checker has too.
func addRaceControls(runtime *types.Package) {
	for _, name := range instrument.RaceControls {
		runtime.Scope().Insert(types.NewFunc(token.NoPos, runtime, name, types.NewSignatureType(nil, nil, nil, nil, nil, false)))
	}
}

func testsIn(files []*instrument.File, path string) (tests []TestFunction) {
	for _, file := range files {
		for _, decl := range file.Syntax.Decls {
			function, ok := decl.(*ast.FuncDecl)
			if ok && function.Recv == nil && isTestName(function.Name.Name) && function.Type.Params.NumFields() == 1 {
				test := TestFunction{function.Name.Name, path}
				if test.Name == "TestMain" && strings.HasSuffix(types.ExprString(function.Type.Params.List[0].Type), "M") {
					test.Name = ""
				}
				tests = append(tests, test)
			}
		}
	}
	return tests
}

func isTestName(name string) bool {
	rest, ok := strings.CutPrefix(name, "Test")
	first, _ := utf8.DecodeRuneInString(rest)
	return ok && !unicode.IsLower(first)
}

// Key tells a test from one of the same name in the package's other tests.
func (t TestFunction) Key() string {
	if strings.HasSuffix(t.Path, externalSuffix) {
		return t.Name + " "
	}
	return t.Name
}

// TestsMain returns the source of the worker's command.
func (p *Program) TestsMain() string {
	var imports, entries []string
	testMain := "nil"
	for _, pkg := range p.Packages {
		if pkg.Path == p.root.ImportPath || strings.HasSuffix(pkg.Path, externalSuffix) {
			imports = append(imports, fmt.Sprintf("_ %q", pkg.Path))
		}
	}
	for _, test := range p.Tests {
		name := "internal"
		if test.Path != p.root.ImportPath {
			name = "external"
		}
		imports = append(imports, fmt.Sprintf("%s %q", name, test.Path))
		if test.Name == "" {
			testMain = name + ".TestMain"
		} else {
			entries = append(entries, fmt.Sprintf("%q: %s.%s,", test.Key(), name, test.Name))
		}
	}
	slices.Sort(imports)
	return fmt.Sprintf(`package main

import (
	"testing"

	"%s/verify/internal/gotest"
	%s
)

func main() {
	gotest.Main(map[string]func(*testing.T){
		%s
	}, %s)
}
`, ownModule, strings.Join(slices.Compact(imports), "\n"), strings.Join(entries, "\n"), testMain)
}
