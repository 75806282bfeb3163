package driver

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/golist"
)

// zeroVariable holds the zero value. Unlike new(T), it works in a package that redeclares new.
const zeroVariable = "__zero"

// zeroStatements returns statements that declare __made as a zero value, or "" unless its type
// says zero=ready.
func (b *builder) zeroStatements(ctx context.Context, made types.Type) string {
	if !b.description.MayBeZero || b.Capacity.Value.Runtime {
		return ""
	}
	ready, expression := b.findZero(ctx, made, nil)
	if ready == nil {
		return ""
	}
	statements := fmt.Sprintf("var %s %s\n__made := %s\n", zeroVariable, b.spell(ready), expression)
	// Another package may keep the type, or an adapter's field, to itself.
	if _, _, err := b.check("func _() {\n" + statements + "}"); err != nil {
		return ""
	}
	b.driver.HasZero = true
	return statements
}

// findZero looks through adapters of one field for a type that says zero=ready. It returns that
// type, and an expression of type t around zeroVariable. outer holds the adapters so far.
func (b *builder) findZero(ctx context.Context, t types.Type, outer []*types.TypeName) (ready types.Type, expression string) {
	address := ""
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t, address = pointer.Elem(), "&"
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || slices.Contains(outer, named.Obj()) {
		return nil, ""
	}
	if directive, isAnnotated := b.typeDirective(ctx, named.Obj()); isAnnotated {
		if !directive.ZeroReady || directive.Structure != b.Structure.Value {
			return nil, ""
		}
		return named, address + zeroVariable
	}
	adapter, ok := named.Underlying().(*types.Struct)
	if !ok || adapter.NumFields() != 1 {
		return nil, ""
	}
	ready, expression = b.findZero(ctx, adapter.Field(0).Type(), append(outer, named.Obj()))
	if ready == nil {
		return nil, ""
	}
	return ready, fmt.Sprintf("%s%s{%s}", address, b.spell(named), expression)
}

// typeDirective returns the //concgen:type of a package-level type.
func (b *builder) typeDirective(ctx context.Context, name *types.TypeName) (annotation.Directive, bool) {
	fset, files := b.pkg.Fset, b.files()
	if name.Pkg() != b.checker.Types {
		fset, files = b.importedFiles(ctx, name.Pkg())
	}
	for _, file := range files {
		if directive, ok := annotation.OfType(fset, file, name.Name()); ok {
			return directive, true
		}
	}
	return annotation.Directive{}, false
}

type importedPackage struct {
	fset  *token.FileSet
	files []*ast.File
}

// importedFiles parses a package, since export data has no comments. It leaves out what it
// cannot read, which loading the program will report.
func (b *builder) importedFiles(ctx context.Context, pkg *types.Package) (*token.FileSet, []*ast.File) {
	if known, ok := b.imported[pkg]; ok {
		return known.fset, known.files
	}
	fset := token.NewFileSet()
	if pkg == nil {
		return fset, nil
	}
	const paths = `{{if not .Standard}}{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`
	output, err := golist.Run(ctx, b.pkg.Dir, "list", "-find", "-f", paths, pkg.Path())
	if err != nil {
		return fset, nil
	}
	var files []*ast.File
	for path := range strings.Lines(string(output)) {
		file, err := parser.ParseFile(fset, strings.TrimSpace(path), nil, parser.ParseComments|parser.SkipObjectResolution)
		if err == nil {
			files = append(files, file)
		}
	}
	b.imported[pkg] = importedPackage{fset, files}
	return fset, files
}
