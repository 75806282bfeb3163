package unguarded

import (
	"go/token"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// An object needs no lock while it is being made, or once its goroutines have been stopped. Code
// seldom says when that is, except in the names of its functions.
var (
	constructs = regexp.MustCompile(`^(?i:new|make|create|open|clone|copy)`)
	prepares   = regexp.MustCompile(`^(?i:init|setup|configure|provision)`)
	starts     = regexp.MustCompile(`^(?i:start|enable|register|attach|parse|load)`)
	tearsDown  = regexp.MustCompile(`^(?i:close|stop|shutdown|destroy)$`)
)

// isPrivate reports whether no other goroutine can be using a location of an object yet.
func (c checker) isPrivate(object program.Place, at ssa.Instruction, location guards.Location) bool {
	if c.IsStartup(at.Parent()) || c.isJustStored(object, at) {
		return true
	}
	return c.isOwn(object, at.Parent()) && !program.Any(program.Instructions(at.Parent()), func(instr ssa.Instruction) bool {
		if !c.Shares(instr, object.Root) || !program.Reaches(instr, at, program.Defines(object)) {
			return false
		}
		started, _ := c.Started(instr)
		return started.Body == nil || c.accesses.Within(started.Body, 3, func(a guards.Access) bool { return a.Location == location })
	})
}

// isOwn reports whether f has made an object.
func (c checker) isOwn(object program.Place, f *ssa.Function) bool {
	_, isVariable := object.Root.(*ssa.Alloc)
	return object.Root != nil && object.Root.Parent() == f && (isVariable || c.IsMade(object.Root) || c.isConstructed(object.Root))
}

// isJustStored reports whether an object is reached through a field that has just been given a new one.
func (c checker) isJustStored(object program.Place, at ssa.Instruction) bool {
	return program.Any(program.Always(at), func(before ssa.Instruction) bool {
		store, ok := before.(*ssa.Store)
		return ok && c.Place(store.Addr).Then("*") == object && (c.IsMade(store.Val) || c.isConstructed(store.Val))
	})
}

// isConstructed goes by the name for a constructor that IsMade cannot see through. What comes from a
// sync.Pool is the caller's own too.
func (c checker) isConstructed(v ssa.Value) bool {
	for program.Container(v) != nil {
		v = c.Resolve(program.Container(v))
	}
	switch v := v.(type) {
	case *ssa.Extract:
		return c.isConstructed(v.Tuple)
	case *ssa.Call:
		call := c.Call(v)
		return call.Func != nil && constructs.MatchString(call.Func.Name()) || call.Is("(*sync.Pool).Get")
	}
	return false
}

// isInConstructor is for a constructor that takes the lock of its own object.
func (c checker) isInConstructor(a guards.Access) bool {
	return c.isOwn(a.Object, a.Parent()) && constructs.MatchString(a.Parent().Name())
}

// isPreparing reports whether f runs before an object is in use: it is named so, or makes the object's lock.
func (c checker) isPreparing(f *ssa.Function, owner types.Object) bool {
	return prepares.MatchString(f.Name()) || slices.ContainsFunc(c.accesses.ByFunction[f], func(a guards.Access) bool {
		store, ok := a.Instruction.(*ssa.Store)
		if !ok || a.Owner != owner || !annotated.IsLock(store.Val.Type()) {
			return false
		}
		name := annotated.TypeName(store.Val.Type())
		return name != nil && name.Pkg().Path() == "sync"
	})
}

// isInitialization reports whether a write is the only one to its field, and gives it what the
// guarded code cannot do without.
func (c checker) isInitialization(write guards.Access) bool {
	store, ok := write.Instruction.(*ssa.Store)
	if !ok || slices.ContainsFunc(c.accesses.ByLocation[write.Location], func(other guards.Access) bool {
		return other.Writes && other.Parent() != write.Parent() && !c.IsTest(other.Parent())
	}) {
		return false
	}
	switch store.Val.(type) {
	case *ssa.MakeMap, *ssa.MakeChan:
		return true
	}
	return c.isSetUp(write)
}

// isSetOnce reports whether all the writes look like the first and only one.
func (c checker) isSetOnce(writes []judged) bool {
	return !slices.ContainsFunc(writes, func(write judged) bool {
		return !c.isFirstSetting(write.Access) && !c.isSetUp(write.Access) && !c.isPublished(write.Access)
	})
}

// isSetUp reports whether a function that is named for setting up gives a field a value of its own.
func (c checker) isSetUp(write guards.Access) bool {
	store, ok := write.Instruction.(*ssa.Store)
	if !ok || write.Part != guards.Itself {
		return false
	}
	for source := range c.Sources(store.Val) {
		if from := program.Loaded(source); from != nil && c.Place(from) == c.Place(store.Addr) {
			return false
		}
	}
	name := write.Parent().Name()
	return constructs.MatchString(name) || starts.MatchString(name) || c.isPreparing(write.Parent(), write.Owner)
}

// isPublished reports whether a write is made only if an atomic step says that it is due, and is
// announced by another.
func (c checker) isPublished(write guards.Access) bool {
	for guard := range program.Guards(write.Instruction) {
		if test, ok := guard.Condition.(ssa.Instruction); ok && c.makesStep(test, primitive.Load) {
			return program.Any(program.After(write.Instruction, nil), func(next ssa.Instruction) bool { return c.makesStep(next, primitive.Write) })
		}
	}
	return false
}

// makesStep reports whether instr is an atomic step of some kinds, or calls a function that makes one.
func (c checker) makesStep(instr ssa.Instruction, kinds primitive.Step) bool {
	isStep := func(instr ssa.Instruction) bool { return atomics.StepOf(c.Package, instr).Kind&kinds != 0 }
	helper := c.Call(instr).Body
	return isStep(instr) || helper != nil && program.Any(program.Instructions(helper), isStep)
}

// isFirstSetting reports whether a write is made only after testing that the variable, or a flag
// that is set with it, is still zero.
func (c checker) isFirstSetting(write guards.Access) bool {
	for guard := range program.Guards(write.Instruction) {
		tested, isZero := guard.Condition, !guard.Truth
		if comparison, ok := tested.(*ssa.BinOp); ok && (comparison.Op == token.EQL || comparison.Op == token.NEQ) && c.Place(comparison.Y).IsConstant() {
			tested, isZero = comparison.X, guard.Truth == (comparison.Op == token.EQL)
		}
		if from := program.Loaded(tested); from != nil && isZero && slices.ContainsFunc(c.accesses.ByFunction[write.Parent()], func(other guards.Access) bool {
			return other.Writes && other.Part == guards.Itself && c.Place(other.Address) == c.Place(from)
		}) {
			return true
		}
	}
	return false
}

// isTearingDown reports whether at is in a Close or the like, after a call that may have stopped the others.
func (c checker) isTearingDown(at ssa.Instruction) bool {
	return tearsDown.MatchString(at.Parent().Name()) && program.Any(program.Instructions(at.Parent()), func(before ssa.Instruction) bool {
		call := c.Call(before)
		mayStop := call.Runs() && call.Func != nil && (call.Body != nil || tearsDown.MatchString(call.Func.Name()))
		return mayStop && primitive.LockingOf(call.Func) == 0 && before != at && program.Reaches(before, at, nil)
	})
}
