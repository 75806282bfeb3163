package gen_test

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
	"testing"
)

// untestable is a constraint for which tests get a copy of the type.
const untestable = "element: T\ntype-params: T interface{ Less(T) bool }"

// writeSubjects writes specs that between them emit every kind of name.
func (m module) writeSubjects(variants []string, dir, keys string) {
	m.writeVariants(variants, dir, keys)
	m.write(dir+"/twin.yaml", "name: Twin\nstructure: queue\nreclamation: epoch\n"+untestable)
	m.write(dir+"/standin.yaml", "name: StandIn\nstructure: stack\nelement: interface{ Len() int }")
}

// each formats every name, and joins the results.
func each(list []string, format, separator string) string {
	var parts []string
	for _, name := range list {
		parts = append(parts, fmt.Sprintf(format, name))
	}
	return strings.Join(parts, separator)
}

// neededNames is every predeclared name that output may use. docs/types.md
// promises the rest to users.
var neededNames = strings.Fields(`append bool byte false float32 float64 int int32 int64
	len make nil panic string true uint32 uint64 uintptr iota error recover`)

func TestRedeclaredNames(t *testing.T) {
	t.Parallel()
	t.Run("that output does without", func(t *testing.T) {
		t.Parallel()
		free := slices.DeleteFunc(types.Universe.Names(), func(name string) bool { return slices.Contains(neededNames, name) })
		for _, name := range strings.Fields("min max clear any new copy cap close delete") {
			if !slices.Contains(free, name) {
				t.Errorf("users often redeclare %s, so output must not need it", name)
			}
		}
		m := newModule(t)
		m.write("p/p.go", "package p\n"+each(free, "var %s struct{}", "\n"))
		m.writeSubjects(covering, "p", "element: T\ntype-params: T interface{}")
		m.generate("p")
		m.vet("./p")
	})
	t.Run("that output needs", func(t *testing.T) {
		t.Parallel()
		m := newModule(t)
		m.write("p/p.go", "package p\n"+each(neededNames, "var %s struct{}", "\n"))
		for i, variant := range covering {
			// Its types must not be among the names.
			m.write(fmt.Sprintf("p/s%d.yaml", i), fmt.Sprintf("name: S%d\n", i)+strings.NewReplacer(": string", ": int8", "key: int", "key: int8", ": int32", ": int8",
				"struct{}\ncompare: func(_, _ struct{}) int { for {} }", "int8").Replace(withTypes(variant, "element: struct{}\n")))
		}
		var want []string
		for i, name := range neededNames {
			want = append(want, fmt.Sprintf("p/p.go:%d:5: this hides Go's own %s, which generated code needs; rename it, or generate into another package with --out", i+2, name))
		}
		if got := m.problems("p"); got != strings.Join(want, "\n") {
			t.Errorf("got\n%s\nwant\n%s", got, strings.Join(want, "\n"))
		}
	})
}

func TestCommentsFollowRenamedParameters(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.write("p/s.yaml", "name: S\nstructure: stack\nelement: v\ntype-params: v any\n")
	m.generate("p")
	m.expectText("p/s_gen.go", "// Push puts v2 on top", "Push(v2 v)")
}
