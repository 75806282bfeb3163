package skippeddone

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "skippeddone",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{program.Analyzer},
	Run:      run,
})

type checker struct {
	*program.Package
	findings *report.Reporter
}

func run(pass *analysis.Pass) (any, error) {
	if !program.Mentions(pass, func(fn *types.Func) bool { return fn.Name() == "Done" && fn.FullName() == done }) {
		return nil, nil
	}
	c := checker{program.Of(pass), report.New(pass)}
	for instr := range c.Instructions() {
		switch call := c.Call(instr); {
		case call.Is(done) && program.InLoop(instr):
			c.checkWorker(call)
		case call.Is(done):
			c.checkGoroutine(call)
		case call.Is(add) && call.Runs():
			c.checkStarter(call)
			c.checkBatch(call)
			c.checkSection(call)
		}
	}
	return nil, nil
}

const (
	add  = "(*sync.WaitGroup).Add"
	done = "(*sync.WaitGroup).Done"
	wait = "(*sync.WaitGroup).Wait"
)

// checkGoroutine looks at a function that was counted before it was started.
func (c checker) checkGoroutine(release program.Call) {
	f, group := release.Instr.Parent(), release.Args[0]
	if !slices.ContainsFunc(c.Uses(f), func(use program.Use) bool { return use.Started && c.isCounted(use, f, group) }) || c.isOptional(release.Instr, group) {
		return
	}
	for instr := range program.From(f.Blocks[0], c.settles(group)) {
		if program.IsReturn(instr) && !c.isAfterFailure(instr) && !c.isAfterLastTick(instr) {
			c.report(cmp.Or(instr.Pos(), c.Pos(release.Instr)), instr.Pos().IsValid(), release)
		}
	}
}

func (c checker) report(pos token.Pos, isExit bool, release program.Call) {
	way := "some path skips this call"
	if isExit {
		way = fmt.Sprintf("this path skips the call (%s)", c.findings.Place(release.Instr.Pos()))
	}
	c.findings.Reportf(pos, "%s of %s.Done, so Wait blocks for ever; defer Done as soon as the work is counted, or use WaitGroup.Go", way, c.Subject(release, "WaitGroup"))
}

// isCounted reports whether the starter of a goroutine has added to the group.
func (c checker) isCounted(start program.Use, f *ssa.Function, group ssa.Value) bool {
	place := c.InCaller(f, c.Place(group), start)
	return program.Any(program.Always(start.At), func(before ssa.Instruction) bool {
		call := c.Call(before)
		return call.Is(add) && (c.Place(call.Args[0]) == place || c.isSameField(call.Args[0], group))
	})
}

func (c checker) isSameField(a, b ssa.Value) bool {
	first, _ := c.Holder(a)
	second, _ := c.Holder(b)
	return first == second && first.Object != nil
}

// isOptional reports whether a flag, or a test of the group itself, decides that Done is due.
func (c checker) isOptional(release ssa.Instruction, group ssa.Value) bool {
	for guard := range program.Guards(release) {
		tested := c.Resolve(guard.Condition)
		if comparison, ok := tested.(*ssa.BinOp); ok {
			tested = c.Resolve(comparison.X)
		}
		_, isParameter := tested.(*ssa.Parameter)
		if c.Place(tested) == c.Place(group) || annotated.IsBoolean(tested.Type()) && (isParameter || tested.Parent() != release.Parent()) {
			return true
		}
	}
	return false
}

// settles returns the barrier of what calls Done on a group, or may pass that duty on.
func (c checker) settles(group ssa.Value) program.Barrier {
	return func(instr ssa.Instruction) bool {
		if call := c.Call(instr); call.Is(add, wait) {
			return call.Is(add) && strings.HasPrefix(c.Place(call.Args[1]).Path, "=-")
		}
		var buffer [8]*ssa.Value
		switch instr.(type) {
		case ssa.CallInstruction, *ssa.MakeClosure, *ssa.Send, *ssa.Store:
			return slices.ContainsFunc(instr.Operands(buffer[:0]), func(operand *ssa.Value) bool {
				return *operand != nil && (c.Place(*operand) == c.Place(group) || c.mayCallDone(c.Callee(*operand).Body, group, 3))
			})
		}
		return false
	}
}

func (c checker) mayCallDone(f *ssa.Function, group ssa.Value, depth int) bool {
	return f != nil && depth > 0 && program.Any(program.Instructions(f), func(instr ssa.Instruction) bool {
		call := c.Call(instr)
		if closure, ok := instr.(*ssa.MakeClosure); ok {
			call = c.Callee(closure)
		}
		if call.Is(done) && len(call.Args) > 0 {
			return c.Place(call.Args[0]) == c.Place(group) || c.isSameField(call.Args[0], group)
		}
		return c.mayCallDone(call.Body, group, depth-1)
	})
}

// isAfterFailure reports whether a test has already failed on the way to instr.
func (c checker) isAfterFailure(instr ssa.Instruction) bool {
	return slices.ContainsFunc(instr.Block().Instrs, func(before ssa.Instruction) bool {
		fn := c.Call(before).Func
		return fn != nil && fn.Pkg() != nil && fn.Pkg().Path() == "testing" && (strings.HasPrefix(fn.Name(), "Fatal") || fn.Name() == "FailNow")
	})
}

// isAfterLastTick reports whether instr follows a range over a ticker's channel, which is never closed.
func (c checker) isAfterLastTick(instr ssa.Instruction) bool {
	for guard := range program.Guards(instr) {
		isOpen, _ := guard.Condition.(*ssa.Extract)
		if isOpen == nil || guard.Truth {
			continue
		}
		if receive, ok := isOpen.Tuple.(*ssa.UnOp); ok && receive.Op == token.ARROW && receive.X.Type().String() == "<-chan time.Time" {
			return true
		}
	}
	return false
}

// checkWorker looks at a loop that calls Done for each thing that it receives.
func (c checker) checkWorker(release program.Call) {
	loop, ok := c.Loop(release.Instr.Pos()).(*ast.RangeStmt)
	if !ok || !slices.ContainsFunc(loop.Body.List, func(s ast.Stmt) bool { return s.Pos() == c.Pos(release.Instr) }) {
		return
	}
	receive := program.First(program.Always(release.Instr), func(before ssa.Instruction) bool {
		op, ok := before.(*ssa.UnOp)
		return ok && op.Op == token.ARROW && op.Pos() == loop.For
	})
	if receive != nil && program.Reaches(receive, receive, c.settles(release.Args[0])) {
		if jump := c.continueBetween(loop.Pos(), release.Instr.Pos(), loop); jump != nil {
			c.report(jump.Pos(), true, release)
		}
	}
}

// continueBetween returns the first continue of a loop in a range of the source. SSA form keeps no trace of one.
func (c checker) continueBetween(from, to token.Pos, loop ast.Stmt) *ast.BranchStmt {
	for n := range ast.Preorder(loop) {
		if jump, ok := n.(*ast.BranchStmt); ok && jump.Tok == token.CONTINUE && from < jump.Pos() && jump.Pos() < to && c.Loop(jump.Pos()) == loop {
			return jump
		}
	}
	return nil
}
