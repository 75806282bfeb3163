package compat

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// A release is the folder of one release's files.
type release string

const firstRelease release = "testdata/v1"

func (r release) path(name string) string { return filepath.Join(string(r), name) }

// eachRelease runs a test for every release that has the file. A later release
// needs no copy of a written file that an earlier one has.
func eachRelease(t *testing.T, name string, test func(*testing.T, release)) {
	t.Parallel()
	paths, err := filepath.Glob(filepath.Join("testdata", "*", name))
	must(t, err)
	if len(paths) == 0 {
		t.Fatalf("no release has %s", name)
	}
	for _, path := range paths {
		dir := filepath.Dir(path)
		t.Run(filepath.Base(dir), func(t *testing.T) {
			t.Parallel()
			test(t, release(dir))
		})
	}
}

func (r release) read(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(r.path(name))
	must(t, err)
	return content
}

func (r release) archive(t *testing.T, name string) *txtar.Archive {
	t.Helper()
	return txtar.Parse(r.read(t, name))
}

// entries returns the lines that are neither blank nor comments.
func entries(t *testing.T, text []byte) []string {
	t.Helper()
	var lines []string
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.HasPrefix(line, "#") {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		t.Fatal("the list is empty, so it would hold nothing")
	}
	return lines
}

// scratchModule is the path of every temporary module.
const scratchModule = "example.com/app"

// newModule makes an empty module, at the oldest Go that output supports.
func newModule(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "go.mod"), []byte("module "+scratchModule+"\n\ngo 1.24\n"))
	return dir
}

// extract makes a module of an archive. A file named X.quoted becomes X. It holds
// a Go string, for bytes that an archive or git would not keep.
func extract(t *testing.T, archive *txtar.Archive) string {
	t.Helper()
	dir := newModule(t)
	for _, file := range archive.Files {
		name, isQuoted := strings.CutSuffix(file.Name, ".quoted")
		content := file.Data
		if isQuoted {
			text, err := strconv.Unquote(strings.TrimSpace(string(content)))
			must(t, err)
			content = []byte(text)
		}
		writeFile(t, filepath.Join(dir, name), content)
	}
	return dir
}

func extractText(t *testing.T, archive string) string {
	t.Helper()
	return extract(t, txtar.Parse([]byte(archive)))
}

func writeFile(t *testing.T, path string, content []byte) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, content, 0o666))
}

// glob returns the matches relative to dir, with forward slashes. There must be some.
func glob(t *testing.T, dir, pattern string) []string {
	t.Helper()
	names, err := fs.Glob(os.DirFS(dir), pattern)
	must(t, err)
	if len(names) == 0 {
		t.Fatalf("nothing in %s matches %s", dir, pattern)
	}
	return names
}
