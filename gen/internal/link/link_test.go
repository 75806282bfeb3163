package link

import (
	"go/format"
	"strings"
	"testing"
)

func TestRegions(t *testing.T) {
	const text = "//template:set on also\na\n\t//template:if on\nb\n\t//template:end\n" +
		"//template:if !also\nc\n//template:end\n//template:if off\nd\n//template:end\n//template:if !off\ne\n//template:if !on\nf\n//template:end\n//template:end\n"
	flags := flagSet{}
	flags.collect(text)
	if got, err := flags.keepRegions(part{text: text}); got != "a\nb\ne\n" || err != nil {
		t.Errorf("kept %q, with error %v", got, err)
	}
	for text, want := range map[string]string{
		"//template:if a\n":                  "t.go: a region lacks its //template:end",
		"//template:end\n":                   "t.go: unexpected //template:end",
		"//template:if a\n//template:if b\n": "t.go: a region lacks its //template:end",
	} {
		if _, err := flags.keepRegions(part{file: "t.go", text: text}); err == nil || err.Error() != want {
			t.Errorf("%q gives the error %v, want %s", text, err, want)
		}
	}
}

func TestSimplify(t *testing.T) {
	const macros = `
//template:inline
func At(r *node) *node { return r }

//template:inline
func IsNil(r *node) bool { return r == nil }

//template:inline
func Attach(next **node, r *node) { *next = r }

func (g *guard) Enter() {}
`
	for body, want := range map[string]string{
		"return !IsNil(n)":                    "return n != nil",
		"return IsNil(At(n))":                 "return n == nil",
		"Attach(&n.next, n)":                  "n.next = n",
		"m := At(n)\nm.m = m":                 "n.m = n",
		"// Pin.\ndefer g.Enter()\nreturn ok": "return ok",
	} {
		text, err := simplify("package p\nfunc f() {\n"+body+"\n}\n"+macros, nil)
		if err != nil {
			t.Fatal(err)
		}
		got, err := format.Source([]byte(text))
		if err != nil || string(got) != "package p\n\nfunc f() {\n\t"+want+"\n}\n" {
			t.Errorf("%q became\n%s(error: %v), want %q", body, got, err, want)
		}
	}
}

func TestUnknownTemplate(t *testing.T) {
	if _, err := Algorithm(Request{Template: "stack/none"}); err == nil || !strings.Contains(err.Error(), "stack/none") {
		t.Errorf("got the error %v", err)
	}
}
