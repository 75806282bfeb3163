package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Go orders the calls and receives in an expression, but not the reads of variables beside them. In
// "return s[i], a.CompareAndSwap(old, new)" the compiler may read s[i] first or last. A hook around
// the read would fix that order, and might change the result. So the read is left as it is written,
// and probes report it before the first call and after each. A race in any order is then found.
// The library is trusted to work in the compiler's order, and has only the later probes.

// A region is the operands of one call or statement. Each call among them has a region of its own.
type region struct {
	id int
	// isProbed reports that it has calls, and that each has one result to wrap.
	isProbed bool
	calls    int
	// reads are the probes. writes are those of an assignment's targets, which follow the last call.
	reads, writes []string
}

// mostProbes keeps a long literal from growing with the square of its length.
const mostProbes = 64

// ordered rewrites some operands as one region.
func (r *rewriter) ordered(operands []ast.Expr, rewrite func() string) string {
	outer := r.region
	defer func() { r.region = outer }()
	r.regions++
	g := &region{id: r.regions, isProbed: r.function != nil && r.canProbe(operands)}
	r.region = g
	text := rewrite()
	if !g.isProbed {
		return text
	} else if g.calls == 0 {
		return r.unordered(rewrite) // its calls have regions of their own
	}
	var replacements []string
	for call := range g.calls {
		before, after := hookName+"Probed{}", g.reads
		if call == 0 && len(g.reads) > 0 && !r.pkg.isLibrary {
			before = hook("Before", probe(g.reads))
		}
		if call == g.calls-1 {
			after = slices.Concat(after, g.writes)
		} else if call > 0 && g.calls*len(g.reads) > mostProbes {
			after = nil
		}
		open, shut := "", ""
		if len(after) > 0 {
			open, shut = hookName+"After("+before+", ", ", "+probe(after)+")"
		}
		replacements = append(replacements, g.mark(call, "("), open, g.mark(call, ")"), shut)
	}
	return strings.NewReplacer(replacements...).Replace(text)
}

func probe(accesses []string) string {
	return "func() { _ = " + strings.Join(accesses, "; _ = ") + " }"
}

// mark stands for what will go on one side of a call. Source never holds a NUL.
func (g *region) mark(call int, side string) string {
	return fmt.Sprintf("\x00%d.%d%s", g.id, call, side)
}

// isCall reports whether e is ordered with other calls, and may take a step.
func (r *rewriter) isCall(e ast.Node) bool {
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return (e.Op == token.LAND || e.Op == token.LOR) && r.maySynchronize(e)
	case *ast.UnaryExpr:
		return e.Op == token.ARROW
	case *ast.CallExpr:
		return r.info.Types[e].Value == nil && r.callMaySynchronize(e)
	}
	return false
}

func (r *rewriter) canProbe(operands []ast.Expr) bool {
	calls, areSingle := 0, true
	for _, operand := range operands {
		ast.Inspect(operand, func(n ast.Node) bool {
			if e, ok := n.(ast.Expr); ok && r.info.Types[e].Value != nil {
				return false
			} else if _, isLiteral := n.(*ast.FuncLit); isLiteral || !r.isCall(n) {
				return !isLiteral
			}
			calls, areSingle = calls+1, areSingle && r.keepsType(n.(ast.Expr))
			return false
		})
	}
	return calls > 0 && areSingle
}

// keepsType reports whether e can be passed through a generic function unchanged.
func (r *rewriter) keepsType(e ast.Expr) bool {
	t := r.info.TypeOf(e)
	if _, isLogical := e.(*ast.BinaryExpr); isLogical {
		return isBasic(t, types.Bool) || isBasic(t, types.UntypedBool)
	}
	_, isTuple := t.(*types.Tuple)
	return t != nil && !isTuple
}

// inRegion rewrites an operand of a probed region, if it is a call or a read that floats beside them.
func (r *rewriter) inRegion(e ast.Expr) (text string, ok bool) {
	g := r.region
	switch {
	case !g.isProbed:
		return "", false
	case r.isCall(e):
		text = r.unordered(func() string { return r.value(e) })
		g.calls++
		return g.mark(g.calls-1, "(") + text + g.mark(g.calls-1, ")") + r.line(e.End()), true
	case (r.isMemory(e) || r.isMapElement(e)) && r.isPure(e):
		g.reads = append(g.reads, r.unordered(func() string { return r.value(e) }))
		return r.text(e), true
	}
	return "", false
}

// unordered rewrites with each access reported where it stands.
func (r *rewriter) unordered(rewrite func() string) string { return r.ordered(nil, rewrite) }

// isPure reports whether evaluating e again would do no more than read.
func (r *rewriter) isPure(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		switch n := n.(type) {
		case *ast.FuncLit, *ast.CompositeLit:
			return false
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return false
			}
		case *ast.CallExpr:
			if r.info.Types[n].Value != nil {
				continue
			}
			name, _ := ast.Unparen(n.Fun).(*ast.Ident)
			isMeasure := r.info.Types[n.Fun].IsBuiltin() && name != nil && slices.Contains([]string{"len", "cap", "min", "max"}, name.Name)
			if !isMeasure && !r.info.Types[n.Fun].IsType() || r.callMaySynchronize(n) || r.isAddressAsNumber(n) {
				return false
			}
		}
	}
	return true
}
