package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// rewritten is a statement, and others that go around it. Those in before end in
// a semicolon, and those in after start with one.
type rewritten struct{ before, text, after string }

func (s rewritten) String() string { return s.before + s.text + s.after }

func (r *rewriter) statement(s ast.Stmt) rewritten {
	point := r.pointAt(s)
	var out rewritten
	switch s := s.(type) {
	case *ast.LabeledStmt:
		out = r.labeled(s)
	case *ast.IfStmt:
		out.text = r.splice(s, r.inHeader(s.Init, s.Cond, &point, s.Else))
	case *ast.ForStmt:
		out = r.forLoop(s, &point)
	case *ast.RangeStmt:
		out = r.rangeLoop(s)
	case *ast.SwitchStmt:
		out.text = r.switchStatement(s, s.Init, nil, s.Body, &point)
	case *ast.TypeSwitchStmt:
		out.text = r.switchStatement(s, s.Init, s.Assign, s.Body, &point)
	case *ast.SelectStmt:
		out.text = r.selectStatement(s, &point)
	case *ast.GoStmt:
		out.text = r.goStatement(s)
	case *ast.ReturnStmt:
		out.before, out.text = r.resultWrites(s), r.ordered(s.Results, func() string { return r.splice(s, r.node) })
	case *ast.AssignStmt:
		out.text, out.after = r.simple(s), r.redeclarations(s)
	default:
		out.text = r.simple(s)
	}
	out = point.around(s, out)
	out.before = r.line(s.Pos()) + out.before
	return out
}

// simple rewrites a statement as exactly one, as a header needs.
func (r *rewriter) simple(s ast.Stmt) string {
	switch s := s.(type) {
	case *ast.AssignStmt:
		return r.assignment(s)
	case *ast.IncDecStmt:
		return r.target(s.X, "") + s.Tok.String()
	case *ast.SendStmt:
		return r.ordered([]ast.Expr{s.Chan, s.Value}, func() string {
			return hook("Sender", r.site(Step, s), r.value(s.Chan)) + ".Send(" + r.value(s.Value) + ")"
		})
	case *ast.BranchStmt:
		if s.Tok == token.GOTO && r.info.Uses[s.Label].Pos() < s.Pos() {
			return "goto " + againLabel(s.Label)
		}
		return r.text(s)
	}
	return r.splice(s, r.node)
}

// inHeader rewrites the children of an if or a for.
func (r *rewriter) inHeader(init ast.Stmt, condition ast.Expr, point *point, otherwise ast.Stmt) func(ast.Node) string {
	return func(n ast.Node) string {
		switch n {
		case ast.Node(init):
			return r.simple(init)
		case ast.Node(condition):
			return point.inCondition(r.value(condition), init == nil)
		case ast.Node(otherwise):
			return "{" + r.statement(otherwise).String() + "}"
		}
		return r.node(n)
	}
}

func (r *rewriter) labeled(s *ast.LabeledStmt) rewritten {
	out := r.statement(s.Stmt)
	label := r.between(s.Pos(), s.Stmt.Pos())
	if !r.function.jumpedBack[s.Label.Name] {
		out.text = label + out.text
		return out
	}
	// The goto takes a label of its own, which leaves the old one to break and
	// continue. Nothing may be left unused, hence the jump that never happens.
	loop := r.function.declare("Loop")
	out.before = fmt.Sprintf("%s = %sLoop{}; %s: %s.Iterate(%s, %[2]sStateful); if %[2]sFalse { goto %[6]s }; %s",
		loop, hookName, againLabel(s.Label), loop, r.site(Other, s.Label), s.Label.Name, out.before)
	out.text = label + out.text
	return out
}

func againLabel(label *ast.Ident) string { return "__again_" + label.Name }

func (r *rewriter) switchStatement(s, init, guard ast.Stmt, body *ast.BlockStmt, point *point) string {
	entry := point.inClauses()
	return r.splice(s, func(n ast.Node) string {
		if n == ast.Node(init) || n == ast.Node(guard) {
			return r.simple(n.(ast.Stmt))
		} else if n != ast.Node(body) {
			return r.node(n)
		}
		hasDefault := false
		text := r.splice(body, func(n ast.Node) string {
			clause := n.(*ast.CaseClause)
			hasDefault = hasDefault || clause.List == nil
			return r.spliceRange(clause.Pos(), clause.Colon+1, nodes(clause.List), r.node) + entry + r.clauseBody(clause.Colon, clause.End(), clause.Body)
		})
		if entry != "" && !hasDefault {
			return "{ default: " + entry + text[1:]
		}
		return text
	})
}

func (r *rewriter) clauseBody(colon, end token.Pos, body []ast.Stmt) string {
	return r.spliceRange(colon+1, end, nodes(body), r.node)
}

func nodes[N ast.Node](list []N) []ast.Node {
	converted := make([]ast.Node, len(list))
	for i, n := range list {
		converted[i] = n
	}
	return converted
}

// selectStatement turns a select into a switch on the case that the engine picks.
func (r *rewriter) selectStatement(s *ast.SelectStmt, point *point) string {
	entry := point.inClauses()
	var names, values, cases []string
	hasDefault := false
	body := r.splice(s.Body, func(n ast.Node) string {
		clause := n.(*ast.CommClause)
		name := fmt.Sprintf("__case%d", len(names))
		head := fmt.Sprintf("case %d:", len(names))
		var receive ast.Expr
		switch operation := clause.Comm.(type) {
		case nil:
			head, hasDefault = "default:", true
		case *ast.SendStmt:
			names, cases = append(names, name), append(cases, name)
			values = append(values, hook("Sender", "0", r.value(operation.Chan))+".Case("+r.value(operation.Value)+")")
		case *ast.ExprStmt:
			receive = operation.X
		case *ast.AssignStmt:
			receive = operation.Rhs[0]
			head += r.bind(operation.Tok, operation.Lhs, name+r.received(r.info.TypeOf(receive)))
		}
		if receive != nil {
			names, cases = append(names, name), append(cases, name+".Case")
			values = append(values, hook("Receiver", "0", r.value(ast.Unparen(receive).(*ast.UnaryExpr).X)))
		}
		return head + entry + r.clauseBody(clause.Colon, clause.End(), clause.Body)
	})
	var init string
	if len(names) > 0 {
		init = strings.Join(names, ", ") + " := " + strings.Join(values, ", ") + "; "
	}
	if !hasDefault {
		body = "{ default: for {};" + body[1:] // so that it can end a function
	}
	arguments := append([]string{r.site(Step, s), hookName + map[bool]string{false: "False", true: "True"}[hasDefault]}, cases...)
	return fmt.Sprintf("switch %s%s %s", init, hook("Select", arguments...), body)
}

// isUntypedBool reports whether e is made of comparisons, and so takes its type from where it goes.
func (r *rewriter) isUntypedBool(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return e.Op == token.NOT && r.isUntypedBool(e.X)
	case *ast.BinaryExpr:
		isLogical := e.Op == token.LAND || e.Op == token.LOR
		return e.Op.Precedence() == token.EQL.Precedence() || isLogical && r.isUntypedBool(e.X) && r.isUntypedBool(e.Y)
	}
	return false
}

// goStatement evaluates the function and its arguments now, and calls it in a
// goroutine of the simulation.
func (r *rewriter) goStatement(s *ast.GoStmt) string {
	var setup strings.Builder
	count := 0
	keep := func(e ast.Expr) string {
		if known := r.info.Types[e]; known.Value != nil || known.IsNil() {
			return r.text(e)
		}
		results := 1
		if tuple, ok := r.info.TypeOf(e).(*types.Tuple); ok {
			results = tuple.Len()
		}
		var names []string
		for range results {
			names, count = append(names, fmt.Sprintf("__kept%d", count)), count+1
		}
		value := r.value(e)
		if basic, ok := r.info.TypeOf(e).(*types.Basic); ok && basic.Info()&types.IsInteger != 0 && !isIdent(e) {
			value = basic.Name() + "(" + value + ")" // 1<<n takes its type from where it goes
		}
		fmt.Fprintf(&setup, "%s := %s; ", strings.Join(names, ", "), value)
		if r.isUntypedBool(e) {
			return names[0] + " == " + hookName + "True" // so that it is still untyped
		}
		return strings.Join(names, ", ")
	}
	var function string
	switch callee := typeutil.Callee(r.info, s.Call).(type) {
	case *types.Builtin:
		if callee.Name() != "close" {
			return fmt.Sprintf("{ %sUnmodelled(%s, %q); %s }", hookName, r.site(Other, s), "go "+callee.Name(), r.text(s))
		}
		return hook("Go", r.site(Other, s), hook("Sender", r.site(Step, s), r.value(s.Call.Args[0]))+".Close")
	case *types.Func:
		if callee.Signature().TypeParams() != nil {
			function = r.value(s.Call.Fun) // it may need its arguments to be instantiated
		}
	}
	if function == "" {
		function = keep(s.Call.Fun)
	}
	var arguments []string
	for _, argument := range s.Call.Args {
		arguments = append(arguments, keep(argument))
	}
	spread := ""
	if s.Call.Ellipsis.IsValid() {
		spread = "..."
	}
	return fmt.Sprintf("{ %s%sGo(%s, func() { %s%s(%s%s) }) }", &setup, hookName, r.site(Other, s), r.line(s.Pos()), function, strings.Join(arguments, ", "), spread)
}
