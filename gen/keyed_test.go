package gen_test

import (
	"strings"
	"testing"
)

// TestKeyedTypes generates maps and sets for each kind of key and value, and runs their tests.
func TestKeyedTypes(t *testing.T) {
	t.Parallel()
	m := loadModule(t, "testdata/keyed.txtar")
	m.generate(".")
	m.vet(".")
	log := m.test(".")
	for file, fragments := range map[string][]string{
		"pointers":  {"word atomic.Pointer[Job]", "keyCell", "CompareAndSwap(key ID"},
		"floats":    {"math.Float64bits", "floatsHalfWord"},
		"flags":     {"word atomic.Bool"},
		"by_float":  {"replaces the key too"},
		"by_bytes":  {"return bytes.Compare(a, b)"},
		"backwards": {"func backwardsCompare[K Ranked, V any]"},
	} {
		m.expectText(file+"_gen.go", fragments...)
	}
	for file, absent := range map[string]string{"slices_gen.go": "CompareAndSwap(key", "pointers_gen.go": "maphash", "reversed_gen.go": "forget"} {
		if strings.Contains(m.read(file), absent) {
			t.Errorf("%s has %s", file, absent)
		}
	}
	for _, name := range []string{"PointersSteadyState", "FloatsSteadyState", "TaggedSteadyState", "PointersCollectable", "ByBytesCollectable", "UntestableSequential"} {
		if !strings.Contains(log, "--- PASS: Test"+name+" ") {
			t.Errorf("Test%s did not pass", name)
		}
	}
}

// TestSupportFollowsThePackage generates one spec at a time.
func TestSupportFollowsThePackage(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write("p/q.yaml", intQueue)
	m.write("p/s.yaml", "name: S\nstructure: set\nelement: int\n")
	m.generate("p/q.yaml")
	if strings.Contains(m.read("p/concgen_gen_test.go"), "concgenKeyed") {
		t.Error("a package with only a queue has the support for sets")
	}
	m.generate("p/s.yaml")
	both := m.snapshot()
	m.generate("p/q.yaml")
	m.expect(both, "after generating the queue again")
	m.vet("./p")
}

func TestCompareMayAllocate(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write("p/p.go", "package p\n\nimport \"fmt\"\n\nfunc byText(a, b int) int { _ = fmt.Sprint(a, b); return a - b }\n")
	m.write("p/dear.yaml", "name: Dear\nstructure: set\nelement: int\nreclamation: hazard\ncompare: byText\nsample: \"func(i int) int { return i }\"\n")
	m.write("p/cheap.yaml", "name: Cheap\nstructure: set\nelement: int\nreclamation: hazard\n")
	m.generate("p")
	log := m.run(m.command("go", "test", "-count=1", "-vet=off", "-v", "-run=SteadyState", "./p"))
	if passed, excused := strings.Count(log, "--- PASS"), strings.Count(log, "compare allocates"); passed != 2 || excused != 1 {
		t.Errorf("want two passes, of which one counts nothing:\n%s", log)
	}
}
