package driver

import (
	"fmt"
	"go/types"
	"strconv"
	"strings"
)

// An argument is a small value of some type, as Go and as a person reads it.
type argument struct{ code, label string }

// deepestArgument ends the making of a type that holds itself.
const deepestArgument = 3

// argument makes value number n of a type. It returns false if it cannot.
func (b *builder) argument(t types.Type, n, depth int) (argument, bool) {
	number, spelled := strconv.Itoa(n), b.spell(t)
	converted := func(code, label string) (argument, bool) {
		return argument{"(" + spelled + ")(" + code + ")", label}, true
	}
	switch {
	case depth > deepestArgument:
		return argument{}, false
	case isNamed(t, "context", "Context"):
		return argument{"c.Context", "ctx"}, true
	case isNamed(t, "time", "Duration"):
		return converted(number+"e9", number+"s")
	case b.finder.Key != nil && types.Identical(t, b.finder.Key):
		return argument{fmt.Sprintf("ConcgenKeys.Get(c.Key + %d)", n-1), "…"}, true
	case b.finder.Value != nil && types.Identical(t, b.finder.Value):
		return argument{"ConcgenValues.Get(" + number + ")", number}, true
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		switch {
		case u.Info()&types.IsNumeric != 0:
			return converted(number, number)
		case u.Info()&types.IsString != 0:
			return converted(strconv.Quote("cab"[n:n+1]), strconv.Quote("cab"[n:n+1]))
		case u.Info()&types.IsBoolean != 0:
			return converted(number+" == 1", fmt.Sprint(n == 1))
		}
	case *types.Interface:
		if u.Empty() {
			return converted(number, number)
		}
	case *types.Slice:
		element, ok := b.argument(u.Elem(), n, depth+1)
		return argument{spelled + "{" + element.code + "}", "[" + element.label + "]"}, ok
	case *types.Array:
		element, ok := b.argument(u.Elem(), n, depth+1)
		return argument{spelled + "{" + element.code + "}", "[" + element.label + "]"}, ok && u.Len() > 0
	case *types.Map:
		key, keyOK := b.argument(u.Key(), n, depth+1)
		value, valueOK := b.argument(u.Elem(), n, depth+1)
		return argument{spelled + "{" + key.code + ": " + value.code + "}", "{" + key.label + ": " + value.label + "}"}, keyOK && valueOK
	case *types.Pointer:
		target, ok := b.argument(u.Elem(), n, depth+1)
		return argument{"ConcgenPointer(" + target.code + ")", "&" + target.label}, ok
	case *types.Struct:
		return b.structArgument(spelled, u, n, depth)
	case *types.Signature:
		return b.callback(u, n, depth), true
	}
	return argument{}, false
}

func isNamed(t types.Type, path, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path && named.Obj().Name() == name
}

// structArgument sets the plain fields. A struct that hides them all must come from a constructor.
func (b *builder) structArgument(spelled string, t *types.Struct, n, depth int) (argument, bool) {
	var codes, labels []string
	for field := range t.Fields() {
		_, isPointer := field.Type().Underlying().(*types.Pointer)
		if field.Name() == "_" || isPointer || !field.Exported() && field.Pkg() != b.checker.Types {
			continue
		}
		if value, ok := b.argument(field.Type(), n, depth+1); ok {
			codes, labels = append(codes, field.Name()+": "+value.code), append(labels, value.label)
		}
	}
	return argument{spelled + "{" + strings.Join(codes, ", ") + "}", "{" + strings.Join(labels, " ") + "}"}, len(codes) > 0 || t.NumFields() == 0
}

// callback makes a function that reports what it is given, and returns small values, true and no error.
func (b *builder) callback(t *types.Signature, n, depth int) argument {
	var parameters, reported, results, body []string
	for i := range t.Params().Len() {
		name, typ := fmt.Sprint("__p", i), t.Params().At(i).Type()
		spelled := b.spell(typ)
		if t.Variadic() && i == t.Params().Len()-1 {
			spelled = "..." + strings.TrimPrefix(spelled, "[]")
		}
		parameters = append(parameters, name+" "+spelled)
		if !isNamed(typ, "context", "Context") {
			reported = append(reported, name)
		}
	}
	for i := range t.Results().Len() {
		name, typ := fmt.Sprint("__r", i), t.Results().At(i).Type()
		results = append(results, name+" "+b.spell(typ))
		which := n
		if basic, ok := typ.Underlying().(*types.Basic); ok && basic.Kind() == types.Bool {
			which = 1
		}
		if value, ok := b.argument(typ, which, depth+1); ok {
			body = append(body, name+" = "+value.code+";")
		}
	}
	code := fmt.Sprintf("func(%s) (%s) { ConcgenReport(c, %s); %s return }",
		strings.Join(parameters, ", "), strings.Join(results, ", "), strings.Join(reported, ", "), strings.Join(body, " "))
	return argument{code, "func"}
}

// useResult returns statements that read a result as a caller would, and report it.
func (b *builder) useResult(name string, t types.Type) string {
	switch u := t.Underlying().(type) {
	case *types.Slice, *types.Map:
		return fmt.Sprintf("for _, __element := range %s { _ = __element }\nConcgenReport(c, %[1]s)\n", name)
	case *types.Signature:
		if u.Params().Len() != 1 || u.Results().Len() != 0 {
			break
		}
		if yield, ok := u.Params().At(0).Type().Underlying().(*types.Signature); ok && yield.Results().Len() == 1 {
			return fmt.Sprintf("if %s != nil { %[1]s(%s) }\n", name, b.callback(yield, 1, 0).code)
		}
	}
	return "ConcgenReport(c, " + name + ")\n"
}
