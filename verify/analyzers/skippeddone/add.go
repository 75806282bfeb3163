package skippeddone

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

const leavesAfterAdd = "this path leaves after %s.Add (%s) without starting the goroutine that calls Done, so Wait blocks for ever; call Add just before the go statement"

// checkStarter looks for a way from Add(1) that starts no goroutine, where another way does.
func (c checker) checkStarter(count program.Call) {
	group := count.Args[0]
	settles := c.settles(group)
	start := program.First(program.After(count.Instr, nil), func(next ssa.Instruction) bool {
		_, isStart := next.(*ssa.Go)
		return isStart && settles(next) && program.Precedes(count.Instr, next)
	})
	if c.Place(count.Args[1]).Path != "=1" || start == nil || program.Any(program.Always(count.Instr), func(before ssa.Instruction) bool {
		_, isDeferred := before.(*ssa.Defer)
		return isDeferred && settles(before)
	}) {
		return
	}
	for next := range program.After(count.Instr, settles) {
		pos := token.NoPos
		if loop := c.Loop(count.Instr.Pos()); next == count.Instr && loop != nil {
			if jump := c.continueBetween(next.Pos(), start.Pos(), loop); jump != nil {
				pos = jump.Pos()
			}
		} else if program.IsReturn(next) && next.Pos() < start.Pos() && c.isAwaitedAfter(next, group) {
			pos = next.Pos()
		}
		if pos.IsValid() {
			c.findings.Reportf(pos, leavesAfterAdd, c.Subject(count, "WaitGroup"), c.findings.Place(count.Instr.Pos()))
		}
	}
}

// isAwaitedAfter is false for a group that ends with its function, or with the failed constructor of its object.
func (c checker) isAwaitedAfter(exit ssa.Instruction, group ssa.Value) bool {
	root := c.Place(group).Root
	if _, isVariable := root.(*ssa.Alloc); !isVariable && !c.IsMade(root) || root.Parent() != exit.Parent() {
		return true
	}
	return program.Any(program.Always(exit), func(before ssa.Instruction) bool {
		_, isDeferred := before.(*ssa.Defer)
		return isDeferred && c.Call(before).Is(wait)
	})
}

// checkBatch looks at Add(len(items)) before a loop over the items that starts a goroutine for each.
func (c checker) checkBatch(count program.Call) {
	length, _ := c.Resolve(count.Args[1]).(*ssa.Call)
	if length == nil || !c.Call(length).IsBuiltin("len") {
		return
	}
	settles := c.settles(count.Args[0])
	start := program.First(program.After(count.Instr, nil), func(next ssa.Instruction) bool {
		_, isStart := next.(*ssa.Go)
		return isStart && settles(next)
	})
	if start == nil {
		return
	}
	loop, ok := c.Loop(start.Pos()).(*ast.RangeStmt)
	if !ok || loop.Pos() < count.Instr.Pos() || types.ExprString(c.CallSyntax(length).Args[0]) != types.ExprString(loop.X) {
		return
	}
	if program.Any(program.Instructions(start.Parent()), func(other ssa.Instruction) bool {
		return loop.Pos() < other.Pos() && other.Pos() < start.Pos() && settles(other)
	}) {
		return
	}
	if jump := c.continueBetween(loop.Pos(), start.Pos(), loop); jump != nil {
		c.findings.Reportf(jump.Pos(), leavesAfterAdd, c.Subject(count, "WaitGroup"), c.findings.Place(count.Instr.Pos()))
	}
}

// checkSection looks at a function that counts itself as running, and calls Done before its last return.
func (c checker) checkSection(count program.Call) {
	group := count.Args[0]
	settles := c.settles(group)
	var ends []ssa.Instruction
	for instr := range program.Instructions(count.Instr.Parent()) {
		if settles(instr) {
			ends = append(ends, instr)
		}
	}
	if len(ends) != 1 || c.Place(count.Args[1]).Path != "=1" || !c.Call(ends[0]).Is(done) || !program.Precedes(count.Instr, ends[0]) {
		return
	}
	// Another function may be meant to end the count, unless it is a goroutine's or has an Add of its own.
	if program.Any(c.Instructions(), func(other ssa.Instruction) bool {
		call, f := c.Call(other), other.Parent()
		if !call.Is(done) || len(call.Args) == 0 || !c.isSameField(call.Args[0], group) {
			return false
		}
		isStarted := slices.ContainsFunc(c.Uses(f), func(use program.Use) bool { return use.Started })
		return !isStarted && !program.Any(program.Always(other), func(before ssa.Instruction) bool { return c.Call(before).Is(add) })
	}) {
		return
	}
	for next := range program.After(count.Instr, settles) {
		if program.IsReturn(next) && next.Pos().IsValid() && next.Pos() < ends[0].Pos() && c.isAwaitedAfter(next, group) {
			c.report(next.Pos(), true, c.Call(ends[0]))
		}
	}
}
