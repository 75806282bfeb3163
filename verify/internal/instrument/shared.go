package instrument

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// findShared returns the local variables under root that another goroutine might
// reach while they change: those whose address is taken, and those that are both
// captured and assigned.
func (r *rewriter) findShared(root ast.Node) map[*types.Var]bool {
	shared, captured, assigned := map[*types.Var]bool{}, map[*types.Var]bool{}, map[*types.Var]bool{}
	ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			if v, ok := r.info.Uses[n].(*types.Var); ok && !v.IsField() {
				for _, outer := range stack {
					if _, isLiteral := outer.(*ast.FuncLit); isLiteral && v.Pos() < outer.Pos() {
						captured[v] = true
					}
				}
			}
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				shared[r.rootVariable(n.X)] = true
			}
		case *ast.SliceExpr:
			if _, isArray := r.core(n.X).(*types.Array); isArray {
				shared[r.rootVariable(n.X)] = true
			}
		case *ast.SelectorExpr:
			if s := r.info.Selections[n]; s != nil && s.Kind() == types.MethodVal && hasPointerReceiver(s.Obj().(*types.Func)) && !isPointer(r.info.TypeOf(n.X)) {
				shared[r.rootVariable(n.X)] = true
			}
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				assigned[r.rootVariable(target)] = true
			}
		case *ast.FuncType:
			for i := 0; n.Results != nil && i < len(n.Results.List); i++ {
				for _, name := range n.Results.List[i].Names {
					assigned[r.defined(name)] = true
				}
			}
		case *ast.IncDecStmt:
			assigned[r.rootVariable(n.X)] = true
		case *ast.RangeStmt:
			for _, target := range []ast.Expr{n.Key, n.Value} {
				assigned[r.rootVariable(target)], assigned[r.defined(target)] = true, true
			}
		}
		return true
	})
	for v := range captured {
		shared[v] = shared[v] || assigned[v]
	}
	return shared
}

// defined returns the variable that e declares, or nil.
func (r *rewriter) defined(e ast.Expr) *types.Var {
	id, _ := e.(*ast.Ident)
	v, _ := r.info.Defs[id].(*types.Var)
	return v
}

// rootVariable returns the variable that e is part of, or nil.
func (r *rewriter) rootVariable(e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, _ := r.info.Uses[e].(*types.Var)
		return v
	case *ast.SelectorExpr:
		if s := r.info.Selections[e]; s != nil && !s.Indirect() {
			return r.rootVariable(e.X)
		}
	case *ast.IndexExpr:
		if _, isArray := r.core(e.X).(*types.Array); isArray {
			return r.rootVariable(e.X)
		}
	}
	return nil
}

// isMemory reports whether e is a variable that goroutines might share.
func (r *rewriter) isMemory(e ast.Expr) bool {
	if r.function == nil {
		return false // a package's variables are set before any run, and often by the linker
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, ok := r.info.Uses[e].(*types.Var)
		return ok && (r.shared[v] || isGlobal(v))
	case *ast.StarExpr:
		return !r.info.Types[e].IsType()
	case *ast.SelectorExpr:
		s := r.info.Selections[e]
		if s == nil {
			return r.isMemory(e.Sel)
		}
		return s.Kind() == types.FieldVal && (s.Indirect() || r.isMemory(e.X)) && !r.isPrivate(r.info.TypeOf(e.X))
	case *ast.IndexExpr:
		switch r.core(e.X).(type) {
		case *types.Slice, *types.Pointer:
			return true
		case *types.Array:
			return r.isMemory(e.X)
		}
	}
	return false
}

func isGlobal(v *types.Var) bool { return v.Pkg() != nil && v.Parent() == v.Pkg().Scope() }

// isPrivate reports whether t is, or points to, one of the driver's own types.
func (r *rewriter) isPrivate(t types.Type) bool {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	alias, ok := t.(*types.Alias)
	return ok && r.file == r.Driver && slices.Contains(r.Private, alias.Obj().Name())
}

// core returns the underlying type of e. For a type parameter it is the one that
// all its types have, or nil.
func (r *rewriter) core(e ast.Expr) types.Type { return coreType(r.info.TypeOf(e)) }

func coreType(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	if _, isParam := types.Unalias(t).(*types.TypeParam); !isParam {
		return t.Underlying()
	}
	var core types.Type
	mixed := false
	var include func(types.Type)
	include = func(t types.Type) {
		switch u := t.Underlying().(type) {
		case *types.Interface:
			for embedded := range u.EmbeddedTypes() {
				include(embedded)
			}
		case *types.Union:
			for term := range u.Terms() {
				include(term.Type())
			}
		default:
			// Channels may differ in their directions.
			_, isChannel := u.(*types.Chan)
			_, wasChannel := core.(*types.Chan)
			mixed = mixed || core != nil && !(isChannel && wasChannel) && !types.Identical(core, u)
			core = u
		}
	}
	include(t)
	if mixed {
		return nil
	}
	return core
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

func hasPointerReceiver(method *types.Func) bool { return isPointer(method.Signature().Recv().Type()) }

func isBasic(t types.Type, kind types.BasicKind) bool {
	basic, ok := t.(*types.Basic)
	return ok && basic.Kind() == kind
}

func isString(t types.Type) bool { return isBasic(t, types.String) || isBasic(t, types.UntypedString) }

// maySynchronize reports whether evaluating n could take a step.
func (r *rewriter) maySynchronize(n ast.Node) bool {
	found := false
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			if r.info.Types[n].Value != nil {
				return false
			}
			found = found || r.callMaySynchronize(n)
		case *ast.UnaryExpr:
			found = found || n.Op == token.ARROW
		case *ast.SendStmt, *ast.SelectStmt:
			found = true
		}
		return !found
	})
	return found
}

// callMaySynchronize is maySynchronize for a call, leaving out its operands.
func (r *rewriter) callMaySynchronize(call *ast.CallExpr) bool {
	switch callee := typeutil.Callee(r.info, call).(type) {
	case *types.Builtin:
		if callee.Name() != "len" && callee.Name() != "close" {
			return false
		}
		_, onChannel := r.core(call.Args[0]).(*types.Chan)
		return onChannel
	case *types.Func:
		return callee.Pkg() == nil || callee.Pkg().Path() != "math/bits"
	}
	return !r.info.Types[call.Fun].IsType()
}
