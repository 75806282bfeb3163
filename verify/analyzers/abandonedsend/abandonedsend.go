package abandonedsend

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/channels"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "abandonedsend",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{program.Analyzer},
	Run:      run,
})

type checker struct {
	*program.Package
	findings *report.Reporter
}

// An exchange is a channel that goroutines send on, and one function receives from.
type exchange struct {
	made     *ssa.MakeChan
	sends    []send
	receives []channels.Op
	// since is the last start, or the call that returns the channel.
	since ssa.Instruction
}

// A send is one that blocks, and the start of its goroutine.
type send struct {
	channels.Op
	start ssa.Instruction
}

func run(pass *analysis.Pass) (any, error) {
	if !program.Has(pass, isSend) {
		return nil, nil
	}
	c := checker{program.Of(pass), report.New(pass)}
	for instr := range c.Instructions() {
		if made, ok := instr.(*ssa.MakeChan); ok && channels.IsUnbuffered(made) {
			for _, e := range c.exchanges(made) {
				c.check(pass, e)
			}
		}
	}
	return nil, nil
}

func isSend(n ast.Node) bool {
	_, ok := n.(*ast.SendStmt)
	return ok
}

// exchanges returns one for the function that makes a channel, or one for each call that it is returned to.
func (c checker) exchanges(made *ssa.MakeChan) (all []exchange) {
	f := made.Parent()
	flow := channels.Follow(c.Package, made)
	e := exchange{made: made}
	for _, op := range flow.Ops {
		if op.Kind == channels.Receive {
			e.receives = append(e.receives, op)
		} else if op.Kind == channels.Send && op.Waits() {
			for _, start := range c.startsIn(f, op.Instr.Parent(), 3) {
				e.sends, e.since = append(e.sends, send{op, start}), start
			}
		}
	}
	switch {
	case flow.Escapes || len(e.sends) == 0:
		return nil
	case len(flow.Returns) == 0:
		return []exchange{e}
	case len(e.receives) > 0 || flow.Returns[0].At.Parent() != f:
		return nil
	}
	for _, use := range c.Uses(f) {
		if !use.Call.Runs() || use.Started {
			continue
		}
		var result ssa.Value = use.Call.Instr.Value()
		if f.Signature.Results().Len() > 1 {
			result = program.Result(result, flow.Returns[0].Index)
		}
		if result == nil {
			continue
		}
		if outer := channels.Follow(c.Package, result); !outer.Escapes && len(outer.Returns) == 0 {
			e.receives, e.since = outer.Ops, use.At
			all = append(all, e)
		}
	}
	return all
}

// startsIn returns the statements of maker that start a goroutine which runs f.
func (c checker) startsIn(maker, f *ssa.Function, depth int) (starts []ssa.Instruction) {
	for _, use := range c.Uses(f) {
		if use.Started && use.At.Parent() == maker && !c.Call(use.At).Is("time.AfterFunc", "context.AfterFunc") {
			starts = append(starts, use.At)
		}
		if use.Call.Instr != nil && !use.Started && depth > 0 && f != maker {
			starts = append(starts, c.startsIn(maker, use.At.Parent(), depth-1)...)
		}
	}
	return starts
}

func (c checker) check(pass *analysis.Pass, e exchange) {
	receiver := e.since.Parent()
	// What a test or a program leaves behind when it ends does no harm.
	if len(e.receives) == 0 || c.IsTest(receiver) || program.Outermost(receiver).Name() == "main" ||
		slices.ContainsFunc(e.receives, func(op channels.Op) bool { return op.Instr.Parent() != receiver }) {
		return
	}
	exit := cmp.Or(c.exitBeforeAny(e), c.exitBeforeAll(e))
	if !exit.IsValid() {
		return
	}
	d := analysis.Diagnostic{Pos: e.sends[0].Pos, Message: fmt.Sprintf("this send blocks for ever if the receiver gives up (%s), since the channel (%s) has no buffer, so the goroutine leaks; give the channel room for every send, or select on a cancellation too",
		c.findings.Place(exit), c.findings.Place(e.made.Pos()))}
	if !c.sendsMany(e) {
		d.SuggestedFixes = c.fix(e)
	}
	pass.Report(d)
}

// exitBeforeAny returns where the receiver can return having received nothing.
func (c checker) exitBeforeAny(e exchange) token.Pos {
	var taken []*ssa.BasicBlock
	for _, op := range e.receives {
		// Otherwise the same condition may decide both the start and the receive.
		if !program.Precedes(e.since, op.Instr) && !program.InLoop(e.since) {
			return token.NoPos
		}
		if op.Select == nil {
			continue
		}
		for _, other := range channels.Ops(op.Select) {
			if other.Case == op.Case || c.isFedBySender(other, e) {
				block, _ := other.Chosen()
				if block == nil || len(block.Preds) > 1 {
					return c.giveUpIn(op, e)
				}
				taken = append(taken, block)
			}
		}
	}
	receives := func(instr ssa.Instruction) bool {
		return slices.Contains(taken, instr.Block()) || slices.ContainsFunc(e.receives, func(op channels.Op) bool {
			// A counted loop of receives runs at least once if anything was started.
			return op.Waits() && op.Instr == instr || c.entersLoopOf(instr, op)
		})
	}
	exit := program.First(program.After(e.since, receives), func(next ssa.Instruction) bool { return program.IsReturn(next) && !c.isFailedStart(next, e) })
	if exit == nil {
		return token.NoPos
	}
	return cmp.Or(exit.Pos(), e.receives[0].Instr.Pos())
}

// giveUpIn is for a select whose cases all lead to the same place.
func (c checker) giveUpIn(op channels.Op, e exchange) token.Pos {
	for _, other := range channels.Ops(op.Select) {
		if len(e.receives) == 1 && !program.InLoop(op.Instr) && other.Case != op.Case && !c.isFedBySender(other, e) {
			return other.Pos
		}
	}
	return token.NoPos
}

func (c checker) entersLoopOf(instr ssa.Instruction, op channels.Op) bool {
	_, isBranch := instr.(*ssa.If)
	return isBranch && op.Waits() && program.InLoop(op.Instr) && slices.Contains(instr.Block().Succs, op.Instr.Block())
}

// isFailedStart reports whether a return depends on the error of the call that should have started the sender.
func (c checker) isFailedStart(exit ssa.Instruction, e exchange) bool {
	for guard := range program.Guards(exit) {
		if call, ok := e.since.(*ssa.Call); ok && c.Derives(guard.Condition, call) && !c.isChoice(guard) {
			return true
		}
	}
	return false
}

func (c checker) isChoice(guard program.Guard) bool {
	test, _ := guard.Condition.(*ssa.BinOp)
	if test == nil {
		return false
	}
	index, _ := test.X.(*ssa.Extract)
	if index == nil {
		return false
	}
	_, ok := index.Tuple.(*ssa.Select)
	return ok
}

// isFedBySender reports whether a case receives from a second channel that the sender uses in place of the first.
func (c checker) isFedBySender(op channels.Op, e exchange) bool {
	if part, isResult := c.Resolve(op.Channel).(*ssa.Extract); isResult {
		call, _ := e.since.(*ssa.Call)
		return part.Tuple == call
	}
	made, ok := c.Resolve(op.Channel).(*ssa.MakeChan)
	if !ok {
		return false
	}
	return slices.ContainsFunc(channels.Follow(c.Package, made).Ops, func(other channels.Op) bool {
		// A close after the senders have all ended, as by a WaitGroup, says the same.
		return other.Kind == channels.Close || other.Kind == channels.Send && slices.ContainsFunc(e.sends, func(s send) bool { return s.Instr.Parent() == other.Instr.Parent() })
	})
}

func (c checker) sendsMany(e exchange) bool {
	return slices.ContainsFunc(e.sends, func(s send) bool {
		isSecond := s.start != e.sends[0].start && (program.Reaches(s.start, e.sends[0].start, nil) || program.Reaches(e.sends[0].start, s.start, nil))
		return isSecond || program.Reaches(s.start, s.start, program.Defines(program.Place{Root: e.made})) || program.InLoop(s.Instr)
	})
}

// exitBeforeAll returns where the receiver can stop after one of several sends.
func (c checker) exitBeforeAll(e exchange) token.Pos {
	if len(e.receives) != 1 || !c.sendsMany(e) || slices.ContainsFunc(e.sends, func(s send) bool { return !c.isSure(s) }) {
		return token.NoPos
	}
	receive := e.receives[0]
	loop := c.Loop(receive.Pos)
	if loop == nil || loop.Pos() < e.since.Pos() {
		return receive.Pos
	}
	// A loop with no condition has no other way to end.
	if endless, ok := loop.(*ast.ForStmt); ok && endless.Cond == nil {
		return token.NoPos
	}
	for n := range ast.Preorder(loop) {
		if n.Pos() > receive.Pos && c.leaves(n, loop, receive) {
			return n.Pos()
		}
	}
	return token.NoPos
}

// isSure reports whether a goroutine sends whatever happens, and so cannot tell the receiver when to stop.
func (c checker) isSure(s send) bool {
	if program.InLoop(s.Instr) {
		loop, ok := c.Loop(s.Pos).(*ast.RangeStmt)
		if !ok {
			return false
		}
		for n := range ast.Preorder(loop) {
			switch n.(type) {
			case *ast.ReturnStmt, *ast.BranchStmt:
				return false
			}
		}
	}
	return true
}

// leaves reports whether n is a return or a break that ends the loop of a receive.
func (c checker) leaves(n ast.Node, loop ast.Stmt, receive channels.Op) bool {
	switch n := n.(type) {
	case *ast.ReturnStmt:
		return c.Loop(n.Pos()) == loop && program.Any(program.After(receive.Instr, nil), func(next ssa.Instruction) bool {
			return program.IsReturn(next) && next.Pos() == n.Pos()
		})
	case *ast.BranchStmt:
		path := c.Enclosing(n.Pos())
		return n.Tok == token.BREAK && n.Label == nil && path[slices.IndexFunc(path, isBreakable)] == loop
	}
	return false
}

func isBreakable(n ast.Node) bool {
	switch n.(type) {
	case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
		return true
	}
	return false
}

// fix makes room for the one send.
func (c checker) fix(e exchange) []analysis.SuggestedFix {
	if slices.ContainsFunc(e.sends, func(s send) bool {
		// What follows a send may count on the value having been taken.
		return program.Any(program.After(s.Instr, nil), func(next ssa.Instruction) bool {
			call := c.Call(next)
			_, sends := next.(*ssa.Send)
			return sends || call.Instr != nil && !call.IsBuiltin("close")
		})
	}) {
		return nil
	}
	for _, n := range c.Enclosing(e.made.Pos()) {
		if call, ok := n.(*ast.CallExpr); ok {
			return []analysis.SuggestedFix{{Message: "Give the channel a buffer of one", TextEdits: []analysis.TextEdit{
				{Pos: call.Args[0].End(), End: call.Args[len(call.Args)-1].End(), NewText: []byte(", 1")},
			}}}
		}
	}
	return nil
}
