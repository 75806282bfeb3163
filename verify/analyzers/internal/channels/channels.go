// Package channels describes the operations on channels, and follows a channel to all of them.
package channels

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A Kind is what an operation does to a channel.
type Kind uint8

const (
	Send Kind = iota + 1
	Receive
	Close
)

// An Op is one operation on a channel. A select has one for each case.
type Op struct {
	Instr   ssa.Instruction
	Kind    Kind
	Channel ssa.Value
	Pos     token.Pos
	// Select is nil outside one, and Case counts its cases from 0.
	Select *ssa.Select
	Case   int
}

// Ops returns the operations that instr may make.
func Ops(instr ssa.Instruction) (ops []Op) {
	switch instr := instr.(type) {
	case *ssa.Send:
		return []Op{{Instr: instr, Kind: Send, Channel: instr.Chan, Pos: instr.Pos()}}
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			return []Op{{Instr: instr, Kind: Receive, Channel: instr.X, Pos: instr.Pos()}}
		}
	case ssa.CallInstruction:
		if (program.Call{Instr: instr}).IsBuiltin("close") {
			return []Op{{Instr: instr, Kind: Close, Channel: instr.Common().Args[0], Pos: instr.Pos()}}
		}
	case *ssa.Select:
		for i, state := range instr.States {
			kind := Receive
			if state.Dir == types.SendOnly {
				kind = Send
			}
			ops = append(ops, Op{instr, kind, state.Chan, state.Pos, instr, i})
		}
	}
	return ops
}

// Waits reports whether the operation has no other way on than a partner.
func (op Op) Waits() bool { return op.Kind != Close && op.Select == nil }

// Chosen returns the block that runs when a select takes this case, and the one that runs otherwise.
func (op Op) Chosen() (taken, passed *ssa.BasicBlock) {
	index := program.Result(op.Select, 0)
	if index == nil {
		return nil, nil
	}
	for _, user := range *index.Referrers() {
		if test, ok := user.(*ssa.BinOp); ok && test.Y.(*ssa.Const).Int64() == int64(op.Case) {
			return program.Sides(test)
		}
	}
	return nil, nil
}

// IsUnbuffered reports whether v makes a channel with no buffer.
func IsUnbuffered(v ssa.Value) bool {
	made, ok := v.(*ssa.MakeChan)
	if !ok {
		return false
	}
	size, ok := made.Size.(*ssa.Const)
	return ok && size.Int64() == 0
}
