package instrument

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"github.com/concgen/concgen/internal/annotation"
)

// value rewrites an expression that is evaluated.
func (r *rewriter) value(e ast.Expr) string {
	if selector, ok := e.(*ast.SelectorExpr); ok {
		if text := r.librarySelector(selector); text != "" {
			return text
		}
	}
	if known := r.info.Types[e]; known.IsType() || known.Value != nil || known.IsBuiltin() {
		return r.text(e)
	}
	if r.region == nil {
		return r.ordered([]ast.Expr{e}, func() string { return r.value(e) })
	}
	if _, isParenthesized := e.(*ast.ParenExpr); isParenthesized {
		return r.splice(e, r.node)
	} else if text, ok := r.inRegion(e); ok {
		return text
	} else if r.isMemory(e) {
		return r.read(e, r.place(e))
	}
	switch e := e.(type) {
	case *ast.Ident:
		if function, ok := r.info.Uses[e].(*types.Func); ok {
			return r.functionValue(e, function)
		}
	case *ast.SelectorExpr:
		return r.selector(e, e)
	case *ast.IndexExpr:
		if r.isMapElement(e) && r.function != nil {
			return hook("ReadMap", r.site(Other, e), r.value(e.X)) + "[" + r.value(e.Index) + "]"
		}
	case *ast.SliceExpr:
		if _, isArray := r.core(e.X).(*types.Array); isArray {
			return r.splice(e, r.except(e.X, r.place))
		}
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return "&" + r.place(e.X)
		} else if e.Op == token.ARROW {
			return r.ordered([]ast.Expr{e.X}, func() string { return r.receiver(e) }) + ".Wait()" + r.received(r.info.TypeOf(e))
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			return r.splice(e, r.alone)
		}
	case *ast.CompositeLit:
		return r.compositeLiteral(e)
	case *ast.FuncLit:
		return r.text(e.Type) + " " + r.body(e.Type, e.Body, "")
	case *ast.CallExpr:
		return r.line(e.Pos()) + r.call(e)
	}
	return r.splice(e, r.node)
}

// alone rewrites an expression that is evaluated in full before anything after it.
func (r *rewriter) alone(n ast.Node) string {
	return r.ordered([]ast.Expr{n.(ast.Expr)}, func() string { return r.node(n) })
}

func (r *rewriter) compositeLiteral(e *ast.CompositeLit) string {
	_, isMap := r.core(e).(*types.Map)
	return r.splice(e, func(n ast.Node) string {
		if n == ast.Node(e.Type) {
			return r.text(n)
		} else if pair, ok := n.(*ast.KeyValueExpr); ok && isMap && (r.function != nil || !r.pkg.isLibrary) {
			return r.splice(pair, r.except(pair.Key, r.key))
		}
		return r.node(n)
	})
}

// except rewrites one child in a special way, and the others as usual.
func (r *rewriter) except(special ast.Expr, rewrite func(ast.Expr) string) func(ast.Node) string {
	return func(n ast.Node) string {
		if n == ast.Node(special) {
			return rewrite(special)
		}
		return r.node(n)
	}
}

func (r *rewriter) read(n ast.Node, place string) string {
	return "(*" + hook("Read", r.site(Other, n), "&"+place) + ")"
}

func (r *rewriter) receiver(e *ast.UnaryExpr) string {
	return hook("Receiver", r.site(Step, e), r.value(e.X))
}

// received returns what takes the results of a receive, which have type t.
func (r *rewriter) received(t types.Type) string {
	results, commaOK := t.(*types.Tuple)
	switch {
	case !commaOK:
		return ".Value()"
	case isBasic(results.At(1).Type(), types.Bool):
		return ".Both()"
	}
	return ".Entry()[0]"
}

// place rewrites an expression that is located but not read.
func (r *rewriter) place(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.ParenExpr:
		return "(" + r.place(e.X) + ")"
	case *ast.StarExpr:
		return "(*" + r.value(e.X) + ")"
	case *ast.SelectorExpr:
		if s := r.info.Selections[e]; s == nil {
			return r.text(e)
		} else if s.Kind() == types.FieldVal {
			return r.owner(e, s).text + r.selected(e)
		}
	case *ast.IndexExpr:
		switch r.core(e.X).(type) {
		case *types.Array:
			return r.splice(e, r.except(e.X, r.place))
		case *types.Slice, *types.Pointer:
			return r.splice(e, r.node)
		}
	}
	return r.value(e)
}

// An operand is the value that a field or method is selected from. If it is a
// pointer or an interface, it has been read. Otherwise it is only located.
type operand struct {
	text     string
	typ      types.Type
	inMemory bool
	// hidden reports that text stops short, at a field that cannot be named here.
	hidden bool
}

func isReference(t types.Type) bool { return isPointer(t) || types.IsInterface(t) }

// owner spells out the embedded fields that a selector passes through.
func (r *rewriter) owner(e *ast.SelectorExpr, s *types.Selection) operand {
	o := operand{typ: r.info.TypeOf(e.X), inMemory: r.isMemory(e.X)}
	if isReference(o.typ) {
		o.text = r.value(e.X)
	} else {
		o.text = r.place(e.X)
	}
	for _, index := range s.Index()[:len(s.Index())-1] {
		if pointer, ok := o.typ.Underlying().(*types.Pointer); ok {
			o.typ, o.inMemory = pointer.Elem(), true
		}
		field := o.typ.Underlying().(*types.Struct).Field(index)
		o.typ, o.hidden = field.Type(), !field.Exported() && field.Pkg().Path() != r.pkg.Path
		if o.hidden {
			continue
		}
		o.text += "." + field.Name()
		if isReference(o.typ) && o.inMemory {
			o.text = r.read(e, o.text)
		}
	}
	return o
}

func (o operand) address() string {
	if isPointer(o.typ) {
		return o.text
	}
	return "&" + o.text
}

// selector rewrites a selector that is no shared variable. whole is the call
// that it is part of, or else the selector itself.
func (r *rewriter) selector(e *ast.SelectorExpr, whole ast.Expr) string {
	s := r.info.Selections[e]
	function, isFunction := r.info.Uses[e.Sel].(*types.Func)
	switch {
	case !isFunction:
		return r.place(e)
	case s == nil:
		return r.functionValue(e, function)
	case s.Kind() == types.MethodExpr:
		return r.text(e)
	}
	return r.method(e, whole, function, r.owner(e, s)) + r.selected(e)
}

// selected returns the dot and the name, with any line break between them.
func (r *rewriter) selected(e *ast.SelectorExpr) string { return r.between(e.X.End(), e.End()) }

// method returns what to select a method from.
func (r *rewriter) method(e *ast.SelectorExpr, whole ast.Expr, method *types.Func, o operand) string {
	standIn := standInFor(method)
	switch {
	case o.hidden, r.function == nil && (r.pkg.isLibrary || standIn == ""):
		return o.text
	case isInterfaceMethod(method) && whole == ast.Expr(e):
		return o.text
	case isInterfaceMethod(method):
		return hook("Via", r.site(Other, whole), o.text, strconv.Quote(method.Name()))
	case standIn != "" && !r.pkg.isLibrary:
		return hook(standIn, r.site(Step, whole), o.address()) + r.tagged(e.X)
	case r.pkg.isLibrary && typeName(method) == "sync.Once" && r.isInGlobal(e.X):
		return "(" + hookName + "NativeOnce{Once: " + o.address() + "})"
	case typeName(method) == "runtime.Frames":
		return hook("Opaque", o.address())
	case hasPointerReceiver(method):
		return o.text
	case isPointer(o.typ):
		return "(*" + hook("Read", r.site(Other, e), o.text) + ")"
	case o.inMemory:
		return r.read(e, o.text)
	}
	return o.text
}

// tagged has traces decode a word that is annotated as tagged.
func (r *rewriter) tagged(word ast.Expr) string {
	selector, ok := ast.Unparen(word).(*ast.SelectorExpr)
	if !ok || r.info.Uses[selector.Sel] == nil {
		return ""
	}
	for target := range r.pkg.annotations {
		declared := r.info.Uses[selector.Sel].Pos()
		if a, ok := r.pkg.annotation(target, annotation.Tagged); ok && target.Pos() <= declared && declared < target.End() {
			return ".Tagged(" + strconv.Itoa(a.Number) + ")"
		}
	}
	return ""
}

// isInGlobal reports whether e is a package's variable, or a part of one.
func (r *rewriter) isInGlobal(e ast.Expr) bool {
	v := r.rootVariable(e)
	return v != nil && isGlobal(v) && !isPointer(v.Type())
}
