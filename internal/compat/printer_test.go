package compat

import (
	"fmt"
	"go/types"
	"strings"
)

// A typePrinter writes types without what a caller cannot depend on: it drops the
// names of parameters, numbers type parameters from $0, and resolves aliases.
type typePrinter struct{ home *types.Package }

func (p typePrinter) text(typ types.Type) string {
	switch typ := types.Unalias(typ).(type) {
	case *types.TypeParam:
		return fmt.Sprint("$", typ.Index())
	case *types.Named:
		return p.named(typ)
	case *types.Pointer:
		return "*" + p.text(typ.Elem())
	case *types.Slice:
		return "[]" + p.text(typ.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", typ.Len(), p.text(typ.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", p.text(typ.Key()), p.text(typ.Elem()))
	case *types.Chan:
		return channelWords[typ.Dir()] + p.text(typ.Elem())
	case *types.Signature:
		return "func" + p.signature(typ)
	case *types.Interface:
		return p.interfaceText(typ)
	default:
		return types.TypeString(typ, types.RelativeTo(p.home))
	}
}

var channelWords = map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}

func (p typePrinter) named(typ *types.Named) string {
	name := typ.Obj().Name()
	if pkg := typ.Obj().Pkg(); pkg != nil && pkg != p.home {
		name = pkg.Path() + "." + name
	}
	var arguments []string
	for argument := range typ.TypeArgs().Types() {
		arguments = append(arguments, p.text(argument))
	}
	return name + bracketed(arguments)
}

func (p typePrinter) interfaceText(typ *types.Interface) string {
	if typ.Empty() {
		return "any"
	}
	if !typ.IsMethodSet() {
		return types.TypeString(typ, types.RelativeTo(p.home))
	}
	var methods []string
	for method := range typ.Methods() {
		methods = append(methods, method.Name()+p.signature(method.Signature()))
	}
	return "interface{" + strings.Join(methods, "; ") + "}"
}

func (p typePrinter) signature(signature *types.Signature) string {
	parameters := p.tuple(signature.Params())
	if signature.Variadic() {
		last := len(parameters) - 1
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	text := p.typeParameters(signature.TypeParams()) + "(" + strings.Join(parameters, ", ") + ")"
	results := p.tuple(signature.Results())
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}

func (p typePrinter) tuple(tuple *types.Tuple) []string {
	var texts []string
	for variable := range tuple.Variables() {
		texts = append(texts, p.text(variable.Type()))
	}
	return texts
}

func (p typePrinter) typeParameters(list *types.TypeParamList) string {
	var texts []string
	for parameter := range list.TypeParams() {
		texts = append(texts, p.text(parameter)+" "+p.text(parameter.Constraint()))
	}
	return bracketed(texts)
}

func bracketed(texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
