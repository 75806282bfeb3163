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

// TestKeysAreTakenApart also runs the generated tests, which fail if equal keys hash differently.
func TestKeysAreTakenApart(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write("p/p.go", `package p

import "net/netip"

type UUID [16]byte
type Tenant string
type Point struct{ X, Y int32 }
type key struct {
	Point
	tenant Tenant
	_      int
	digest [12]byte
	pair   [2]uint16
}
type Peer struct{ Addr netip.Addr }
type Weighted struct{ Weight float64 }

var binary = 2
`)
	const byRuntime = "maphash.Comparable(h.seed, key)"
	keys := map[string][]string{
		"UUID":     {"LittleEndian.Uint64(key[0:])", "LittleEndian.Uint64(key[8:])"},
		"key":      {".Point.X)", ".Point.Y)", ".tenant)", ".digest[0:])", ".digest[4:])", ".pair[0])", ".pair[1])"},
		"Peer":     {byRuntime}, // its fields are another package's
		"Weighted": {byRuntime}, // 0 and -0 are equal
	}
	for key := range keys {
		m.write("p/"+key+".yaml", "name: By"+strings.ToLower(key)+"\nstructure: map\nvalue: int\nkey: "+key+"\n")
	}
	m.write("p/set.yaml", "name: Points\nstructure: set\nprogress: lock-free\nelement: Point\n")
	m.generate("p")
	for key, fragments := range keys {
		m.expectText("p/by"+strings.ToLower(key)+"_gen.go", fragments...)
	}
	m.expectText("p/points_gen.go", "uint64(key.X), uint64(key.Y)")
	m.vet("./p")
	m.run(m.command("go", "test", "-short", "-vet=off", "-run=Sequential", "./p"))
}
