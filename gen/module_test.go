package gen_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"

	"github.com/concgen/concgen/gen"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
)

func TestMain(m *testing.M) {
	// With -trimpath, the build cache serves a module in any temporary folder.
	os.Setenv("GOFLAGS", "-trimpath -buildvcs=false")
	os.Setenv("GOPROXY", "off")
	os.Unsetenv("GOWORK")
	os.Exit(m.Run())
}

// A module is a user's tree of files. Its methods take slash-separated paths
// from its root, and end the test if they fail.
type module struct {
	t    *testing.T
	root string
}

// newModule holds only a go.mod, for the oldest Go that output supports.
func newModule(t *testing.T) module {
	m := module{t, t.TempDir()}
	m.write("go.mod", "module example.com/app\n\ngo 1.24\n")
	return m
}

func loadModule(t *testing.T, archive string) module {
	t.Helper()
	m := newModule(t)
	for _, file := range readArchive(t, archive).Files {
		m.write(file.Name, string(file.Data))
	}
	return m
}

// forEachArchive runs a parallel subtest on the module of each archive in dir.
func forEachArchive(t *testing.T, dir string, test func(t *testing.T, archive string, m module)) {
	t.Helper()
	archives, _ := filepath.Glob(dir + "/*.txtar")
	if len(archives) == 0 {
		t.Fatal("found no archives")
	}
	for _, archive := range archives {
		t.Run(strings.TrimSuffix(filepath.Base(archive), ".txtar"), func(t *testing.T) {
			t.Parallel()
			test(t, archive, loadModule(t, archive))
		})
	}
}

func readArchive(t *testing.T, name string) *txtar.Archive {
	t.Helper()
	archive, err := txtar.ParseFile(filepath.FromSlash(name))
	if err != nil {
		t.Fatal(err)
	}
	return archive
}

func (m module) must(err error) {
	m.t.Helper()
	if err != nil {
		m.t.Fatal(err)
	}
}

func (m module) path(name string) string { return filepath.Join(m.root, name) }

func (m module) write(name, content string) {
	m.t.Helper()
	m.must(os.MkdirAll(filepath.Dir(m.path(name)), 0o777))
	m.must(os.WriteFile(m.path(name), []byte(content), 0o666))
}

func (m module) read(name string) string {
	m.t.Helper()
	data, err := os.ReadFile(m.path(name))
	m.must(err)
	return string(data)
}

// snapshot maps every path to its content, or to its mode if it has none.
func (m module) snapshot() map[string]string {
	m.t.Helper()
	files := map[string]string{}
	m.must(fs.WalkDir(os.DirFS(m.root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		files[name] = entry.Type().String()
		if entry.Type().IsRegular() {
			files[name] = m.read(name)
		}
		return nil
	}))
	return files
}

func (m module) expect(want map[string]string, when string) {
	m.t.Helper()
	if diff := cmp.Diff(want, m.snapshot()); diff != "" {
		m.t.Errorf("%s, the files differ (-want +got):\n%s", when, diff)
	}
}

func (m module) expectText(name string, fragments ...string) {
	m.t.Helper()
	for _, fragment := range fragments {
		if !strings.Contains(m.read(name), fragment) {
			m.t.Errorf("%s lacks %q", name, fragment)
		}
	}
}

// generate writes the output of a spec, or a folder of them, beside it.
func (m module) generate(name string) *gen.Output {
	m.t.Helper()
	output, err := gen.Generate(m.path(name), "")
	m.must(err)
	_, err = output.Write()
	m.must(err)
	return output
}

// problems returns the error that generating must give, with paths from the root.
func (m module) problems(name string) string {
	m.t.Helper()
	before := m.snapshot()
	_, err := gen.Generate(m.path(name), "")
	if err == nil {
		m.t.Fatalf("%s generates, but should not", name)
	}
	m.expect(before, "after an error")
	return filepath.ToSlash(strings.ReplaceAll(err.Error(), m.root+string(filepath.Separator), ""))
}

func (m module) command(name string, arguments ...string) *exec.Cmd {
	command := exec.Command(name, arguments...)
	command.Dir = m.root
	// What is under test here is the code's types, so a brief race will do.
	command.Env = append(command.Environ(), "CONCGEN_SOAK=5ms")
	return command
}

func (m module) run(command *exec.Cmd) string {
	m.t.Helper()
	output, err := command.CombinedOutput()
	if err != nil {
		m.t.Fatalf("%s: %v\n%s", command, err, output)
	}
	return string(output)
}

func (m module) vet(packages ...string) {
	m.t.Helper()
	m.run(m.command("go", append([]string{"vet"}, packages...)...))
}

// test runs a package's tests, and returns their verbose output.
func (m module) test(pkg string) string {
	m.t.Helper()
	return m.run(m.command("go", "test", "-short", "-count=1", "-vet=off", "-gcflags=-l", "-v", pkg))
}

// variants holds the keys that select each distinct body of code. covering holds
// fewer, for slow tests: each template and each scheme, but not each pair of them.
var variants, covering = func() (all, covering []string) {
	covered := map[string]bool{}
	for _, a := range structure.Algorithms() {
		keys := fmt.Sprintf("structure: %s\nalgorithm: %s\n", a.Structure, a.Name)
		if a.Producers == contract.Single {
			keys += "producers: single\n"
		}
		if a.Consumers == contract.Single {
			keys += "consumers: single\n"
		}
		// regions tells apart the variants that keep different parts of the template.
		add := func(key, regions string) {
			all = append(all, keys+key+"\n")
			if a.Over == "" {
				regions += string(a.Consumers)
			}
			if !covered[key] || !covered[a.Template+regions] {
				covering = append(covering, keys+key+"\n")
			}
			covered[key], covered[a.Template+regions] = true, true
		}
		for _, scheme := range a.Schemes {
			add("reclamation: "+string(scheme), fmt.Sprint(scheme == contract.Hazard))
		}
		if a.Participants > 0 {
			add("participants: 2", "numbered")
		}
		if takesNone := !a.Structure.Description().Takes("capacity"); (takesNone || a.Structure.Is(structure.Coordination)) && len(a.Schemes) == 0 && !a.Bounded && !a.Numbers {
			add("", fmt.Sprint(a.Flags))
		} else if a.Unbounded && len(a.Schemes) == 0 && !a.Numbers {
			add("capacity: unbounded", "unbounded")
		}
		if a.Bounded {
			add("capacity: 3", "fixed")
			add("capacity: runtime", "runtime")
		}
	}
	return all, covering
}()

// writeVariants writes a spec for each variant, named Subject0 and so on.
func (m module) writeVariants(variants []string, dir, keys string) {
	m.t.Helper()
	for i, variant := range variants {
		m.write(fmt.Sprintf("%s/subject%d.yaml", dir, i), fmt.Sprintf("name: Subject%d\n%s\n", i, withTypes(variant, keys)))
	}
}

var elementLine = regexp.MustCompile(`(?m)^element: ("?(.*?)"?)$`)

// withTypes adds keys that give an element. A map has that as its value, and a set, which
// cannot hold just anything, has strings. Some tools take only numbers, or nothing.
func withTypes(variant, keys string) string {
	has := func(pattern string) bool { return regexp.MustCompile(pattern).MatchString(variant) }
	switch {
	case has(": (rw)?lock\n|semaphore|barrier|allocator"):
		keys = ""
	case has("keyed-lock"):
		keys = elementLine.ReplaceAllString(keys, "key: string")
	case has("priority-queue"):
		keys = elementLine.ReplaceAllString(keys, "$0\ncompare: func(_, _ $2) int { for {} }")
	case has("counter|seqlock"):
		keys = "element: int32\n"
	case has("object|transaction"):
		keys = elementLine.ReplaceAllString(keys, "$0\nclone: func(_ $2) $2 { for {} }")
	case has("map\n|singleflight"):
		keys = elementLine.ReplaceAllString(keys, "key: int\nvalue: $1")
	case strings.Contains(variant, "structure: set"):
		keys = elementLine.ReplaceAllString(keys, "element: string")
	}
	return variant + keys
}

// containers are the variants that can hold any element.
func containers() []string {
	return slices.DeleteFunc(slices.Clone(variants), func(v string) bool {
		return withTypes(v, "element: T") != v+"element: T" || regexp.MustCompile("monitor|register|consensus").MatchString(v)
	})
}
