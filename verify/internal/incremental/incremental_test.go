package incremental_test

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"

	"github.com/concgen/concgen/verify/internal/incremental"
)

type fileCount struct{ Files int }

func (*fileCount) AFact() {}

// A module has the packages top and apart, and base, which top imports.
type module struct {
	t          *testing.T
	dir, cache string
}

func newModule(t *testing.T) module {
	m := module{t, t.TempDir(), t.TempDir()}
	m.write("go.mod", "module m\n\ngo 1.24\n")
	m.write("base/base.go", "package base\n")
	m.write("top/top.go", "package top\n\nimport _ \"m/base\"\n")
	m.write("apart/apart.go", "package apart\n")
	return m
}

func (m module) write(name, content string) {
	m.t.Helper()
	name = filepath.Join(m.dir, name)
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		m.t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		m.t.Fatal(err)
	}
}

// expectAnalyzed runs a check that reports once in each package, and fails unless it ran on just those named.
func (m module) expectAnalyzed(cache *incremental.Cache, want ...string) {
	m.t.Helper()
	var mu sync.Mutex
	var analyzed []string
	check := &analysis.Analyzer{Name: "count", Doc: "count files", FactTypes: []analysis.Fact{new(fileCount)}, Run: func(pass *analysis.Pass) (any, error) {
		mu.Lock()
		defer mu.Unlock()
		analyzed = append(analyzed, pass.Pkg.Name())
		pass.ExportPackageFact(&fileCount{len(pass.Files)})
		pass.Reportf(pass.Files[0].Pos(), "seen")
		return nil, nil
	}}
	roots, err := packages.Load(&packages.Config{Dir: m.dir, Mode: incremental.LoadMode}, "./...")
	if err != nil {
		m.t.Fatal(err)
	}
	results, err := incremental.Analyze([]*analysis.Analyzer{check}, roots, cache)
	if err != nil || len(results) != 3 {
		m.t.Fatalf("there are %d results, and the error is %v", len(results), err)
	}
	for _, r := range results {
		if len(r.Diagnostics) != 1 {
			m.t.Errorf("%s has the diagnostics %v, want one", r.Package, r.Diagnostics)
		}
	}
	slices.Sort(analyzed)
	if !slices.Equal(analyzed, want) {
		m.t.Errorf("analyzed %v, want %v", analyzed, want)
	}
}

func TestOnlyWhatHasChangedIsAnalyzed(t *testing.T) {
	m := newModule(t)
	cache := incremental.OpenCache(m.cache)
	m.expectAnalyzed(cache, "apart", "base", "top")
	m.expectAnalyzed(cache)

	m.write("apart/apart.go", "package apart\n\nvar X int\n")
	m.expectAnalyzed(cache, "apart")

	m.write("base/second.go", "package base\n")
	m.expectAnalyzed(cache, "base", "top")
}

func TestACacheThatIsDamagedOrAbsentHoldsNothing(t *testing.T) {
	m := newModule(t)
	m.expectAnalyzed(incremental.OpenCache(m.cache), "apart", "base", "top")
	outputs, _ := filepath.Glob(filepath.Join(m.cache, "*", "*-d"))
	for _, name := range outputs {
		if err := os.WriteFile(name, []byte("damaged"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	m.expectAnalyzed(incremental.OpenCache(m.cache), "apart", "base", "top")
	m.expectAnalyzed(incremental.OpenCache(filepath.Join(m.dir, "go.mod", "not a folder")), "apart", "base", "top")
}
