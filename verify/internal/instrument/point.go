package instrument

import (
	"fmt"
	"go/ast"

	"github.com/concgen/concgen/internal/annotation"
)

// A point is the code that reports a statement's annotations, just after the
// statement has had its effect.
type point struct {
	report string
	// asksSwapped reports that a condition refers to the statement's compare-and-swap.
	asksSwapped bool
	// placed reports that the code has gone inside the statement.
	placed bool
}

func (r *rewriter) pointAt(s ast.Stmt) (p point) {
	if !r.hasPoints {
		return p
	}
	for _, a := range r.pkg.annotations[s] {
		condition := "bool(" + a.Condition + ")"
		switch a.Condition {
		case "":
			condition = "true"
		case annotation.Swapped:
			condition, p.asksSwapped = sim("Swapped"), true
		case annotation.NotSwapped:
			condition, p.asksSwapped = sim("SwapFailed"), true
		}
		switch {
		case a.Verb == annotation.Bounded: // starving the call is what tests this
		case a.Verb == annotation.Announce:
			p.report += fmt.Sprintf("%sAnnounce(%s);", r.at(Other, s), a.Token)
		case a.Verb == annotation.Confirm:
			p.report += fmt.Sprintf("if %s { %sConfirm(%q) };", condition, r.at(Other, s), a.Outcome)
		case a.Tentative:
			p.report += fmt.Sprintf("%sTentative(%q, %s);", r.at(Point, s), a.Outcome, condition)
		case a.Token != "":
			p.report += fmt.Sprintf("if %s { %sPointFor(%q, %s) };", condition, r.at(Point, s), a.Outcome, a.Token)
		default:
			p.report += fmt.Sprintf("if %s { %sPoint(%q) };", condition, r.at(Point, s), a.Outcome)
		}
	}
	return p
}

// inCondition reports the point once the condition of an if or a for has been
// evaluated. isAlone says that no init statement comes before it.
func (p *point) inCondition(condition string, isAlone bool) string {
	if p.report == "" {
		return condition
	}
	p.placed = true
	var first string
	if p.asksSwapped && isAlone {
		first = sim("ForgetSwap") + ";"
	}
	return fmt.Sprintf("func() bool { %s __holds := bool(%s); %s return __holds }()", first, condition, p.report)
}

// inClauses returns what goes first in each clause of a switch or a select.
func (p *point) inClauses() string {
	p.placed = true
	return p.report
}

func (p *point) around(s ast.Stmt, out rewritten) rewritten {
	if p.asksSwapped {
		out.before = sim("ForgetSwap") + ";" + out.before
	}
	if p.report == "" || p.placed {
		return out
	}
	switch s.(type) {
	case *ast.ReturnStmt:
		// This runs after the results are evaluated, and before any earlier defer.
		out.before += "defer func() { " + p.report + " }();"
	case *ast.BranchStmt:
		out.before += p.report
	default:
		out.after += "; " + p.report
	}
	return out
}
