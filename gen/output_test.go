package gen_test

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/concgen/concgen/internal"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/source"
	"github.com/concgen/concgen/templates"
)

// TestOutputReadsAsWritten looks at every variant for traces of how it was made.
func TestOutputReadsAsWritten(t *testing.T) {
	t.Parallel()
	m := newModule(t)
	m.writeSubjects(variants, "p", "element: int")
	output := m.generate("p")
	loaded, err := packages.Load(&packages.Config{Dir: m.root, Tests: true, Mode: packages.LoadSyntax | packages.NeedForTest}, "./p")
	m.must(err)
	pkg := loaded[slices.IndexFunc(loaded, func(p *packages.Package) bool { return p.ForTest != "" })]
	if len(pkg.Errors) > 0 || len(pkg.Syntax) != len(output.Files) {
		t.Fatalf("loaded %d of %d files, with errors %v", len(pkg.Syntax), len(output.Files), pkg.Errors)
	}

	t.Run("no dead code", func(t *testing.T) { checkNoDeadCode(t, pkg) })
	t.Run("no old names in comments", func(t *testing.T) { checkComments(t, pkg) })
	t.Run("only standard imports", func(t *testing.T) {
		for _, file := range pkg.Syntax {
			for _, spec := range file.Imports {
				if path, _ := strconv.Unquote(spec.Path.Value); strings.Contains(path, ".") || path == "C" {
					t.Errorf("%s imports %s", pkg.Fset.Position(spec.Pos()), path)
				}
			}
		}
	})
	t.Run("no scaffolding", func(t *testing.T) {
		scaffolding := regexp.MustCompile(`//\s*template:.*|\{(name|notes)\}|//.*\{[a-z-]+\}|go:linkname|` + regexp.QuoteMeta(m.root))
		for _, file := range output.Files {
			if found := scaffolding.Find(file.Content); found != nil {
				t.Errorf("%s has %q", file.Path, found)
			}
			if formatted, err := format.Source(file.Content); err != nil || !bytes.Equal(formatted, file.Content) {
				t.Errorf("gofmt would change %s", file.Path)
			}
		}
	})
	t.Run("no guards under gc", func(t *testing.T) {
		vocabulary := regexp.MustCompile(`(?i)guard|protect|retire|domain|handle|hazard|announce|header|\bg\b|\bunsafe\b`)
		checked := 0
		for _, file := range output.Files {
			if bytes.Contains(file.Content, []byte("reclamation=gc")) {
				checked++
				// A count that is spread over cache lines needs unsafe for its hint, under any scheme.
				content := file.Content
				if bytes.Contains(content, []byte("Tally")) {
					content = bytes.ReplaceAll(content, []byte("unsafe"), nil)
				}
				if found := vocabulary.Find(content); found != nil {
					t.Errorf("%s has %q", file.Path, found)
				}
			}
		}
		if checked < 2 {
			t.Errorf("found only %d files under gc", checked)
		}
	})
}

// checkNoDeadCode wants a use of every name that only this package could use.
func checkNoDeadCode(t *testing.T, pkg *packages.Package) {
	used := map[token.Pos]bool{}
	viaInterface := names.Set{"String": true, "Error": true, "Lock": true, "Unlock": true, "Less": true} // Less is in a spec
	for _, object := range pkg.TypesInfo.Uses {
		used[object.Pos()] = true
		if method, ok := object.(*types.Func); ok && method.Signature().Recv() != nil && types.IsInterface(method.Signature().Recv().Type()) {
			viaInterface[method.Name()] = true
		}
	}
	for _, selection := range pkg.TypesInfo.Selections {
		receiver, path := selection.Recv(), selection.Index()
		for _, index := range path[:len(path)-1] { // the embedded fields that it passes through
			if pointer, ok := receiver.(*types.Pointer); ok {
				receiver = pointer.Elem()
			}
			field := receiver.Underlying().(*types.Struct).Field(index)
			used[field.Pos()] = true
			receiver = field.Type()
		}
	}
	for id, object := range pkg.TypesInfo.Defs {
		if object == nil || used[object.Pos()] || id.Name == "_" {
			continue
		}
		dead := object.Parent() == pkg.Types.Scope() && !id.IsExported()
		switch object := object.(type) {
		case *types.Var:
			// A stand-in's interface, and a type with no fields, are embedded only for their methods.
			fields, _ := object.Type().Underlying().(*types.Struct)
			dead = dead || object.IsField() && !(object.Embedded() && (types.IsInterface(object.Type()) || fields != nil && fields.NumFields() == 0))
		case *types.Func:
			if receiver := object.Signature().Recv(); receiver != nil && !viaInterface[id.Name] {
				owner := strings.TrimPrefix(types.TypeString(receiver.Type(), types.RelativeTo(pkg.Types)), "*")
				dead = !id.IsExported() || !token.IsExported(owner)
			}
		}
		if dead {
			t.Errorf("%s: %s is never used", pkg.Fset.Position(id.Pos()), id.Name)
		}
	}
}

func identifiersIn(root ast.Node, into names.Set) {
	for n := range ast.Preorder(root) {
		if id, ok := n.(*ast.Ident); ok {
			into[id.Name] = true
		}
	}
}

// sourceNames returns the identifiers of the code that output is made from.
func sourceNames(t *testing.T) names.Set {
	found := names.Set{}
	trees := []fs.FS{templates.Sources()}
	support, err := fs.Sub(internal.Sources(), "support")
	if err != nil {
		t.Fatal(err)
	}
	trees = append(trees, support)
	for _, tree := range trees {
		err := fs.WalkDir(tree, ".", func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
				return err
			}
			data, err := fs.ReadFile(tree, name)
			if err != nil {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), name, data, parser.SkipObjectResolution)
			identifiersIn(file, found)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return found
}

// looksLikeCode matches the words that prose alone does not explain: those with
// an inner capital, a capital in mid-sentence, or brackets.
var looksLikeCode = regexp.MustCompile(`\b([A-Za-z][a-z]+[A-Z]\w*)|[a-z,] ([A-Z][a-z]+)\b|\[([A-Za-z]\w+)[\].]`)

var paperTitle = regexp.MustCompile(`"[^"]*"`)

func checkComments(t *testing.T, pkg *packages.Package) {
	old := sourceNames(t)
	for _, file := range pkg.Syntax {
		current := names.Set{}
		identifiersIn(file, current)
		for _, group := range file.Comments {
			prose := paperTitle.ReplaceAllString(strings.ReplaceAll(group.Text(), "\n", " "), "")
			for _, match := range looksLikeCode.FindAllStringSubmatch(prose, -1) {
				if word := strings.Join(match[1:], ""); old[word] && !current[word] {
					t.Errorf("%s: the comment names %s", pkg.Fset.Position(group.Pos()), word)
				}
			}
		}
		for _, d := range source.Declarations(file) {
			subject, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(d.Doc.Text(), "A "), "An "), " ")
			if subject != d.Name.Name && old[subject] && strings.HasSuffix(strings.ToLower(d.Name.Name), strings.ToLower(subject)) {
				t.Errorf("%s: the comment calls it %s", pkg.Fset.Position(d.Name.Pos()), subject)
			}
		}
	}
}
