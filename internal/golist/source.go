package golist

import (
	"errors"
	"go/ast"
	"go/build"
	"go/parser"
	"go/scanner"
	"go/types"
	"path/filepath"
	"slices"
)

// fromSource checks a package's declarations, and forgives errors. It serves a package that does
// not compile, most likely because its own generated code is missing too, and every package under
// a newer Go, whose export data may describe what this build's go/types cannot represent.
func (s *Set) fromSource(entry *Package) *types.Package {
	s.checking[entry.ImportPath] = true
	defer delete(s.checking, entry.ImportPath)
	var files []*ast.File
	for _, name := range entry.sourceFiles() {
		if !filepath.IsAbs(name) {
			name = filepath.Join(entry.Dir, name)
		}
		if file := s.parse(name); file != nil {
			files = append(files, file)
		}
	}
	config := types.Config{
		Importer:         importsOf{s, entry},
		IgnoreFuncBodies: true,
		FakeImportC:      true,
		Sizes:            types.SizesFor("gc", build.Default.GOARCH),
		Error:            func(error) {},
	}
	pkg := types.NewPackage(entry.ImportPath, entry.Name)
	_ = types.NewChecker(&config, s.fset, pkg, nil).Files(files) // errors are expected
	s.packages[entry.ImportPath] = pkg
	return pkg
}

// sourceFiles prefers cgo's output, in which C's types are declared.
func (p *Package) sourceFiles() []string {
	if len(p.CompiledGoFiles) > 0 {
		return p.CompiledGoFiles
	}
	return slices.Concat(p.GoFiles, p.CgoFiles)
}

// parse leaves out each function whose signature it cannot read, such as a generic method before
// Go 1.27. A use of one is then an error, where a wrong signature might pass unnoticed.
func (s *Set) parse(path string) *ast.File {
	file, err := parser.ParseFile(s.fset, path, nil, parser.SkipObjectResolution|parser.AllErrors)
	faults, _ := errors.AsType[scanner.ErrorList](err)
	if file == nil || len(faults) == 0 {
		return file
	}
	offsets := s.fset.File(file.FileStart)
	file.Decls = slices.DeleteFunc(file.Decls, func(decl ast.Decl) bool {
		function, ok := decl.(*ast.FuncDecl)
		return ok && slices.ContainsFunc(faults, func(fault *scanner.Error) bool {
			pos := offsets.Pos(fault.Pos.Offset)
			return function.Pos() < pos && pos < function.Type.End()
		})
	})
	return file
}

// ImporterFor returns the importer for checking one of the set's packages.
func (s *Set) ImporterFor(pkg *Package) types.Importer { return importsOf{s, pkg} }

// Provide has later imports use a package that the caller has checked, unless one has been read already.
func (s *Set) Provide(pkg *types.Package) {
	if s.packages[pkg.Path()] == nil {
		pkg.MarkComplete()
		s.packages[pkg.Path()] = pkg
	}
}

// importsOf resolves paths as one package writes them, since the standard library vendors some.
type importsOf struct {
	set  *Set
	from *Package
}

func (i importsOf) Import(path string) (*types.Package, error) {
	if actual, ok := i.from.ImportMap[path]; ok {
		path = actual
	}
	return i.set.Import(path)
}
