package locks

import (
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

var formatters = regexp.MustCompile(`^((Sp|Fp|P)rint|Append|Error|Fatal|Panic|Log|Skip)(f|ln)?$`)

// formatting describes a call that formats its operands, and so calls their Error or String methods.
func formatting(call program.Call) (callback, bool) {
	fn := call.Func
	if fn == nil || fn.Pkg() == nil || !fn.Signature().Variadic() || len(call.Args) == 0 {
		return callback{}, false
	}
	if path := fn.Pkg().Path(); path != "fmt" && path != "log" && path != "testing" || !formatters.MatchString(fn.Name()) {
		return callback{}, false
	}
	c := callback{Param: len(call.Args), Formats: true}
	if strings.HasSuffix(fn.Name(), "f") {
		c.FormatParam = c.Param - 1
	}
	return c, true
}

// formatParameter finds the parameter in a format, to which a logger may have added plain text.
func (w *walk) formatParameter(format ssa.Value) int {
	if sum, ok := w.Resolve(format).(*ssa.BinOp); ok && sum.Op == token.ADD {
		return max(w.formatParameter(sum.X), w.formatParameter(sum.Y))
	}
	return w.parameter(format)
}

// formatted returns the methods that formatting the operands of a call will run.
func (w *walk) formatted(call program.Call, c callback) (methods []program.Target) {
	list, ok := c.argument(call).(*ssa.Slice)
	if !ok {
		return nil
	}
	array, ok := list.X.(*ssa.Alloc)
	if !ok {
		return nil
	}
	for _, stored := range w.Stores(program.Variable{Local: array}) {
		method, ok := w.textMethod(stored.Value)
		if !ok {
			continue
		}
		element, _ := stored.At.(*ssa.Store).Addr.(*ssa.IndexAddr)
		if c.FormatParam == 0 || element != nil && asksForText(w.Resolve(call.Args[c.FormatParam-1]), element.Index) {
			methods = append(methods, program.Target{Call: method})
		}
	}
	return methods
}

// textMethod chooses as package fmt does.
func (w *walk) textMethod(operand ssa.Value) (program.Call, bool) {
	if _, isBasic := w.Resolve(operand).Type().(*types.Basic); isBasic {
		return program.Call{}, false
	}
	for _, name := range []string{"Format", "Error", "String"} {
		method, ok := w.Method(operand, name)
		if ok && (method.Func.Signature().Results().Len() == 0) == (name == "Format") {
			return method, true
		}
	}
	return program.Call{}, false
}

var verbs = regexp.MustCompile(`%[-+# 0-9.*\[\]]*.`)

// asksForText reports whether the verb for the operand at an index is one that takes a string.
func asksForText(format, index ssa.Value) bool {
	text, isKnown := format.(*ssa.Const)
	position, isFixed := index.(*ssa.Const)
	if !isKnown || !isFixed || text.Value == nil || text.Value.Kind() != constant.String {
		return false
	}
	remaining := position.Int64()
	for _, verb := range verbs.FindAllString(constant.StringVal(text.Value), -1) {
		switch {
		case strings.ContainsAny(verb, "*["):
			return false
		case verb == "%%":
		case remaining == 0:
			return strings.ContainsAny(verb[len(verb)-1:], "vsqxXw") && !strings.HasSuffix(verb, "#v")
		default:
			remaining--
		}
	}
	return false
}
