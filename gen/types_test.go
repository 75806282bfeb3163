package gen_test

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/concgen/concgen/internal/names"
)

const (
	repeats  = "so the tests run on repeated values"
	runsTwin = "the tests run on a copy of it for int"
)

var typeCases = []struct {
	name, element, imports, params, sample string
	// spelled is the element in the output, if that differs from the spec.
	spelled string
	// tested is the element of the tests, for a generic result.
	tested string
	note   string
}{
	{name: "Pointers", element: "*model.Job", imports: "example.com/app/model"},
	{name: "Slices", element: "[]byte"},
	{name: "Arrays", element: "[width + 1]string"},
	{name: "Maps", element: "map[string][]int"},
	{name: "Funcs", element: "func()"},
	{name: "Variadics", element: "func(v int, zero ...string) (ok bool)"},
	{name: "Channels", element: "chan int"},
	{name: "Receivers", element: "<-chan int"},
	{name: "Senders", element: "chan<- error"},
	{name: "Anything", element: "any"},
	{name: "Errors", element: "error"},
	{name: "Stringers", element: "fmt.Stringer"},
	{name: "Closers", element: "closer"},
	{name: "Sealeds", element: "model.Sealed", imports: "example.com/app/model"},
	{name: "Literals", element: "interface{ Len() int }"},
	{name: "Signals", element: "struct{}", note: "only one value"},
	{name: "Bools", element: "bool", note: "only 2 distinct values"},
	{name: "Octets", element: "uint8", note: "only 256 distinct values"},
	{name: "Larges", element: "Large"},
	{name: "Tagged", element: "struct {\n\tID   int    `json:\"id\"`\n\tNote string `json:\"{name},omitempty\"`\n}"},
	{name: "Locals", element: "job"},
	{name: "LockPointers", element: "*Guarded"},
	{name: "Aliases", element: "Alias"},
	{name: "GenericAliases", element: "List[rune]"},
	{name: "Boxes", element: "model.Box[other.ID]", imports: "example.com/app/model, example.com/app/other"},
	{name: "Majors", element: "lib.Item", imports: "example.com/app/lib/v2"},
	{name: "Widgets", element: "*widget.Widget", imports: "example.com/app/go-widgets"},
	{name: "NamedAsItsFolder", element: "*gadgets.Gadget", imports: "gadgets example.com/app/gadgets"},
	{name: "Namesakes", element: "map[model.Sealed]model.Invoice", imports: "example.com/app/model, example.com/app/billing/model",
		spelled: "map[model.Sealed]modelpkg.Invoice"},
	{name: "Renamed", element: "map[model.Job]billing.Job", imports: "example.com/app/model, billing example.com/app/billing/model"},
	{name: "OwnPath", element: "app.Celsius", imports: "example.com/app", spelled: "Celsius"},
	{name: "Durations", element: "time.Duration"},
	{name: "Unsafes", element: "unsafe.Pointer"},
	{name: "Counters", element: "*atomic.Int64"},
	{name: "ByMember", element: "*rand.ChaCha8"},
	{name: "ByEntry", element: "*template.Template", imports: "text/template"},
	{name: "OwnField", element: "*Task"},
	{name: "Nested", element: "*Nested"},
	{name: "Sibling", element: "*Slices"},

	{name: "Generic", element: "T", params: "T any", tested: "string"},
	{name: "Entries", element: "map[K]V", params: "K comparable, V any", tested: "map[string]string"},
	{name: "Cores", element: "S", params: "S ~[]E, E any", tested: "[]string"},
	{name: "Unused", element: "string", params: "K, V any", tested: "string"},
	{name: "Numbers", element: "N", params: "N Number", tested: "int32"},
	{name: "Sorted", element: "model.Box[T]", params: "T cmp.Ordered", imports: "example.com/app/model", tested: "model.Box[string]"},
	{name: "Methods", element: "T", params: "T fmt.Stringer", tested: "fmt.Stringer"},
	{name: "Starred", element: "P", params: "P *int", tested: "*int"},
	{name: "Recursive", element: "T", params: "T Ordered[T]", tested: "int", note: runsTwin},
	{name: "Setters", element: "P", params: "T any, P interface{ *T; Reset() }", tested: "int", note: runsTwin},
	{name: "Hiddens", element: "T", params: "T model.Hidden", imports: "example.com/app/model", tested: "int", note: runsTwin},
	{name: "Internals", element: "T", params: "T model.Internal", imports: "example.com/app/model", tested: "int", note: runsTwin},
	{name: "Privates", element: "T", params: "T model.Private", imports: "example.com/app/model", tested: "int", note: runsTwin},
	{name: "Versions", element: "T", params: "T Ordered[T]", sample: "func(i int) Version { return Version(i) }", tested: "Version"},
	{name: "Unboxed", element: "model.Box[T]", params: "T any", imports: "example.com/app/model", sample: "model.BoxAt", tested: "model.Box[string]"},

	{name: "FromTests", element: "*job", sample: "jobAt"},
	{name: "FromPackage", element: "model.Job", imports: "example.com/app/model", sample: "model.JobAt"},
	{name: "FromStandard", element: "string", sample: "strconv.Itoa"},
	{name: "FromLiteral", element: "error", sample: `func(i int) error { v := strconv.Itoa(i); return errors.New(v) }`},
	{name: "FromMethod", element: "Version", sample: "makers.version"},
	{name: "FromTestMethod", element: "Version", sample: "Version(1).plus"},

	{name: "pending", element: "int"},
	{name: "Größen", element: "größe"},
	{name: "队列", element: "string"},
	{name: "ßpur", element: "int"},
	{name: "With_Underscore", element: "int"},
	{name: "JobIDs", element: "int"},
}

// TestTypes deals the variants out among the cases, all in one package.
func TestTypes(t *testing.T) {
	t.Parallel()
	m := loadModule(t, "testdata/types.txtar")
	for i, c := range typeCases {
		text := fmt.Sprintf("name: %s\n%selement: %q\nimports: [%s]\n", c.name, containers()[i%len(containers())], c.element, c.imports)
		if c.params != "" {
			text += "type-params: " + c.params + "\n"
		}
		if c.sample != "" {
			text += "sample: " + c.sample + "\n"
		}
		m.write(c.name+".yaml", text)
	}
	m.write("sized.yaml", "name: Sized\nstructure: queue\ncapacity: runtime\nelement: T\ntype-params: T capacity\n")
	notes := map[string]string{}
	for _, report := range m.generate(".").Reports {
		notes[filepath.Base(report.Spec)] = strings.Join(report.Notes, "\n")
	}
	m.vet(".")
	log := m.test(".")

	for _, c := range typeCases {
		stem := names.Snake(c.name)
		m.expectText(stem+"_gen.go", "(v "+cmp.Or(c.spelled, c.element)+")")
		m.expectText(stem+"_gen_test.go", "Element = "+cmp.Or(c.tested, c.spelled, c.element)+"\n", c.sample)
		if note := notes[c.name+".yaml"]; !strings.Contains(note, c.note) || c.note == "" && note != "" {
			t.Errorf("%s has the note %q, want %q", c.name, note, c.note)
		}
		if !regexp.MustCompile(`(?i)--- PASS: Test_?` + c.name + "Linearizable ").MatchString(log) {
			t.Errorf("the tests of %s did not run", c.name)
		}
	}
	m.expectText("by_member_gen.go", `"math/rand/v2"`)
	m.expectText("by_entry_gen.go", `"text/template"`)
	m.expectText("bools_gen_test.go", repeats)
}
