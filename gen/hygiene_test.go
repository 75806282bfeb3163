//go:build acceptance

package gen_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/concgen/concgen/gen"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/source"
)

// fixedNames matches what the user's own names may not be: the API of a subject,
// and what Go reserves.
var fixedNames = regexp.MustCompile(`^((New|newMasked|newHooked|Err)?(Subject\d+|Twin|StandIn)(Handle|Closed|Action|Keep|Store|Delete|TooLarge|Cell|Reservation)?|_|init|main)$`)

// A vocabulary lists the identifiers in real output, less the predeclared ones.
type vocabulary struct {
	all []string
	// Those that a subject's two files use alone, and after a dot.
	bare, members []string
	// declaredIn maps a variable or an import to a variant that has it.
	declaredIn map[string]int
	// bareIn holds the part of bare that each variant has, which is all that it could capture.
	bareIn map[int]names.Set
}

func readVocabulary(t *testing.T) vocabulary {
	m := newModule(t)
	m.writeSubjects(covering, "p", "element: T\ntype-params: T any")
	output, err := gen.Generate(m.path("p"), "")
	m.must(err)
	all, bare, members, declaredIn := names.Set{}, names.Set{}, names.Set{}, map[string]int{}
	bareIn := map[int]names.Set{}
	subjectFile := regexp.MustCompile(`subject(\d+)_gen`)
	for _, file := range output.Files {
		syntax, err := parser.ParseFile(token.NewFileSet(), file.Path, file.Content, parser.SkipObjectResolution)
		m.must(err)
		var variant int
		_, err = fmt.Sscanf(subjectFile.FindString(file.Path), "subject%d_gen", &variant)
		isSubject := err == nil
		if isSubject && bareIn[variant] == nil {
			bareIn[variant] = names.Set{}
		}
		source.Walk(syntax, func(n, parent ast.Node) bool {
			id, ok := n.(*ast.Ident)
			if !ok || fixedNames.MatchString(id.Name) || types.Universe.Lookup(id.Name) != nil {
				return true
			}
			all[id.Name] = true
			switch {
			case !isSubject:
			case source.IsSelected(id, parent):
				members[id.Name] = true
			case !strings.Contains(strings.ToLower(id.Name), "subject"):
				bare[id.Name], bareIn[variant][id.Name] = true, true
				if _, seen := declaredIn[id.Name]; !seen && !id.IsExported() {
					declaredIn[id.Name] = variant
				}
			case variant == 2:
				bare[id.Name], bareIn[variant][id.Name] = true, true // the prefixed names of one subject stand for all
			}
			return true
		})
	}
	sorted := func(set names.Set) []string { return slices.Sorted(maps.Keys(set)) }
	v := vocabulary{sorted(all), sorted(bare), sorted(members), declaredIn, bareIn}
	for _, name := range strings.Fields("atomic sync unsafe testing fmt v q s g top next zero T node guard subject2Node concgenSubject TestSubject0LongRun ExampleSubject0 newTwinOfInt") {
		if !all[name] {
			t.Fatalf("the vocabulary lacks %s", name)
		}
	}
	return v
}

// writeCapturing writes each variant with keys that are made from its own names.
func (v vocabulary) writeCapturing(m module, keys func(bare []string) string) {
	for i, variant := range covering {
		m.write(fmt.Sprintf("p/subject%d.yaml", i), fmt.Sprintf("name: Subject%d\n%s\n", i, withTypes(variant, keys(slices.Sorted(maps.Keys(v.bareIn[i]))))))
	}
}

// TestAcceptanceOfHygiene gives each identifier in the output to the user, in each role.
// Every one is a distinct type, so a capture cannot compile.
func TestAcceptanceOfHygiene(t *testing.T) {
	t.Parallel()
	v := readVocabulary(t)
	roles := map[string]func(m module){
		"declarations": func(m module) {
			m.write("p/p.go", "package p\n"+each(v.all, "type %s struct{ _ byte }", "\n"))
			m.writeSubjects(nil, "p", "")
			v.writeCapturing(m, func(bare []string) string { return "element: func(" + each(bare, "%s", ", ") + ")" })
		},
		"declarations in tests and for other platforms": func(m module) {
			half := len(v.all) / 2
			m.write("p/p_test.go", "package p\n"+each(v.all[:half], "var %s int", "\n"))
			m.write("p/tagged.go", "//go:build other\n\npackage p\n"+each(v.all[half:], "var %s int", "\n"))
			m.writeSubjects(covering, "p", "element: int")
		},
		"imports of the package": func(m module) {
			m.write("p/p.go", "package p\n"+each(v.all, `import %s "io"`, "\n")+"\n"+each(v.all, "var _ %s.Reader", "\n"))
			m.writeSubjects(covering, "p", "element: int")
		},
		"imports of the spec": func(m module) {
			for i, name := range v.bare {
				m.write(fmt.Sprintf("lib/%d/lib.go", i), "package "+name+"\ntype X struct{}\n")
			}
			v.writeCapturing(m, func(bare []string) string {
				var paths []string
				for _, name := range bare {
					paths = append(paths, fmt.Sprint("example.com/app/lib/", slices.Index(v.bare, name)))
				}
				return "element: func(" + each(bare, "%s.X", ", ") + ")\nimports: [" + strings.Join(paths, ", ") + "]"
			})
		},
		"type parameters": func(m module) {
			v.writeCapturing(m, func(bare []string) string {
				return "element: func(" + each(bare, "%s", ", ") + ")\ntype-params: " + each(bare, "%s any", ", ")
			})
		},
		"methods": func(m module) {
			text := "package p\n"
			unexported := slices.DeleteFunc(slices.Clone(v.members), token.IsExported)
			for i, variant := range covering {
				text += each(unexported, fmt.Sprintf("func (*Subject%d) %%s() {}\n", i), "")
				if strings.Contains(variant, "reclamation") && !strings.Contains(variant, "gc") && !regexp.MustCompile("skip-list|register|pool").MatchString(variant) {
					text += each(unexported, fmt.Sprintf("func (*Subject%dHandle) %%s() {}\n", i), "")
				}
			}
			m.write("p/p.go", text)
			m.writeVariants(covering, "p", "element: int")
		},
		"names of specs": func(m module) {
			for name, variant := range v.declaredIn {
				// The constructor of a spec named signal is newSignal, so the two cannot share a package.
				if made, ok := strings.CutPrefix(name, "new"); ok && made != "" && slices.Contains(v.bare, strings.ToLower(made[:1])+made[1:]) {
					continue
				}
				m.write("p/"+name+".yaml", "name: "+name+"\n"+withTypes(covering[variant], "element: int"))
			}
			m.write("p/subject2.yaml", "name: Subject2\nelement: int\n"+covering[2])
			for _, name := range []string{"subject2Node", "subject2Element", "TestSubject2LongRun", "ExampleSubject2", "concgenSubject", "reflect", "node"} {
				m.write("p/"+name+".yaml", "name: "+name+"\nelement: int\nstructure: stack\n")
			}
		},
	}
	for role, prepare := range roles {
		t.Run(role, func(t *testing.T) {
			t.Parallel()
			m := newModule(t)
			prepare(m)
			m.generate("p")
			m.vet("-tags=other", "./p")
		})
	}
}
