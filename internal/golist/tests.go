package golist

import (
	"context"
	"go/token"
	"slices"
	"strings"
)

// Files is the import path of the package that some files make, when they are named in place of a pattern.
const Files = "command-line-arguments"

// Match lists the packages that some patterns name, as "go test" reads them.
func Match(ctx context.Context, dir string, patterns, tags []string) ([]*Package, error) {
	// Only with -test does it find the files that tests embed.
	listed, err := list(ctx, dir, nil, append([]string{"-test", allFields("Export", "CompiledGoFiles")}, tagsFlag(tags)...), patterns)
	return slices.DeleteFunc(listed, func(pkg *Package) bool {
		return strings.HasSuffix(pkg.ImportPath, "]") || pkg.Name == "main" && strings.HasSuffix(pkg.ImportPath, ".test")
	}), err
}

// LoadForTests is like [Load] with some build tags, for paths that the tests of a package import. It
// compiles only the standard library. The caller checks the other packages itself.
func LoadForTests(ctx context.Context, fset *token.FileSet, dir, tested string, paths, tags []string) (*Set, error) {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !namesOnePackage(path) })
	flags := append([]string{"-deps", allFields("Export", "CompiledGoFiles")}, tagsFlag(tags)...)
	listed, err := list(ctx, dir, nil, flags, paths)
	if err != nil {
		// What only a dependency's tests import need not be in go.mod, and then cannot be named.
		listed, err = list(ctx, dir, nil, append(flags, "-test"), []string{tested})
		listed = withoutTestVariants(listed, tested)
	}
	if err != nil {
		return nil, err
	}
	set := newSet(fset, Toolchain(ctx, dir), listed)
	var standard []string
	for _, pkg := range listed {
		if pkg.Standard && pkg.Error == nil && !IsNewer(set.toolchain) {
			standard = append(standard, pkg.ImportPath)
		}
	}
	if len(standard) == 0 {
		return set, nil
	}
	built, err := list(ctx, dir, nil, append([]string{"-export", "-json=ImportPath,Export"}, tagsFlag(tags)...), standard)
	for _, pkg := range built {
		set.byPath[pkg.ImportPath].Export = pkg.Export
	}
	return set, err
}

// withoutTestVariants turns what "go list -test" prints into each package once, as it is outside a test.
func withoutTestVariants(listed []*Package, tested string) (plain []*Package) {
	seen := map[string]bool{tested + ".test": true, tested + "_test": true}
	for _, pkg := range listed {
		suffix := " [" + tested + ".test]"
		pkg.ImportPath = strings.TrimSuffix(pkg.ImportPath, suffix)
		for i, path := range pkg.Imports {
			pkg.Imports[i] = strings.TrimSuffix(path, suffix)
		}
		for written, path := range pkg.ImportMap {
			pkg.ImportMap[written] = strings.TrimSuffix(path, suffix)
		}
		if !seen[pkg.ImportPath] {
			seen[pkg.ImportPath], plain = true, append(plain, pkg)
		}
	}
	return plain
}
