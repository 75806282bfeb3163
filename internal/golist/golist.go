// Package golist asks the go command about packages, so that vendor folders and
// go.work are honoured, and imports their types.
package golist

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/mod/module"
)

// A Package is the part of "go list" output that concgen needs.
type Package struct {
	ImportPath, Name, Dir, Export string
	Standard                      bool
	Module                        *Module
	Error                         *struct{ Err string }
	// Match lists the arguments that named the package.
	Match, Imports    []string
	GoFiles, CgoFiles []string
	// CompiledGoFiles is listed only under a newer Go.
	CompiledGoFiles []string
	ImportMap       map[string]string

	TestGoFiles, XTestGoFiles, TestImports, XTestImports []string
	// These are listed only by [Match].
	TestEmbedFiles, XTestEmbedFiles []string

	CFiles, CXXFiles, HFiles, SFiles, SysoFiles, EmbedFiles []string
}

// A Module holds packages.
type Module struct{ Path, GoVersion string }

// OtherFiles lists what building the package needs besides its Go files.
func (p *Package) OtherFiles() []string {
	return slices.Concat(p.CFiles, p.CXXFiles, p.HFiles, p.SFiles, p.SysoFiles, p.EmbedFiles)
}

// A Set is some packages and all that they import.
type Set struct {
	// All has each package after those that it imports.
	All []*Package

	toolchain string
	fset      *token.FileSet
	byPath    map[string]*Package
	packages  map[string]*types.Package
	checking  map[string]bool
}

func newSet(fset *token.FileSet, toolchain string, listed []*Package) *Set {
	s := &Set{
		All:       listed,
		toolchain: toolchain,
		fset:      fset,
		byPath:    map[string]*Package{},
		packages:  map[string]*types.Package{},
		checking:  map[string]bool{},
	}
	for _, entry := range listed {
		s.byPath[entry.ImportPath] = entry
	}
	return s
}

// Load builds packages, given by import path or as ".", in one run of the go
// command in dir.
func Load(ctx context.Context, fset *token.FileSet, dir string, paths []string) (*Set, error) {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path != "." && !namesOnePackage(path) })
	if len(paths) == 0 {
		return newSet(fset, "", nil), nil
	}
	slices.Sort(paths)
	toolchain := Toolchain(ctx, dir)
	flags := []string{"-export", "-deps", allFields()}
	if IsNewer(toolchain) {
		flags = append(flags, "-compiled")
	}
	listed, err := list(ctx, dir, nil, flags, slices.Compact(paths))
	if err != nil {
		return nil, err
	}
	return newSet(fset, toolchain, listed), nil
}

// allFields returns the flag that asks for all of a [Package], but for some.
func allFields(except ...string) string {
	var fields []string
	for field := range reflect.TypeFor[Package]().Fields() {
		if !slices.Contains(except, field.Name) {
			fields = append(fields, field.Name)
		}
	}
	return "-json=" + strings.Join(fields, ",")
}

// namesOnePackage reports whether path is an import path, and neither "C" nor something that the
// go command would take for a pattern.
func namesOnePackage(path string) bool {
	return module.CheckImportPath(path) == nil && !strings.Contains(path, "...") &&
		!slices.Contains([]string{"C", "all", "cmd", "std", "tool", "work"}, path)
}

// list runs "go list" and decodes its output, so flags must include -json.
func list(ctx context.Context, dir string, env, flags, paths []string) ([]*Package, error) {
	output, err := runWithEnv(ctx, dir, env, slices.Concat([]string{"list", "-e"}, flags, []string{"--"}, paths))
	if err != nil {
		return nil, err
	}
	var listed []*Package
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		entry := &Package{}
		if err := decoder.Decode(entry); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		listed = append(listed, entry)
	}
	return listed, nil
}

// Rebuild returns the error to give if code that compiles cannot be read. It is nil unless
// the go command is newer than concgen.
func (s *Set) Rebuild() error { return RebuildFor(s.toolchain) }

// Find returns a loaded package, or nil.
func (s *Set) Find(path string) *Package { return s.byPath[path] }

// NameOf returns the name of a loaded package, or "" if it is unknown.
func (s *Set) NameOf(path string) string {
	if entry := s.byPath[path]; entry != nil {
		return entry.Name
	}
	return ""
}

// DependsOn reports whether one package imports another, directly or not.
func (s *Set) DependsOn(path, dependency string) bool {
	seen := map[string]bool{}
	var reaches func(string) bool
	reaches = func(from string) bool {
		if from == dependency || seen[from] || s.byPath[from] == nil {
			return from == dependency
		}
		seen[from] = true
		return slices.ContainsFunc(s.byPath[from].Imports, reaches)
	}
	return reaches(path)
}
