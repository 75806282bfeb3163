// Package workspace builds a worker from an instrumented copy of the code under
// test. The copy is a Go workspace in a temporary folder, with a module for each
// one that the code uses. So the user's tree is only read, and it makes no
// difference whether a dependency is vendored, replaced or in the module cache.
// The standard library is replaced where it is, through an overlay.
package workspace

import (
	"context"
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/concgen/concgen/verify/internal/protocol"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/verify/internal/driver"
	"github.com/concgen/concgen/verify/internal/instrument"
)

// A Program is the package under test, with a driver, and all that it imports
// from outside the standard library.
type Program struct {
	Fset     *token.FileSet
	Packages []*instrument.Package
	Driver   *instrument.File

	// Twins lists the packages whose assembly is replaced by Go.
	Twins []string

	// Tests are its tests, if those are what it is for.
	Tests []TestFunction

	// checksSource says that its packages import each other as they have been read, and not as compiled.
	checksSource bool
	// origins says where each of Packages comes from.
	origins   map[string]*golist.Package
	dir       string
	toolchain *toolchain
	tags      []string
	listed    *golist.Set
	root      *golist.Package
	// standard lists the packages of the library that it imports.
	standard []string
}

// RootPath returns the import path of the package under test.
func (p *Program) RootPath() string { return p.root.ImportPath }

// Load reads the package in dir.
func Load(ctx context.Context, dir string, d *driver.Driver) (*Program, error) {
	p := &Program{Fset: token.NewFileSet(), dir: dir}
	var err error
	if p.toolchain, err = findToolchain(ctx, dir); err != nil {
		return nil, err
	}
	p.tags = p.toolchain.tags()
	if p.Driver, err = p.parse(filepath.Join(dir, protocol.DriverFile), []byte(d.Source)); err != nil {
		return nil, err
	}
	patterns := append(importsOf(p.Driver.Syntax), ".")
	var tests []*instrument.File
	if d.NeedsTests {
		if tests, err = p.readTests(ctx); err != nil {
			return nil, err
		}
		for _, test := range tests {
			patterns = append(patterns, importsOf(test.Syntax)...)
		}
	}
	err = p.list(patterns, func(patterns []string) (*golist.Set, error) { return golist.Load(ctx, p.Fset, dir, patterns) })
	if err != nil {
		return nil, err
	}
	for _, listed := range p.listed.All {
		var added []*instrument.File
		if slices.Contains(listed.Match, ".") {
			p.root, added = listed, append(tests, p.Driver)
		}
		if err := p.add(listed, added); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// list finds the packages, and swaps assembly for Go where it can. That may import more.
func (p *Program) list(patterns []string, load func([]string) (*golist.Set, error)) (err error) {
	for isComplete := false; !isComplete; {
		if p.listed, err = load(patterns); err != nil {
			return err
		}
		isComplete, p.Twins = true, nil
		for _, listed := range p.listed.All {
			twin := findTwin(p.toolchain, listed, p.tags)
			if twin == nil {
				continue
			}
			p.Twins = append(p.Twins, listed.ImportPath)
			listed.GoFiles, listed.SFiles, listed.Imports = twin.GoFiles, twin.SFiles, twin.Imports
			for _, path := range twin.Imports {
				if p.listed.Find(path) == nil && !slices.Contains(patterns, path) {
					patterns, isComplete = append(patterns, path), false
				}
			}
		}
	}
	return nil
}

// add reads a package, unless it is the library's, and gives it some more files.
func (p *Program) add(listed *golist.Package, added []*instrument.File) error {
	if listed.Error != nil {
		return errors.New(strings.TrimSpace(listed.Error.Err))
	} else if listed.Standard {
		p.standard = append(p.standard, listed.ImportPath)
		return nil
	}
	files, err := p.read(listed.Dir, slices.Concat(listed.GoFiles, listed.CgoFiles))
	if _, unparsed := errors.AsType[scanner.ErrorList](err); unparsed {
		return p.blameAge(err)
	} else if err != nil {
		return err
	}
	pkg := &instrument.Package{Path: listed.ImportPath, Files: append(files, added...)}
	pkg.Check = sync.OnceValue(func() error { return p.check(pkg, listed) })
	if p.origins == nil {
		p.origins = map[string]*golist.Package{}
	}
	p.Packages, p.origins[pkg.Path] = append(p.Packages, pkg), listed
	return nil
}

func importsOf(file *ast.File) (paths []string) {
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		paths = append(paths, path)
	}
	return paths
}

func (p *Program) readTests(ctx context.Context) ([]*instrument.File, error) {
	output, err := golist.Run(ctx, p.dir, "list", "-e", "-f", `{{.Dir}}{{range .TestGoFiles}}{{"\n"}}{{.}}{{end}}`)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	return p.read(lines[0], slices.DeleteFunc(lines[1:], driver.IsGeneratedTest))
}

func (p *Program) read(dir string, names []string) ([]*instrument.File, error) {
	var files []*instrument.File
	for _, name := range names {
		path := filepath.Join(dir, name)
		source, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		file, err := p.parse(path, source)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

func (p *Program) parse(path string, source []byte) (*instrument.File, error) {
	syntax, err := parser.ParseFile(p.Fset, path, source, parser.ParseComments|parser.SkipObjectResolution)
	return &instrument.File{Path: path, Source: source, Syntax: syntax}, err
}

func newInfo() *types.Info {
	return &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Implicits:  map[ast.Node]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
		Instances:  map[*ast.Ident]types.Instance{},
	}
}

func (p *Program) check(pkg *instrument.Package, listed *golist.Package) error {
	pkg.Info = newInfo()
	var files []*ast.File
	for _, file := range pkg.Files {
		files = append(files, file.Syntax)
	}
	var first error
	config := types.Config{Importer: p, FakeImportC: true, Error: func(err error) {
		// What depends on C cannot be checked, and is not instrumented either.
		if first == nil && len(listed.CgoFiles) == 0 {
			first = err
		}
	}}
	pkg.Types, _ = config.Check(pkg.Path, p.Fset, files, pkg.Info)
	if first == nil && len(listed.CgoFiles) == 0 && p.listed.Rebuild() != nil {
		first = p.checkUses(pkg.Info)
	}
	return p.blameAge(first)
}
