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
