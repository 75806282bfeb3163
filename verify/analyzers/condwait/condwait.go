package condwait

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "condwait",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{guards.Analyzer},
	Run:      run,
})

type checker struct {
	*guards.Package
}

func run(pass *analysis.Pass) (any, error) {
	if !program.Mentions(pass, func(fn *types.Func) bool { return fn.Name() == "Wait" && fn.FullName() == "(*sync.Cond).Wait" }) {
		return nil, nil
	}
	c := checker{guards.Of(pass)}
	for instr := range c.Instructions() {
		if call := c.Call(instr); call.Runs() && call.Is("(*sync.Cond).Wait") && c.isFaulty(call) {
			pass.Report(analysis.Diagnostic{
				Pos:            c.Pos(instr),
				Message:        "the condition is not tested again after this Wait, though another goroutine can change it before Wait returns; wait in a for loop that tests it",
				SuggestedFixes: c.fix(instr),
			})
		}
	}
	return nil, nil
}

func (c checker) isFaulty(wait program.Call) bool {
	f := wait.Instr.Parent()
	awaited := c.awaited(wait.Instr)
	if len(awaited) == 0 {
		return c.isBare(wait.Instr)
	}
	if restartsLoop(wait.Instr) || c.isLatch(wait, awaited) {
		return false
	}
	if slices.ContainsFunc(awaited, func(part program.Variable) bool { return c.isConsumedUntested(part, wait) }) {
		return true
	}
	retests := func(instr ssa.Instruction) bool { return c.tests(instr, awaited...) || c.Call(instr).Body == f }
	changes := func(a guards.Access) bool { return c.changes(a, awaited...) }
	// A caller's loop may do the testing.
	mayReturn := program.InLoop(wait.Instr) || c.isCalledInLoop(f) || program.IsLoopBody(f)
	return program.Any(program.After(wait.Instr, retests), func(next ssa.Instruction) bool {
		if exit, ok := next.(*ssa.Return); ok {
			return !mayReturn && !slices.ContainsFunc(exit.Results, tellsCaller)
		}
		call := c.Call(next)
		return call.Runs() && c.Within(call.Body, 1, changes) && !c.testsFirst(call.Body, retests) || c.consumes(next, wait, awaited...)
	})
}

// isConsumedUntested reports whether one part of the condition is changed after the wait, though only
// other parts have been tested again.
func (c checker) isConsumedUntested(part program.Variable, wait program.Call) bool {
	retests := func(instr ssa.Instruction) bool { return c.tests(instr, part) }
	consumes := func(instr ssa.Instruction) bool { return c.consumes(instr, wait, part) }
	return !program.InLoop(wait.Instr) && program.Any(program.After(wait.Instr, retests), consumes)
}

// tests reports whether instr is a branch that depends on any of the variables.
func (c checker) tests(instr ssa.Instruction, variables ...program.Variable) bool {
	branch, ok := instr.(*ssa.If)
	return ok && slices.ContainsFunc(c.variablesIn(branch.Cond, 2), func(v program.Variable) bool { return slices.Contains(variables, v) })
}

func (c checker) changes(a guards.Access, variables ...program.Variable) bool {
	return a.Writes && slices.Contains(variables, c.Variable(a.Address))
}

// consumes reports whether instr changes any of the variables, other than to count the waiters.
func (c checker) consumes(instr ssa.Instruction, wait program.Call, variables ...program.Variable) bool {
	return slices.ContainsFunc(c.ByFunction[instr.Parent()], func(a guards.Access) bool {
		return a.Instruction == instr && c.changes(a, variables...) && !c.isCount(a, wait)
	})
}

// restartsLoop reports whether a loop starts again right after the wait, and so comes back to the test.
func restartsLoop(wait ssa.Instruction) bool {
	block := wait.Block()
	return len(block.Succs) == 1 && block.Succs[0].Dominates(block) && block.Instrs[len(block.Instrs)-2] == wait
}

// tellsCaller reports whether a function returns a boolean, with which its caller can decide to try again.
func tellsCaller(result ssa.Value) bool { return annotated.IsBoolean(result.Type()) }

func (c checker) testsFirst(f *ssa.Function, retests program.Barrier) bool {
	return retests(f.Blocks[0].Instrs[len(f.Blocks[0].Instrs)-1])
}

// isCount reports whether a write undoes one made just before the wait, as with a count of waiters.
func (c checker) isCount(write guards.Access, wait program.Call) bool {
	return slices.ContainsFunc(c.ByFunction[write.Parent()], func(a guards.Access) bool {
		return a.Writes && a.Location == write.Location && a.Block() == wait.Instr.Block() && program.Precedes(a.Instruction, wait.Instr)
	})
}

// awaited returns the variables whose values decide whether to wait.
func (c checker) awaited(wait ssa.Instruction) (variables []program.Variable) {
	for guard := range program.Guards(wait) {
		variables = append(variables, c.variablesIn(guard.Condition, 2)...)
	}
	for _, before := range wait.Block().Preds {
		if branch := program.Branch(before); branch != nil {
			variables = append(variables, c.variablesIn(branch.Cond, 2)...)
		}
	}
	return variables
}

// variablesIn returns those that a value is computed from, through calls to some depth.
func (c checker) variablesIn(v ssa.Value, depth int) (variables []program.Variable) {
	for source := range c.Sources(v) {
		if variable := c.Variable(source); variable != (program.Variable{}) {
			variables = append(variables, variable)
		}
		if call, ok := source.(*ssa.Call); ok {
			c.Within(c.Call(call).Body, depth, func(a guards.Access) bool {
				variables = append(variables, c.Variable(a.Address))
				return false
			})
		}
	}
	return variables
}

// isBare reports whether a function locks, waits and goes on with no test at all. If it starts or
// signals anything in between, that may be what it waits for, which cannot then be missed.
func (c checker) isBare(wait ssa.Instruction) bool {
	if program.InLoop(wait) || c.isCalledInLoop(wait.Parent()) || c.IsTest(wait.Parent()) || wait.Block().Index != 0 {
		return false
	}
	for before := range program.Always(wait) {
		call := c.Call(before)
		if _, isDeferred := before.(*ssa.Defer); call.Instr != nil && !isDeferred {
			return call.Func != nil && primitive.LockingOf(call.Func) == primitive.Lock
		}
	}
	return false
}

func (c checker) isCalledInLoop(f *ssa.Function) bool {
	uses := c.OwnUses(f)
	return len(uses) > 0 && !slices.ContainsFunc(uses, func(use program.Use) bool { return use.Started || !program.InLoop(use.At) })
}

// isLatch reports whether the wait is for a flag that is set for good, and only that is ever signalled.
func (c checker) isLatch(wait program.Call, awaited []program.Variable) bool {
	var setters []*ssa.Function
	for _, variable := range awaited {
		var values []program.Place
		for _, stored := range c.Stores(variable) {
			if store, ok := stored.At.(*ssa.Store); !ok || !c.IsNew(store.Addr, store) || variable.Local != nil && store.Parent() != variable.Local.Parent() {
				values, setters = append(values, c.Place(stored.Value)), append(setters, stored.At.Parent())
			}
		}
		if values = slices.Compact(values); len(values) > 1 || len(values) == 1 && !values[0].IsConstant() {
			return false
		}
	}
	cond, _ := c.Holder(wait.Args[0])
	return len(setters) > 0 && !program.Any(c.Instructions(), func(instr ssa.Instruction) bool {
		call := c.Call(instr)
		if !call.Is("(*sync.Cond).Signal", "(*sync.Cond).Broadcast") {
			return false
		}
		signalled, _ := c.Holder(call.Args[0])
		return signalled == cond && !slices.Contains(setters, instr.Parent())
	})
}

// fix turns an if into a for, if the wait is all that it does.
func (c checker) fix(wait ssa.Instruction) []analysis.SuggestedFix {
	path := c.Enclosing(wait.Pos())
	for i, n := range path {
		block, ok := n.(*ast.BlockStmt)
		if !ok {
			continue
		}
		test, ok := path[i+1].(*ast.IfStmt)
		if !ok || test.Init != nil || test.Else != nil || len(block.List) != 1 {
			return nil
		}
		// After an else, only an if can stand. A test of a local variable would never change.
		if _, isElse := path[i+2].(*ast.IfStmt); isElse || !c.isRecomputed(wait, test) {
			return nil
		}
		return []analysis.SuggestedFix{{Message: "Wait in a for loop", TextEdits: []analysis.TextEdit{{Pos: test.If, End: test.If + token.Pos(len("if")), NewText: []byte("for")}}}}
	}
	return nil
}

// isRecomputed reports whether the test itself makes every read and call that it depends on.
func (c checker) isRecomputed(wait ssa.Instruction, test *ast.IfStmt) bool {
	for _, before := range wait.Block().Preds {
		branch := program.Branch(before)
		if branch == nil {
			return false
		}
		for source := range c.Sources(branch.Cond) {
			_, isCall := source.(*ssa.Call)
			if (isCall || program.Loaded(source) != nil) && source.Pos().IsValid() && source.Pos() < test.Pos() {
				return false
			}
		}
	}
	return true
}
