package compat

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

var publicPackages = []string{"./gen", "./verify/vet", "./verify/analyzers/...", "./verify/modelcheck", "./verify/history"}

func TestPublicAPI(t *testing.T) {
	eachRelease(t, "api.txt", func(t *testing.T, r release) {
		must(t, keepsAll(entries(t, r.read(t, "api.txt")), listAPI(t, root, publicPackages...)))
	})
}

func TestGeneratedAPI(t *testing.T) {
	eachRelease(t, "generated-api.txt", func(t *testing.T, r release) {
		must(t, keepsAll(entries(t, r.read(t, "generated-api.txt")), listAPI(t, root, "./generated/...")))
	})
}

func TestAPIChanges(t *testing.T) {
	t.Parallel()
	const box = "type B[T any] struct{ v T }; "
	cases := []struct {
		name, before, after string
		// lost is empty if the change is compatible.
		lost string
	}{
		{"removed function", "func F() {}", "", "func F()"},
		{"changed parameter", "func F(int) {}", "func F(int64) {}", "func F(int)"},
		{"no longer variadic", "func F(...int) {}", "func F([]int) {}", "func F(...int)"},
		{"changed result", "func F() (_ <-chan int) { return }", "func F() (_ chan int) { return }", "func F() <-chan int"},
		{"removed method", box + "func (*B[T]) M(T) {}", box, "method (*B) M($0)"},
		{"method moved to the pointer", box + "func (B[T]) M() {}", box + "func (*B[T]) M() {}", "method (B) M()"},
		{"removed promoted method", "type S struct{ e }; type e int; func (e) M() {}", "type S struct{}", "method (S) M()"},
		{"changed field", "type S struct{ F int }", "type S struct{ F uint }", "field S.F int"},
		{"removed promoted field", "type S struct{ *e }; type e struct{ F int }", "type S struct{}", "field S.F int"},
		{"changed JSON key", "type S struct{ F int `json:\"f\"` }", "type S struct{ F int }", `json S.F "f"`},
		{"changed constant", "const C = 1", "const C = 2", "const C untyped int = 1"},
		{"changed variable", "var V error", "var V string", "var V error"},
		{"changed underlying type", "type N int", "type N string", "type N int"},
		{"grown interface", "type I interface{ M() }", "type I interface{ M(); N() }", "type I interface{M()}"},
		{"tighter constraint", box, "type B[T comparable] struct{ v T }", "type B[$0 any] struct"},
		{"lost comparability", "type S struct{ f int }", "type S struct{ f []int }", "comparable S"},
		{"lost generic comparability", box, "type B[T any] struct{ v []T }", "comparable B"},

		{"additions", "type S struct{}", "type S struct{ F int }; func (S) M() {}; func F() {}", ""},
		{"unexported fields", "type S struct{ a int }", "type S struct{ b, c string }", ""},
		{"renamed parameters", "func F[T any](f func(a T)) {}", "func F[E any](g func(b E)) {}", ""},
		{"method moved to the value", box + "func (*B[T]) M() {}", box + "func (B[T]) M() {}", ""},
		{"method now promoted", box + "func (*B[T]) M(T) {}", "type B[T any] struct{ e[T] }; type e[E any] struct{}; func (*e[E]) M(E) {}", ""},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			err := keepsAll(sourceFeatures(t, c.before), sourceFeatures(t, c.after))
			if c.lost == "" {
				must(t, err)
			} else {
				mustReport(t, err, c.lost)
			}
		})
	}
}

func sourceFeatures(t *testing.T, declarations string) []string {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", "package p; "+declarations, 0)
	must(t, err)
	pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
	must(t, err)
	return packageFeatures(pkg)
}
