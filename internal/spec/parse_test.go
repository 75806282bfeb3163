package spec

import (
	"fmt"
	"go/token"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/concgen/concgen/internal/buildtag"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
)

const (
	// head is followed by line 3, and whole by line 4.
	head  = "name: Q\nstructure: queue\n"
	whole = head + "element: int\n"
)

var valuesOnly = cmp.Options{cmpopts.IgnoreTypes(token.Position{}), cmpopts.IgnoreFields(Code{}, "Written")}

func mustParse(t *testing.T, text string) *Spec {
	t.Helper()
	s, problems := Parse("q.yaml", []byte(text))
	if problems != nil {
		t.Fatalf("%q:\n%v", text, problems)
	}
	return s
}

func at(line, column int) token.Position {
	return token.Position{Filename: "q.yaml", Line: line, Column: column}
}

func TestFieldsAndDefaults(t *testing.T) {
	got := mustParse(t, head+`element: "* m.Job"
imports: [time, 'm example.com/m']
capacity:   1_000
algorithm: Michael Scott
sample: &é{ } # why
`)
	start := at(1, 1)
	want := &Spec{
		File:      "q.yaml",
		Name:      Field[string]{Value: "Q", Pos: at(1, 7), Set: true},
		Structure: Field[structure.Name]{Value: "queue", Pos: at(2, 12), Set: true},
		Element:   Field[Code]{Value: Code{Text: "*m.Job", Written: "* m.Job"}, Pos: at(3, 11), Set: true},
		Imports: Field[[]Import]{Pos: at(4, 10), Set: true, Value: []Import{
			{Path: "time", Pos: at(4, 11)}, {Name: "m", Path: "example.com/m", Pos: at(4, 18)},
		}},
		Capacity:  Field[Capacity]{Value: Capacity{Fixed: 1000}, Pos: at(5, 13), Set: true},
		Algorithm: Field[string]{Value: "michael-scott", Pos: at(6, 12), Set: true},
		Sample:    Field[Code]{Value: Code{Text: "&é{}", Written: "&é{ }"}, Pos: at(7, 9), Set: true},

		Key: Field[Code]{Pos: start}, Value: Field[Code]{Pos: start},
		KeySample: Field[Code]{Pos: start}, Compare: Field[Code]{Pos: start},
		TypeParams: Field[Code]{Pos: start}, Implementation: Field[Code]{Pos: start},
		Result: Field[Code]{Pos: start}, Release: Field[Code]{Pos: start}, Clone: Field[Code]{Pos: start},
		Fairness: Field[contract.Fairness]{Value: contract.Unfair, Pos: start},
		Package:  Field[string]{Pos: start}, Participants: Field[int]{Pos: start},
		Reclamation:  Field[contract.Scheme]{Value: contract.GC, Pos: start},
		Progress:     Field[contract.Progress]{Value: contract.Blocking, Pos: start},
		ReadProgress: Field[contract.Progress]{Value: contract.Blocking, Pos: start},
		Producers:    Field[contract.Role]{Value: contract.Multi, Pos: start},
		Consumers:    Field[contract.Role]{Value: contract.Multi, Pos: start},
		Tests:        Field[Tests]{Pos: start},
		Model:        Field[Code]{Pos: start},
		Methods:      Field[[]Method]{Pos: start},
		Shrink:       Field[[]Shrink]{Pos: start},
		Build:        Field[buildtag.Constraint]{Pos: start},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestPartialSpec(t *testing.T) {
	s, problems := Parse("q.yaml", []byte("structure: queue\nelement: *Job\nreclamation: rcu\nprogres: lock-free\n"))
	if len(problems) != 3 || s == nil {
		t.Fatalf("got %v with problems:\n%v", s, problems)
	}
	got := []any{s.Name, s.Element.Value.Text, s.Reclamation, s.Progress}
	want := []any{
		Field[string]{Pos: at(1, 1), Invalid: true},
		"*Job",
		Field[contract.Scheme]{Value: contract.GC, Pos: at(3, 14), Invalid: true},
		Field[contract.Progress]{Value: contract.Blocking, Pos: at(4, 1), Invalid: true},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestSavedInAnyWay(t *testing.T) {
	const clean = "# café\n" + head + "element: *Café # x\nsample: |\n  func(i int) *Café {\n    return nil\n  }\n"
	variants := map[string]string{
		"BOM":  "\uFEFF" + clean,
		"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":   strings.ReplaceAll(clean, "\n", "\r"),

		"Latin-1 comment":           strings.Replace(clean, "café", "caf\xe9", 1),
		"line separator in comment": strings.Replace(clean, "café", "a\u2028name: X\u0085b", 1),
	}
	for name, e := range map[string]encoding.Encoding{
		"UTF-16LE":     utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM),
		"UTF-16BE":     utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM),
		"UTF-16LE BOM": utf16.UTF16(utf16.LittleEndian, utf16.UseBOM),
		"UTF-16BE BOM": utf16.UTF16(utf16.BigEndian, utf16.UseBOM),
		"UTF-32LE BOM": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":     utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		encoded, err := e.NewEncoder().String(variants["CRLF"])
		if err != nil {
			t.Fatal(err)
		}
		variants[name] = encoded
	}
	want := mustParse(t, clean)
	for name, text := range variants {
		if diff := cmp.Diff(want, mustParse(t, text)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestTypedInAnyWay(t *testing.T) {
	for clean, variants := range map[string][]string{
		"reclamation: hazard":        {"RECLAMATION: Hazard Pointers", "reclamation : hazard_pointer # why", "reclamation:\thp", "reclamation:\u00A0hazard\u00A0"},
		"reclamation: refcount":      {"reclamation: refcounting", "reclamation: reference counting", "'reclamation': ref-count"},
		"reclamation: epoch":         {"reclamation: epoch-based", "reclamation: EBR", "reclamation: ｅｐｏｃｈ"},
		"reclamation: tagging":       {"reclamation: tagged", "reclamation:\n  tagged pointers"},
		"read-progress: lock-free":   {"read_progress: lockfree", "ReadProgress: lock_free", "Read Progress: Lock Free", "read-progress: lock–free"},
		"capacity: 1000":             {"capacity: 1_000", `capacity: "1000"`, "capacity: 0x3e8", "capacity: 1000.0", "capacity: !!int 1000"},
		"capacity: runtime":          {"capacity: Run Time"},
		"algorithm: spsc-ring":       {"algorithm: SPSC_Ring", "algorithm: spsc"},
		"imports: [m example.com/m]": {"imports: m example.com/m", `imports: [m "example.com/m"]`, "imports:\n\t- m `example.com/m`", "imports:\n-\tm  example.com/m", "imports: [\nm example.com/m,\n]"},
		"imports: [time]":            {`imports: '"time"'`, "imports: [time, time]"},
		"imports: []":                {"imports:", "imports:\n  # - time"},
		"type-params: 'T any'":       {"type_params: [T any]", "typeparams: T any # why", `TypeParams: "[ T any, ]"`},
		"version: 1":                 {"version: '1'", "version: 1.0", "---", "...", "---\n# nothing"},

		"producers: single\nconsumers: single": {"producers: &role one\nconsumers: *role"},
	} {
		want := mustParse(t, whole+clean)
		for _, variant := range variants {
			if diff := cmp.Diff(want, mustParse(t, whole+variant), valuesOnly); diff != "" {
				t.Errorf("%q (-want +got):\n%s", variant, diff)
			}
		}
	}
}

func TestLayouts(t *testing.T) {
	want := mustParse(t, head+"element: 'map[K]Pair[A, B]'\nimports: [a/b]")
	for _, text := range []string{
		`{"name":"Q","structure":"queue","element":"map[K]Pair[A, B]","imports":["a/b"]}`,
		"{\n\t\"imports\": [\n\t\t\"a/b\"\n\t],\n\t\"name\": \"Q\",\n\t\"structure\": \"queue\",\n\t\"element\": \"map[K]Pair[A, B]\"\n}\n",
		"--- {imports: [a/b] , element: map[K]Pair[A, B], # why\n name: Q, structure: FIFO}",
		"%YAML 1.2\n---\n  name: Q\n  element: map[K]Pair[A, B]\n\n# why\n  structure: queue\n  imports: a/b",
		"element: # why\n  map[K]Pair[A, # first\n    B]\n\n" + head + "imports: a/b",
	} {
		got := mustParse(t, text)
		got.Element.Value.Text = strings.Join(strings.Fields(got.Element.Value.Text), " ")
		if diff := cmp.Diff(want, got, valuesOnly); diff != "" {
			t.Errorf("%q (-want +got):\n%s", text, diff)
		}
	}
}

func TestGoValues(t *testing.T) {
	for entry, want := range map[string]string{
		"element: *Job":                     "*Job",
		"element: []byte":                   "[]byte",
		"element: [4]int":                   "[4]int",
		"element: *model.Job  # it's a job": "*model.Job",
		"element: map[string] int":          "map[string]int",
		"element: struct{}":                 "struct{}",
		"element: <-chan <-chan int":        "<-chan <-chan int",
		"element: (func(int) error)":        "func(int) error",
		"element: pkg.Box[other.ID, *T]":    "pkg.Box[other.ID, *T]",
		"element: int // it's # small":      "int",
		"element: /*line x.go:1*/ int":      "int",
		`element: "int\n//go:generate x"`:   "int",
		"element: >-\n  []\n  int":          "[]int",

		"element: struct{ A int `k:\"a #b: c\"`; Bee T }": "struct {\n\tA   int `k:\"a #b: c\"`\n\tBee T\n}",
		"element: struct {\n\tA int # first\n\tB T\n}":    "struct {\n\tA int\n\tB T\n}",
		"element: |\n\tstruct {\n\t\tA int // first\n\t}": "struct {\n\tA int\n}",

		"type-params: K comparable, V any":  "K comparable, V any",
		"type-params: [A,B ~int|~uint]":     "A, B ~int | ~uint",
		"type-params: P *int":               "P interface{ *int }",
		"implementation: &Ring{size: 4}":    "&Ring{size: 4}",
		`sample: f("a #b: c", '#', '"') #x`: `f("a #b: c", '#', '"')`,
		`sample: f("http://x/*")`:           `f("http://x/*")`,
		"sample: f(`a\n//go:generate x`)":   `f("a\n//go:generate x")`,

		"sample: func(i int) Job { return Job{ID: i} }":                   "func(i int) Job { return Job{ID: i} }",
		"sample: func(i int) Job {\n  return Job{\n    ID: i,\n  }\n}\n#": "func(i int) Job {\n\treturn Job{\n\t\tID: i,\n\t}\n}",
	} {
		key, _, _ := strings.Cut(entry, ":")
		text := entry + "\n" + head
		if key != "element" && key != "implementation" {
			text += "element: int"
		}
		s := mustParse(t, text)
		got := map[string]Field[Code]{
			"element": s.Element, "type-params": s.TypeParams, "sample": s.Sample, "implementation": s.Implementation,
		}[key].Value.Text
		if got != want {
			t.Errorf("%q gives %q, want %q", entry, got, want)
		}
	}
}

func TestRefusedAtOnce(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 40 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for text, want := range map[string]string{
		bomb:                                 `q.yaml:2:10: alias "*a0" repeats a list or a mapping, which can expand without limit; write the value out`,
		whole + strings.Repeat("#", maxSize): `q.yaml:1:1: the spec is larger than 1 MiB; check that this is the right file`,
		whole + "imports: " + strings.Repeat("[", 500_000):          `q.yaml:4:10: ` + tooDeep,
		whole + "imports:\n" + strings.Repeat("- ", 50) + "x":       `q.yaml:5:31: ` + tooDeep,
		whole + "imports:\n- &a x\n" + strings.Repeat("- *a\n", 20): `q.yaml:22:3: the spec has more than 16 aliases; write the values out`,
		whole + "imports:\n" + strings.Repeat("- x\n", 3000):        `q.yaml:1996:3: the spec has more than 2000 keys and values; check that this is the right file`,
	} {
		s, problems := Parse("q.yaml", []byte(text))
		if got := problems.Error(); s != nil || got != want {
			t.Errorf("%.80q gives spec %v and\n%s\nwant no spec and\n%s", text, s, got, want)
		}
	}
}

func TestGoLimits(t *testing.T) {
	const wayOut = "; declare it in a Go file, and give its name here"
	for element, want := range map[string]string{
		strings.Repeat("*", 200) + "T":                                     "is nested too deeply",
		strings.Repeat("struct{a, b ", 20) + "T" + strings.Repeat("}", 20): "is nested too deeply",
		strings.Repeat("(", 100_000):                                       "is longer than 16 KiB",
	} {
		_, problems := Parse("q.yaml", []byte(head+"element: "+element))
		if got, want := problems.Error(), "q.yaml:3:10: element "+want+wayOut; got != want {
			t.Errorf("%.40q gives\n%s\nwant\n%s", element, got, want)
		}
	}
}
