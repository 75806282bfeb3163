package chanlock

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/channels"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "chanlock",
	Doc:      report.Doc(docFile),
	Requires: []*analysis.Analyzer{locks.Analyzer, program.Analyzer},
	Run:      run,
})

type checker struct {
	*program.Package
	locks *locks.Package
	// loads lists the reads of each field or variable that holds a channel.
	loads map[program.Variable][]ssa.Value
}

func run(pass *analysis.Pass) (any, error) {
	if !locks.Of(pass).HoldsAny() {
		return nil, nil
	}
	c, r := checker{program.Of(pass), locks.Of(pass), map[program.Variable][]ssa.Value{}}, report.New(pass)
	var waits []channels.Op
	for instr := range c.Instructions() {
		if load, ok := instr.(*ssa.UnOp); ok && load.Op == token.MUL && isChannel(load.Type()) {
			c.loads[c.Variable(load.X)] = append(c.loads[c.Variable(load.X)], load)
		}
		if ops := channels.Ops(instr); len(ops) == 1 && ops[0].Waits() {
			waits = append(waits, ops[0])
		}
	}
	for _, op := range waits {
		for _, h := range c.heldAt(op.Instr, c.Place(op.Channel), 2) {
			if partner, taker := c.blockedPartner(op, h); taker != nil {
				verb, other := "send", "receive"
				if op.Kind == channels.Receive {
					verb, other = "receive", "send or close"
				}
				r.Reportf(op.Pos, "this %s waits while %s is held (%s), but the goroutine that would %s (%s) may be waiting for that lock (%s), so both wait for ever; unlock first",
					verb, locks.Name(c.Package, c.Call(h.Since), h.Class), r.Place(h.Since.Pos()), other, r.Place(partner.Pos), r.Place(taker.Pos()))
			}
		}
	}
	return nil, nil
}

func isChannel(t types.Type) bool {
	_, ok := t.Underlying().(*types.Chan)
	return ok
}

// heldAt returns the locks that go with a channel, and are held at an instruction or at a call that leads there.
func (c checker) heldAt(at ssa.Instruction, channel program.Place, calls int) (held []locks.Hold) {
	holding := c.locks.At(at)
	for _, h := range holding.Always {
		if goesWith(h, channel) {
			held = append(held, h)
		}
	}
	if calls == 0 || holding.Unsure || at.Block().Index != 0 {
		return held
	}
	for _, use := range c.OwnUses(at.Parent()) {
		if use.Call.Runs() && !use.Started {
			held = append(held, c.heldAt(use.At, c.InCaller(at.Parent(), channel, use), calls-1)...)
		}
	}
	return held
}

// goesWith reports whether a lock is of the same object as a channel, or the channel is a local one.
func goesWith(h locks.Hold, channel program.Place) bool {
	_, isLocal := channel.Root.(*ssa.MakeChan)
	return h.Class != locks.Class{} && h.Place != program.Place{} && channel != program.Place{} && (isLocal || h.Place.Root == nil || h.Place.Root == channel.Root)
}

// blockedPartner returns an operation that could complete op, and the call that locks on the way to it.
// It returns nothing unless that is so for all such operations.
func (c checker) blockedPartner(op channels.Op, held locks.Hold) (partner channels.Op, taker ssa.Instruction) {
	flow, makes := c.follow(op.Channel)
	isUnbuffered := !slices.ContainsFunc(makes, func(made ssa.Value) bool { return !channels.IsUnbuffered(made) })
	if flow.Escapes || len(flow.Returns) > 0 || len(makes) == 0 {
		return channels.Op{}, nil
	}
	for _, other := range flow.Ops {
		if (other.Kind == channels.Receive) == (op.Kind == channels.Receive) || op.Kind == channels.Send && other.Kind == channels.Close ||
			c.IsTest(other.Instr.Parent()) && !c.IsTest(op.Instr.Parent()) {
			continue
		}
		// A buffer fills up only if the receiver falls behind. A local one is usually sized for all its sends.
		needed := c.lockBefore(other, held, op)
		if needed == nil || !isUnbuffered && (op.Kind == channels.Send && (!program.InLoop(other.Instr) || c.isLocal(op)) || c.isChecked(op)) {
			return channels.Op{}, nil
		}
		partner, taker = other, needed
	}
	return partner, taker
}

// follow returns the flow of the channel in a variable, and all that the variable is given.
func (c checker) follow(channel ssa.Value) (flow channels.Flow, makes []ssa.Value) {
	if made, ok := c.Resolve(channel).(*ssa.MakeChan); ok {
		return channels.Follow(c.Package, made), []ssa.Value{made}
	}
	variable := c.Variable(program.Loaded(c.Resolve(channel)))
	if variable.Object == nil || variable.Object.Exported() || variable.Element {
		return channels.Flow{Escapes: true}, nil
	}
	for _, stored := range c.Stores(variable) {
		made, ok := c.Resolve(stored.Value).(*ssa.MakeChan)
		if ok && len(*made.Referrers()) == 1 {
			makes = append(makes, made)
		} else if !c.Place(stored.Value).IsConstant() {
			return channels.Flow{Escapes: true}, nil
		}
	}
	return channels.Follow(c.Package, c.loads[variable]...), makes
}

// isChecked reports whether an operation on a buffer is made only after some test, which may show that it cannot block.
func (c checker) isChecked(op channels.Op) bool {
	for guard := range program.Guards(op.Instr) {
		for source := range c.Sources(guard.Condition) {
			if call, ok := source.(*ssa.Call); ok && c.Call(call).IsBuiltin("len") {
				return true
			}
		}
	}
	return op.Kind == channels.Receive && !c.isLocal(op)
}

func (c checker) isLocal(op channels.Op) bool {
	_, ok := c.Resolve(op.Channel).(*ssa.MakeChan)
	return ok
}

// lockBefore returns a call by which the partner's goroutine may wait for the held lock before it gets to its operation.
func (c checker) lockBefore(partner channels.Op, held locks.Hold, op channels.Op) ssa.Instruction {
	f := partner.Instr.Parent()
	if f == op.Instr.Parent() {
		return nil
	}
	channel := c.Place(partner.Channel)
	_, isDeferred := partner.Instr.(*ssa.Defer)
	return program.First(program.Instructions(f), func(instr ssa.Instruction) bool {
		if !slices.ContainsFunc(c.locks.Takes(instr), func(h locks.Hold) bool {
			return h.Class == held.Class && !(h.Read && held.Read) && goesWith(h, channel) && (!c.isLocal(op) || h.Place == held.Place)
		}) {
			return false
		}
		return isDeferred || program.Reaches(instr, partner.Instr, func(between ssa.Instruction) bool {
			return program.Defines(channel)(between) || c.isRequest(between, op)
		})
	})
}

// isRequest reports whether instr receives what the lock's holder has sent just before op. From there
// on the partner is at work on the answer.
func (c checker) isRequest(instr ssa.Instruction, op channels.Op) bool {
	return slices.ContainsFunc(channels.Ops(instr), func(theirs channels.Op) bool {
		return program.Any(program.Always(op.Instr), func(before ssa.Instruction) bool {
			return slices.ContainsFunc(channels.Ops(before), func(ours channels.Op) bool {
				first, _ := c.Holder(ours.Channel)
				second, _ := c.Holder(theirs.Channel)
				return ours.Kind != theirs.Kind && ours.Kind != channels.Close && (first == second && first != program.Variable{} || c.Place(ours.Channel) == c.Place(theirs.Channel))
			})
		})
	})
}
