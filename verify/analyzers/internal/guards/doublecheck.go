package guards

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A DoubleCheck is a plain test of a variable, which decides whether to go on to the lock or the
// Once under which that variable is set.
type DoubleCheck struct {
	Test Access
	// Slow is the call that locks, or of Once.Do, or of a function that does one of these.
	Slow program.Call
}

// DoubleCheckAt returns the double check that an access begins, if it does.
func (p *Package) DoubleCheckAt(test Access) (DoubleCheck, bool) {
	if test.Writes || test.Part == Elements || !slices.ContainsFunc(p.ByLocation[test.Location], func(a Access) bool { return a.Writes }) {
		return DoubleCheck{}, false
	}
	branch := program.Branch(test.Block())
	if value, ok := test.Instruction.(ssa.Value); !ok || branch == nil || !p.isTestOf(branch.Cond, value) {
		return DoubleCheck{}, false
	}
	// A test function's assertions are followed by all kinds of calls.
	if p.IsTest(test.Parent()) && !program.InTest(test.Parent().Prog.Fset, test.Owner.Pos()) {
		return DoubleCheck{}, false
	}
	isTest := func(instr ssa.Instruction) bool { return instr == test.Instruction }
	for i, side := range test.Block().Succs {
		for instr := range program.From(side, isTest) {
			call := p.Call(instr)
			if call.Runs() && p.initializes(call, test, 2) && !program.Any(program.From(test.Block().Succs[1-i], isTest), func(other ssa.Instruction) bool { return other == instr }) {
				return DoubleCheck{test, call}, true
			}
		}
	}
	return DoubleCheck{}, false
}

// isTestOf reports whether a condition is a value, its ok, or a comparison of it with a constant.
func (p *Package) isTestOf(condition, value ssa.Value) bool {
	switch condition := (program.Guard{Condition: condition}).Bare().Condition.(type) {
	case *ssa.BinOp:
		return p.Place(condition.Y).IsConstant() && p.isTestOf(condition.X, value) || p.Place(condition.X).IsConstant() && p.isTestOf(condition.Y, value)
	case *ssa.Extract:
		return condition.Tuple == value
	case *ssa.Call:
		return condition == value || p.Call(condition).IsBuiltin("len") && condition.Call.Args[0] == value
	default:
		return condition == value
	}
}

// initializes reports whether a call leads to setting the tested variable once: in a Once, or under
// a lock after a second test.
func (p *Package) initializes(call program.Call, test Access, depth int) bool {
	sets := func(a Access) bool { return a.Writes && a.Location == test.Location }
	if call.Is("(*sync.Once).Do") {
		_, owner := p.Holder(call.Args[0])
		_, isVariable := test.Owner.(*types.Var)
		isOwn := owner == nil || isVariable || annotated.TypeName(owner.Type()) == test.Owner
		return isOwn && p.Within(p.Callee(call.Args[len(call.Args)-1]).Body, 2, sets)
	}
	if call.Func != nil && primitive.LockingOf(call.Func) == primitive.Lock {
		accesses := p.ByFunction[call.Instr.Parent()]
		isUnder := func(instr ssa.Instruction) bool {
			return slices.ContainsFunc(p.Locks.At(instr).Always, func(h locks.Hold) bool {
				// A package-level lock does not guard an object that has its own.
				return h.Since == call.Instr && (h.Place.Root != nil || test.Object.Root == nil || !HasLock(test.Owner.Type()))
			})
		}
		// With no second test it is worse still. But a variable's only writer may test it so.
		if call.Instr.Parent() == test.Parent() && token.IsExported(test.Parent().Name()) && slices.Contains(test.Block().Succs, call.Instr.Block()) && isReference(test) &&
			slices.ContainsFunc(accesses, func(a Access) bool { return sets(a) && isUnder(a.Instruction) && p.isFilling(a) }) {
			return true
		}
		return slices.ContainsFunc(accesses, func(again Access) bool {
			value, isValue := again.Instruction.(ssa.Value)
			branch := program.Branch(again.Block())
			return again.Location == test.Location && isValue && branch != nil && p.isTestOf(branch.Cond, value) && isUnder(again.Instruction) &&
				program.Any(program.After(branch, nil), func(next ssa.Instruction) bool {
					return isUnder(next) && (p.Within(p.Call(next).Body, 1, sets) || slices.ContainsFunc(accesses, func(a Access) bool { return a.Instruction == next && sets(a) }))
				})
		})
	}
	if call.Body == nil || depth == 0 {
		return false
	}
	// A slow path that is a function of its own locks before it does anything else.
	first := program.First(program.From(call.Body.Blocks[0], nil), func(instr ssa.Instruction) bool { return p.Call(instr).Runs() })
	return first != nil && p.isGiven(call, test) && p.initializes(p.Call(first), test, depth-1)
}

func isReference(test Access) bool {
	switch test.Instruction.(ssa.Value).Type().Underlying().(type) {
	case *types.Pointer, *types.Interface, *types.Map, *types.Chan:
		return test.Part == Itself
	}
	return false
}

// isFilling reports whether a write stores something other than nil.
func (p *Package) isFilling(write Access) bool {
	store, ok := write.Instruction.(*ssa.Store)
	return ok && !p.Place(store.Val).IsConstant()
}

// isGiven reports whether a callee can reach the tested variable: it is package-level, or its
// object is captured or passed.
func (p *Package) isGiven(call program.Call, test Access) bool {
	_, isVariable := test.Owner.(*types.Var)
	return isVariable || len(call.Body.FreeVars) > 0 || slices.ContainsFunc(call.Args, func(argument ssa.Value) bool {
		return test.Object.Within(p.Place(argument)) || call.Instr.Parent() != test.Parent()
	})
}
