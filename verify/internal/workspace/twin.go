package workspace

import (
	"go/build"
	"go/version"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/golist"
)

// The checker cannot see into assembly. Most packages that have some also have Go that does the
// same, for a tag such as purego or for other processors. The checker builds that instead.

// portableArchitectures are tried when no tag will do. Each has the same word size and byte order.
var portableArchitectures = map[string][]string{
	"amd64": {"riscv64", "mips64le", "loong64"},
	"arm64": {"riscv64", "mips64le", "loong64"},
	"386":   {"mipsle"},
	"arm":   {"mipsle"},
}

// findTwin returns the files of a build of the package that has no assembly, or nil.
func findTwin(t *toolchain, listed *golist.Package, tags []string) *build.Package {
	if len(listed.SFiles) == 0 || listed.Standard {
		return nil
	}
	base := build.Default
	base.GOOS, base.GOARCH, base.BuildTags, base.CgoEnabled = t.GOHOSTOS, t.GOHOSTARCH, tags, t.CGO_ENABLED == "1"
	own, err := base.ImportDir(listed.Dir, 0)
	if err != nil {
		return nil
	}
	var contexts []build.Context
	for _, tag := range own.AllTags {
		if !isPlatformTag(tag) {
			with := base
			with.BuildTags = append(slices.Clone(tags), tag)
			contexts = append(contexts, with)
		}
	}
	slices.SortStableFunc(contexts, func(a, b build.Context) int { return isUsual(b) - isUsual(a) })
	// Code that differs by system as well, such as system calls, is no twin.
	for _, architecture := range portableArchitectures[t.GOHOSTARCH] {
		if other := base; !slices.Contains(own.AllTags, architecture) {
			other.GOARCH = architecture
			contexts = append(contexts, other)
		}
	}
	for _, context := range contexts {
		twin, err := context.ImportDir(listed.Dir, 0)
		if err == nil && twin.Name == own.Name && !hasAssembly(twin) && !isSubset(twin.GoFiles, own.GoFiles) {
			return twin
		}
	}
	return nil
}

func isUsual(context build.Context) int {
	if last := context.BuildTags[len(context.BuildTags)-1]; last == "purego" || last == "noasm" {
		return 1
	}
	return 0
}

func isPlatformTag(tag string) bool {
	const platforms = `386 amd64 arm arm64 loong64 mips mipsle mips64 mips64le ppc64 ppc64le riscv64 s390x wasm
		aix android darwin dragonfly freebsd hurd illumos ios js linux netbsd openbsd plan9 solaris unix wasip1 windows zos
		cgo gc gccgo ignore race`
	return version.IsValid(tag) || slices.Contains(strings.Fields(platforms), tag)
}

// hasAssembly leaves out the empty files that only allow functions without bodies.
func hasAssembly(pkg *build.Package) bool {
	return slices.ContainsFunc(pkg.SFiles, func(name string) bool {
		text, err := os.ReadFile(filepath.Join(pkg.Dir, name))
		return err != nil || strings.Contains(string(text), "TEXT")
	})
}

func isSubset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(name string) bool { return !slices.Contains(all, name) })
}
