package instrument

import (
	"go/ast"
	"go/types"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

func (r *rewriter) call(e *ast.CallExpr) string {
	if r.info.Types[e.Fun].IsType() {
		return r.conversion(e)
	}
	callee := typeutil.Callee(r.info, e)
	if builtin, ok := callee.(*types.Builtin); ok {
		return r.builtin(e, builtin.Name())
	}
	defer func(was bool) { r.inPointerArithmetic = was }(r.inPointerArithmetic)
	r.inPointerArithmetic = false
	return r.ordered(append([]ast.Expr{e.Fun}, e.Args...), func() string {
		if function, ok := callee.(*types.Func); ok {
			return r.staticCall(e, function)
		}
		return r.splice(e, r.node)
	})
}

func (r *rewriter) staticCall(e *ast.CallExpr, callee *types.Func) string {
	if text, ok := r.atomicFunction(e, callee); ok {
		return text
	}
	text := r.splice(e, func(n ast.Node) string {
		argument := n.(ast.Expr)
		selector, isSelector := argument.(*ast.SelectorExpr)
		switch {
		case argument == e.Fun && isSelector && r.librarySelector(selector) == "":
			return r.selector(selector, e)
		case argument != e.Fun && callee.Pkg() != nil && callee.Pkg().Path() == "internal/bytealg":
			return r.readWhole(argument) // it searches and compares, in assembly
		}
		return r.value(argument)
	})
	if natively := setUpOnce[callee.FullName()]; natively != "" && r.pkg.isLibrary && r.function == nil {
		return hook(natively, text)
	}
	return text
}

// isSingleVariable reports whether e is one value with a type of its own.
func (r *rewriter) isSingleVariable(e ast.Expr) bool {
	known := r.info.Types[e]
	_, isTuple := known.Type.(*types.Tuple)
	return !isTuple && known.Value == nil && !known.IsNil()
}

// readWhole rewrites a slice or a map that the runtime is about to read.
func (r *rewriter) readWhole(e ast.Expr) string {
	if !r.isSingleVariable(e) || r.function == nil {
		return r.value(e)
	}
	switch r.core(e).(type) {
	case *types.Slice:
		return hook("ReadAll", r.site(Other, e), r.value(e))
	case *types.Map:
		return hook("ReadMap", r.site(Other, e), r.value(e))
	}
	return r.value(e)
}

func (r *rewriter) conversion(e *ast.CallExpr) string {
	to, operand := r.core(e.Fun), e.Args[0]
	through := func(name string) string {
		return r.splice(e, r.except(operand, func(e ast.Expr) string { return hook(name, r.value(e)) }))
	}
	switch {
	case isBasic(to, types.UnsafePointer):
		defer func(was bool) { r.inPointerArithmetic = was }(r.inPointerArithmetic)
		r.inPointerArithmetic = true
		if !r.pkg.isLibrary && isBasic(r.core(operand), types.Uintptr) && r.isSingleVariable(operand) && !r.holdsAddress(operand) {
			return through("AsAddress")
		}
	case r.isAddressAsNumber(e) && !r.inPointerArithmetic && !r.rawAddresses[e]:
		return through("AsNumber")
	case isString(to) || isArray(to):
		return r.splice(e, r.except(operand, r.readWhole))
	}
	return r.splice(e, r.node)
}

// isAddressAsNumber reports whether e is a user's conversion from a pointer to a uintptr.
func (r *rewriter) isAddressAsNumber(e *ast.CallExpr) bool {
	return !r.pkg.isLibrary && r.info.Types[e.Fun].IsType() && isBasic(r.core(e.Fun), types.Uintptr) && isBasic(r.core(e.Args[0]), types.UnsafePointer)
}

func (r *rewriter) holdsAddress(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		if call, ok := n.(*ast.CallExpr); ok && r.isAddressAsNumber(call) {
			return true
		}
	}
	return false
}

// findRawAddresses returns the expressions that go to the system, or into the Data of a slice's header.
func (r *rewriter) findRawAddresses(root ast.Node) map[ast.Node]bool {
	raw := map[ast.Node]bool{}
	mark := func(e ast.Expr) {
		for n := range ast.Preorder(e) {
			raw[n] = true
		}
	}
	for n := range ast.Preorder(root) {
		switch n := n.(type) {
		case *ast.CallExpr:
			if callee := typeutil.StaticCallee(r.info, n); callee != nil && strings.Contains(callee.Name(), "Syscall") {
				mark(n)
			}
		case *ast.KeyValueExpr:
			if r.text(n.Key) == "Data" {
				mark(n.Value)
			}
		case *ast.AssignStmt:
			if strings.HasSuffix(r.text(n.Lhs[0]), ".Data") {
				mark(n.Rhs[0])
			}
		}
	}
	return raw
}

func isArray(t types.Type) bool {
	_, ok := t.(*types.Array)
	return ok
}

func (r *rewriter) builtin(e *ast.CallExpr, name string) string {
	if name == "Sizeof" || name == "Offsetof" || name == "Alignof" {
		return r.text(e)
	}
	if len(e.Args) == 0 || r.function == nil && name != "close" || r.info.Types[e.Args[0]].IsType() || !r.isSingleVariable(e.Args[0]) {
		return r.splice(e, r.node)
	}
	first := e.Args[0]
	_, isMap := r.core(first).(*types.Map)
	_, isSlice := r.core(first).(*types.Slice)
	_, isChannel := r.core(first).(*types.Chan)
	switch {
	case name == "close":
		return hook("Sender", r.site(Step, e), r.alone(first)) + ".Close()"
	case name == "len" && isChannel:
		return hook("ChannelLength", r.site(Step, e), r.alone(first))
	case name == "len" && isMap:
		return r.splice(e, r.except(first, r.readWhole))
	case name == "delete" && isMap && len(e.Args) == 2:
		return hook("DeleteFrom", r.site(Other, e), r.value(first)) + ".Delete(" + r.value(e.Args[1]) + ")"
	case name == "clear" && isMap:
		return hook("DeleteFrom", r.site(Other, e), r.value(first)) + ".Clear()"
	case (name == "append" || name == "copy" || name == "clear") && isSlice:
		return r.writeSlice(e, name)
	}
	return r.splice(e, r.node)
}

func (r *rewriter) writeSlice(e *ast.CallExpr, name string) string {
	var head string
	if first := e.Args[0]; name == "append" && r.isMemory(first) && r.isPure(first) && r.maySynchronize(e) {
		head = hook("SliceAt", r.site(Other, first), "&"+r.place(first))
	} else {
		head = hook("Slice", r.site(Other, e), r.value(first))
	}
	head += "." + strings.ToUpper(name[:1]) + name[1:] + "("
	if len(e.Args) == 1 {
		return head + ")"
	}
	return head + r.spliceRange(e.Args[1].Pos(), e.End(), nodes(e.Args[1:]), func(n ast.Node) string {
		argument := n.(ast.Expr)
		_, isSlice := r.core(argument).(*types.Slice)
		switch {
		case name == "append" && !e.Ellipsis.IsValid() || r.info.Types[argument].IsNil():
			return r.value(argument)
		case !isSlice:
			return hook("BytesOf", r.value(argument))
		case name == "append":
			return r.readWhole(argument)
		}
		return r.value(argument)
	})
}
