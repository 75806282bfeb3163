package golist

import (
	"context"
	"go/token"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/buildtag"
)

// LoadFor is like [Load], for a build that need not be this machine's. Types then come from
// source, since compiling the standard library for another system takes far longer.
func LoadFor(ctx context.Context, fset *token.FileSet, dir string, paths []string, build buildtag.Build) (*Set, error) {
	env := []string{"CGO_ENABLED=0"}
	if slices.Contains(build.Tags, "cgo") {
		env[0] = "CGO_ENABLED=1"
	}
	if build.OS != "" {
		env = append(env, "GOOS="+build.OS, "GOARCH="+build.Arch)
	}
	listed, err := listUnbuilt(ctx, dir, env, []string{"-deps", "-tags=" + build.Flag()}, paths)
	if err != nil {
		return nil, err
	}
	return newSet(fset, Toolchain(ctx, dir), listed), nil
}

// LoadSource is like [Load] with some build tags, but compiles nothing. Types come from source.
func LoadSource(ctx context.Context, fset *token.FileSet, dir string, paths, tags []string) (*Set, error) {
	listed, err := listUnbuilt(ctx, dir, nil, append([]string{"-deps"}, tagsFlag(tags)...), paths)
	if err != nil {
		return nil, err
	}
	return newSet(fset, Toolchain(ctx, dir), listed), nil
}

func tagsFlag(tags []string) []string {
	if len(tags) == 0 {
		return nil
	}
	return []string{"-tags=" + strings.Join(tags, ",")}
}

// Locate finds a package's folder, even if no file in it is built here. It returns nil if there is none.
func Locate(ctx context.Context, dir, path string) *Package {
	listed, _ := listUnbuilt(ctx, dir, nil, []string{"-find"}, []string{path})
	if len(listed) != 1 || listed[0].Dir == "" {
		return nil
	}
	return listed[0]
}

// listUnbuilt lists packages without compiling them.
func listUnbuilt(ctx context.Context, dir string, env, flags, paths []string) ([]*Package, error) {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !namesOnePackage(path) })
	if len(paths) == 0 {
		return nil, nil
	}
	const fields = "-json=ImportPath,Name,Dir,Standard,Error,Imports,ImportMap,GoFiles,CgoFiles"
	return list(ctx, dir, env, append([]string{fields}, flags...), paths)
}
