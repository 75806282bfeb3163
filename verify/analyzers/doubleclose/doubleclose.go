package doubleclose

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/channels"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
	"github.com/concgen/concgen/verify/analyzers/internal/writers"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "doubleclose",
	Doc:      report.Doc(docFile),
	Requires: writers.Requires,
	Run:      run,
})

type checker struct {
	writers.Judge
	findings *report.Reporter
}

func run(pass *analysis.Pass) (any, error) {
	if !program.Has(pass, isClose) {
		return nil, nil
	}
	c := checker{writers.New(pass), report.New(pass)}
	var closes []channels.Op
	for instr := range c.Instructions() {
		if ops := channels.Ops(instr); len(ops) == 1 && ops[0].Kind == channels.Close {
			closes = append(closes, ops[0])
		}
	}
	const remedy = "and the second close panics; close it in a sync.Once, or in one goroutine only"
	for _, op := range closes {
		if test := c.testOf(op); test != nil && c.mayRunTwice(op) {
			c.findings.Reportf(c.Pos(op.Instr), "two goroutines can both pass the test (%s) that this channel is still open, "+remedy, c.findings.Place(c.Pos(test)))
		} else if start := c.rivalOf(op, closes); start != nil {
			c.findings.Reportf(c.Pos(op.Instr), "another goroutine (started at %s) closes this channel too, "+remedy, c.findings.Place(start.Pos()))
		}
	}
	return nil, nil
}

func isClose(n ast.Node) bool {
	name, ok := n.(*ast.Ident)
	return ok && name.Name == "close"
}

// testOf returns the step that looks whether the channel is closed already, and claims nothing.
func (c checker) testOf(closing channels.Op) ssa.Instruction {
	channel := c.Place(closing.Channel)
	for guard := range program.Guards(closing.Instr) {
		for source := range c.Sources(guard.Condition) {
			instr, ok := source.(ssa.Instruction)
			if ok && (c.polls(instr, channel, 1) || c.readsFlag(instr, closing.Instr) || c.readsFlagApart(instr, closing.Instr)) {
				return instr
			}
		}
	}
	return nil
}

// polls reports whether instr is, or calls, a select with a default that receives from the channel.
func (c checker) polls(instr ssa.Instruction, channel program.Place, depth int) bool {
	if call := c.Call(instr); call.Body != nil && depth > 0 {
		return program.Any(program.Instructions(call.Body), func(inner ssa.Instruction) bool {
			return slices.ContainsFunc(channels.Ops(inner), func(op channels.Op) bool {
				return isPoll(op) && c.InCaller(call.Body, c.Place(op.Channel), program.Use{Call: call}) == channel
			})
		})
	}
	return slices.ContainsFunc(channels.Ops(instr), func(op channels.Op) bool { return isPoll(op) && c.Place(op.Channel) == channel })
}

func isPoll(op channels.Op) bool {
	return op.Kind == channels.Receive && op.Select != nil && !op.Select.Blocking
}

// readsFlag reports whether instr reads a flag that is set beside the close, in a step of its own.
func (c checker) readsFlag(instr, closing ssa.Instruction) bool {
	flag, _ := instr.(ssa.Value)
	step := atomics.StepOf(c.Package, instr)
	switch {
	case step.Kind == primitive.Load:
		flag = step.Address
	case flag != nil && annotated.IsBoolean(flag.Type()) && !c.Locks.MayExclude(instr):
		flag = program.Loaded(flag)
	default:
		return false
	}
	return flag != nil && slices.ContainsFunc(closing.Block().Instrs, func(other ssa.Instruction) bool {
		if store, ok := other.(*ssa.Store); ok {
			return c.Place(store.Addr) == c.Place(flag)
		}
		step := atomics.StepOf(c.Package, other)
		return step.Kind == primitive.Store && c.Place(step.Address) == c.Place(flag)
	})
}

// readsFlagApart reports whether instr reads a flag in one critical section, and another sets it
// beside the close without looking again.
func (c checker) readsFlagApart(instr, closing ssa.Instruction) bool {
	read := instr
	if getter := c.Call(instr).Body; getter != nil && len(getter.Blocks) <= 2 {
		if exit, ok := program.First(program.From(getter.Blocks[0], nil), program.IsReturn).(*ssa.Return); ok && len(exit.Results) == 1 {
			read, _ = program.Returned(exit, 0).(ssa.Instruction)
		}
	}
	load, ok := read.(*ssa.UnOp)
	if !ok || program.Loaded(load) == nil || !annotated.IsBoolean(load.Type()) || len(c.Locks.At(load).Always) == 0 {
		return false
	}
	flag, section := c.Variable(load.X), c.Locks.At(load).Always[0].Since
	return flag.Object != nil && slices.ContainsFunc(closing.Block().Instrs, func(other ssa.Instruction) bool {
		set, ok := other.(*ssa.Store)
		held := c.Locks.At(other).Always
		if !ok || c.Variable(set.Addr) != flag || len(held) != 1 || held[0].Since == section {
			return false
		}
		return held[0].Since.Block() == closing.Block() && !c.Locks.MayHold(held[0].Since)
	})
}

func (c checker) mayRunTwice(closing channels.Op) bool {
	f := closing.Instr.Parent()
	if c.IsTest(f) && !c.RunsMany(f) || c.isElected(closing.Instr) {
		return false
	}
	// Of goroutines that each have a channel of their own, nothing follows from there being many.
	channel := c.Place(closing.Channel)
	if _, isMade := channel.Root.(*ssa.MakeChan); isMade {
		return slices.ContainsFunc(c.Uses(f), func(use program.Use) bool { return use.Started && c.StartsMany(use.At, channel) }) && !c.Locks.MayExclude(closing.Instr) ||
			len(c.Uses(f)) > 1 && c.RunsMany(f) && c.MayRace(closing.Instr, closing.Channel)
	}
	return c.MayRace(closing.Instr, closing.Channel)
}

// isElected reports whether instr depends on the result of an atomic step that only one goroutine can get.
func (c checker) isElected(instr ssa.Instruction) bool {
	for guard := range program.Guards(instr) {
		for source := range c.Sources(guard.Condition) {
			if call, ok := source.(*ssa.Call); ok && atomics.StepOf(c.Package, call).Kind&primitive.Write != 0 {
				return true
			}
		}
	}
	return false
}

// rivalOf returns the start of a second goroutine that closes the same channel, with nothing to choose between them.
func (c checker) rivalOf(closing channels.Op, all []channels.Op) ssa.Instruction {
	start, channel := c.startOf(closing)
	if start == nil {
		return nil
	}
	if c.StartsMany(start, channel) && !program.Any(program.Instructions(start.Parent()), func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		return ok && channel.Within(c.Place(store.Addr).Then("*")) && program.InLoop(store)
	}) {
		return start
	}
	for _, other := range all {
		if second, same := c.startOf(other); second != nil && second != start && same == channel && program.Precedes(second, start) && program.Reaches(second, start, c.Waits) {
			return second
		}
	}
	return nil
}

// startOf returns the one start of the goroutine that makes a close, and the channel as its starter knows it.
// It returns nil if the close depends on anything but a failure, since that may elect one goroutine.
func (c checker) startOf(closing channels.Op) (start ssa.Instruction, channel program.Place) {
	f := closing.Instr.Parent()
	uses := c.Uses(f)
	if len(uses) != 1 || !uses[0].Started {
		return nil, program.Place{}
	}
	for guard := range program.Guards(closing.Instr) {
		if !c.isFailure(guard) && !isEndOfLoop(guard, closing.Instr) {
			return nil, program.Place{}
		}
	}
	for guard := range program.Guards(uses[0].At) {
		if test, ok := guard.Condition.(ssa.Instruction); ok && program.InLoop(test) && c.Loop(test.Pos()) != nil && !isLoopTest(c.Loop(test.Pos()), test) {
			return nil, program.Place{}
		}
	}
	if channel = c.InCaller(f, c.Place(closing.Channel), uses[0]); channel == (program.Place{}) || len(closing.Instr.Block().Preds) > 1 && !c.isSure(closing.Instr) {
		return nil, program.Place{}
	}
	return uses[0].At, channel
}

func (c checker) isFailure(guard program.Guard) bool {
	test, ok := guard.Condition.(*ssa.BinOp)
	return ok && test.X.Type() == types.Universe.Lookup("error").Type() && c.Place(test.Y).IsConstant() && guard.Truth == (test.Op == token.NEQ)
}

func isEndOfLoop(guard program.Guard, after ssa.Instruction) bool {
	test, ok := guard.Condition.(ssa.Instruction)
	return ok && program.InLoop(test) && strings.HasSuffix(after.Block().Comment, ".done")
}

func isLoopTest(loop ast.Stmt, test ssa.Instruction) bool {
	counted, ok := loop.(*ast.ForStmt)
	return ok && test.Pos() < counted.Body.Pos() || !ok && test.Pos() < loop.(*ast.RangeStmt).Body.Pos()
}

// isSure reports whether every return of its function comes after instr.
func (c checker) isSure(instr ssa.Instruction) bool {
	return !program.Any(program.From(instr.Parent().Blocks[0], func(other ssa.Instruction) bool { return other == instr }), program.IsReturn)
}
