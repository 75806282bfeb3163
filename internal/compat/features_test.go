package compat

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// listAPI returns a line for each feature that the packages export, after Go's own
// api/*.txt. A compatible change only adds lines.
func listAPI(t *testing.T, dir string, patterns ...string) []string {
	t.Helper()
	config := &packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}
	loaded, err := packages.Load(config, patterns...)
	must(t, err)
	var lines []string
	for _, pkg := range loaded {
		if len(pkg.Errors) > 0 {
			t.Fatalf("%s: %v", pkg.PkgPath, pkg.Errors)
		}
		path := strings.TrimPrefix(pkg.PkgPath, pkg.Module.Path+"/")
		if slices.Contains(strings.Split(path, "/"), "internal") {
			continue
		}
		for _, feature := range packageFeatures(pkg.Types) {
			lines = append(lines, path+": "+feature)
		}
	}
	slices.Sort(lines)
	return lines
}

// keepsAll returns an error that lists the released lines that are gone.
func keepsAll(released, current []string) error {
	var lost []string
	for _, line := range released {
		if !slices.Contains(current, line) {
			lost = append(lost, line)
		}
	}
	if len(lost) == 0 {
		return nil
	}
	return fmt.Errorf("released, and now removed or changed:\n\t%s", strings.Join(lost, "\n\t"))
}

func packageFeatures(pkg *types.Package) []string {
	p := typePrinter{pkg}
	features := []string{"package " + pkg.Name()}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			features = append(features, fmt.Sprintf("const %s %s = %s", name, p.text(object.Type()), object.Val().ExactString()))
		case *types.Var:
			features = append(features, fmt.Sprintf("var %s %s", name, p.text(object.Type())))
		case *types.Func:
			features = append(features, "func "+name+p.signature(object.Signature()))
		case *types.TypeName:
			features = append(features, typeFeatures(p, object)...)
		}
	}
	return features
}

func typeFeatures(p typePrinter, object *types.TypeName) []string {
	name := object.Name()
	typ := object.Type()
	var parameters *types.TypeParamList
	if generic, ok := typ.(interface{ TypeParams() *types.TypeParamList }); ok {
		parameters = generic.TypeParams()
	}
	head := "type " + name + p.typeParameters(parameters)

	var features []string
	if _, isStruct := typ.Underlying().(*types.Struct); isStruct {
		features = append(features, head+" struct")
	} else {
		// An interface is one line, since a new method breaks those who implement it.
		features = append(features, head+" "+p.text(typ.Underlying()))
	}
	if object.IsAlias() {
		features = append(features, head+" = "+p.text(typ))
	}
	if isComparable(typ, parameters.Len()) {
		features = append(features, "comparable "+name)
	}
	for _, field := range exportedFields(typ) {
		features = append(features, fmt.Sprintf("field %s.%s %s", name, field.Name(), p.text(field.Type())))
		if field.jsonKey != "" {
			features = append(features, fmt.Sprintf("json %s.%s %q", name, field.Name(), field.jsonKey))
		}
	}
	// A value's methods are listed for its pointer too, so that a method may move
	// from the pointer to the value, but not back.
	for receiver, set := range map[string]*types.MethodSet{name: types.NewMethodSet(typ), "*" + name: types.NewMethodSet(types.NewPointer(typ))} {
		for method := range set.Methods() {
			if method.Obj().Exported() {
				features = append(features, fmt.Sprintf("method (%s) %s%s", receiver, method.Obj().Name(), p.signature(method.Type().(*types.Signature))))
			}
		}
	}
	return features
}

// isComparable asks of a generic type whether comparable arguments make it so.
func isComparable(typ types.Type, parameters int) bool {
	if parameters == 0 {
		return types.Comparable(typ)
	}
	arguments := slices.Repeat([]types.Type{types.Typ[types.Int]}, parameters)
	// Without validation there is no error.
	instance, _ := types.Instantiate(nil, typ, arguments, false)
	return types.Comparable(instance)
}

type field struct {
	*types.Var
	jsonKey string
}

// exportedFields includes those promoted from embedded structs.
func exportedFields(typ types.Type) []field {
	var fields []field
	seen := map[*types.Struct]bool{}
	var visit func(types.Type)
	visit = func(inner types.Type) {
		if pointer, ok := inner.Underlying().(*types.Pointer); ok {
			inner = pointer.Elem()
		}
		structure, ok := inner.Underlying().(*types.Struct)
		if !ok || seen[structure] {
			return
		}
		seen[structure] = true
		for i := range structure.NumFields() {
			candidate := structure.Field(i)
			// Another field may hide this one.
			selected, _, _ := types.LookupFieldOrMethod(typ, true, nil, candidate.Name())
			if candidate.Exported() && selected == candidate {
				key, _, _ := strings.Cut(reflect.StructTag(structure.Tag(i)).Get("json"), ",")
				fields = append(fields, field{candidate, key})
			}
			if candidate.Embedded() {
				visit(candidate.Type())
			}
		}
	}
	visit(typ)
	return fields
}
