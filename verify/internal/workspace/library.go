package workspace

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/verify/internal/instrument"
)

// Rewriting the standard library takes seconds, so the text is kept, beside the go command's own
// cache of what is compiled from it. Each package is a folder that appears whole or not at all.

// A library rewrites standard packages, or finds that done.
type library struct {
	listed *golist.Set
	fset   *token.FileSet
	// folder is for this toolchain and this instrumenter.
	folder string
}

// instrumentLibrary returns the files that replace those of some standard packages and all that
// they import, keyed by their paths under GOROOT's src.
func instrumentLibrary(ctx context.Context, t *toolchain, dir, scratch string, paths, tags []string) (map[string]string, error) {
	l := &library{fset: token.NewFileSet()}
	var err error
	if l.listed, err = golist.LoadSource(ctx, l.fset, dir, paths, tags); err != nil {
		return nil, err
	}
	if l.folder, err = openCache(t, scratch); err != nil {
		return nil, err
	}
	replaced := map[string]string{}
	for _, listed := range l.listed.All {
		if !listed.Standard || l.listed.DependsOn("runtime", listed.ImportPath) || ctx.Err() != nil {
			continue
		}
		folder, err := l.rewritten(listed)
		if err != nil {
			return nil, fmt.Errorf("instrumenting package %s: %w", listed.ImportPath, errors.Join(err, l.listed.Rebuild()))
		}
		files, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			replaced[filepath.Join(listed.ImportPath, file.Name())] = filepath.Join(folder, file.Name())
		}
	}
	return replaced, ctx.Err()
}

// keptUnused is how long the text for some version is kept after its last use. The go command
// keeps what it has compiled for five days.
const keptUnused = 5 * 24 * time.Hour

func openCache(t *toolchain, scratch string) (string, error) {
	hash := sha256.New()
	fmt.Fprintln(hash, runtime.Version(), t.GOVERSION, t.GOHOSTOS, t.GOHOSTARCH, t.GOEXPERIMENT)
	err := fs.WalkDir(instrument.Sources(), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		source, err := fs.ReadFile(instrument.Sources(), name)
		hash.Write(source)
		return err
	})
	if err != nil {
		return "", err
	}
	root := filepath.Join(t.GOCACHE, "concgen")
	folder := filepath.Join(root, fmt.Sprintf("%.8x", hash.Sum(nil)))
	if !filepath.IsAbs(root) || os.MkdirAll(folder, 0o777) != nil || os.Chtimes(folder, time.Now(), time.Now()) != nil {
		folder = filepath.Join(scratch, "_library")
		return folder, os.MkdirAll(folder, 0o777)
	}
	others, _ := os.ReadDir(root)
	for _, other := range others {
		if info, err := other.Info(); err == nil && time.Since(info.ModTime()) > keptUnused {
			os.RemoveAll(filepath.Join(root, other.Name()))
		}
	}
	return folder, nil
}

// rewritten returns the folder of a package's changed files.
func (l *library) rewritten(listed *golist.Package) (string, error) {
	names := slices.Concat(listed.GoFiles, listed.CgoFiles)
	hash := sha256.New()
	for _, name := range names {
		info, err := os.Stat(filepath.Join(listed.Dir, name))
		if err != nil {
			return "", err
		}
		fmt.Fprintln(hash, listed.ImportPath, name, info.Size(), info.ModTime().Unix())
	}
	folder := filepath.Join(l.folder, fmt.Sprintf("%s-%.8x", listed.Name, hash.Sum(nil)))
	if _, err := os.Stat(folder); err == nil {
		return folder, nil
	}
	pkg, err := l.load(listed, names)
	if err != nil {
		return "", err
	}
	if err := instrument.Library(l.fset, pkg); err != nil {
		return "", err
	}
	draft, err := os.MkdirTemp(l.folder, "draft")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(draft)
	files := tree{}
	for _, file := range pkg.Files {
		if file.Output != nil {
			files[filepath.Base(file.Path)] = file.Output
		}
	}
	if err := files.write(draft); err != nil {
		return "", err
	}
	if err := os.Rename(draft, folder); err != nil {
		if _, statErr := os.Stat(folder); statErr != nil { // unless another run got there first
			return "", err
		}
	}
	return folder, nil
}

// load forgives errors, which come from C's types or from a newer Go, and notes where they are.
func (l *library) load(listed *golist.Package, names []string) (*instrument.Package, error) {
	pkg := &instrument.Package{Path: listed.ImportPath, Info: newInfo(), Check: func() error { return nil }}
	var syntax []*ast.File
	for _, name := range names {
		file := &instrument.File{Path: filepath.Join(listed.Dir, name)}
		var err error
		if file.Source, err = os.ReadFile(file.Path); err != nil {
			return nil, err
		}
		file.Syntax, err = parser.ParseFile(l.fset, file.Path, file.Source, parser.ParseComments|parser.SkipObjectResolution|parser.AllErrors)
		faults, _ := errors.AsType[scanner.ErrorList](err)
		for _, fault := range faults {
			pkg.Unreadable = append(pkg.Unreadable, file.Syntax.FileStart+token.Pos(fault.Pos.Offset))
		}
		pkg.Files, syntax = append(pkg.Files, file), append(syntax, file.Syntax)
	}
	config := types.Config{Importer: l.listed.ImporterFor(listed), FakeImportC: true, Sizes: types.SizesFor("gc", runtime.GOARCH), Error: func(err error) {
		if fault, ok := errors.AsType[types.Error](err); ok && !fault.Soft && len(listed.CgoFiles) == 0 {
			pkg.Unreadable = append(pkg.Unreadable, fault.Pos)
		}
	}}
	pkg.Types, _ = config.Check(pkg.Path, l.fset, syntax, pkg.Info)
	l.listed.Provide(pkg.Types)
	return pkg, nil
}
