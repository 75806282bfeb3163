package unguarded

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A guard is inferred only if this many functions hold it, and they outnumber those that do not by this much.
const (
	fewestGuarded = 2
	majority      = 2
)

// A judged is an access, and how it stands to the likely guard.
type judged struct {
	guards.Access
	outcome
}

// checkInferred looks at the accesses to one location.
func (c checker) checkInferred(all []guards.Access) {
	all = slices.DeleteFunc(all, func(a guards.Access) bool { return c.IsTest(a.Parent()) || a.Part == guards.Elements })
	guard, ok := c.likelyGuard(all)
	if !ok || !slices.ContainsFunc(all, func(a guards.Access) bool { return a.Writes }) {
		return
	}
	isGuard := func(h locks.Hold, _ program.Place) bool { return h.Class == guard }
	byVerdict := map[verdict][]judged{}
	for _, a := range all {
		s := search{checker: c, isGuard: isGuard}
		found := s.from(a.Instruction, a.Object)
		byVerdict[found.verdict] = append(byVerdict[found.verdict], judged{a, found})
	}
	held, bare := functionsOf(byVerdict[guarded]), functionsOf(byVerdict[exposed])
	if held < fewestGuarded || held < majority*bare {
		return
	}
	for _, a := range byVerdict[exposed] {
		rivals := slices.DeleteFunc(slices.Clone(byVerdict[guarded]), func(other judged) bool { return !a.Writes && !other.Writes })
		if len(rivals) == 0 || c.isExcused(a, rivals) {
			continue
		}
		s := search{checker: c, isGuard: isGuard, excuses: func(at ssa.Instruction) bool { return c.isOrdered(at, a.Access, rivals) }}
		if found := s.from(a.Instruction, a.Object); found.verdict == exposed && !c.isOnlyWriter(found.entry, a.Access, rivals) && c.isFirst(a.Access, found.at) {
			c.findings.Reportf(c.Pos(found.at), "%s without %s, which is held where it is %s at %s and in %d of the %d functions that use it, so this is a data race; take the lock here too",
				c.subject(a.Access, found.at), guard.Name, rivals[0].Verb(), c.findings.Place(c.Pos(rivals[0].Instruction)), held, held+bare)
		}
	}
}

// likelyGuard returns the lock of the same object that is held at the most accesses.
func (c checker) likelyGuard(all []guards.Access) (best locks.Class, ok bool) {
	counts := map[locks.Class]int{}
	for _, a := range all {
		for _, h := range c.ownLocksAround(a.Instruction, a, 2) {
			counts[h.Class]++
			if counts[h.Class] > counts[best] {
				best = h.Class
			}
		}
	}
	return best, best != locks.Class{}
}

// ownLocksAround returns the object's locks that are held at an instruction, or else at a call that leads there.
func (c checker) ownLocksAround(at ssa.Instruction, a guards.Access, calls int) (own []locks.Hold) {
	for _, h := range c.Locks.At(at).Always {
		if h.Class != (locks.Class{}) && guards.IsOwnLock(h, a) {
			own = append(own, h)
		}
	}
	if _, isVariable := a.Owner.(*types.Var); calls == 0 || !isVariable && !guards.HasLock(a.Owner.Type()) {
		return own
	}
	for _, use := range c.Uses(at.Parent()) {
		outer := a
		if outer.Object = c.InCaller(at.Parent(), a.Object, use); len(own) == 0 && !use.Started && outer.Object != (program.Place{}) {
			own = c.ownLocksAround(use.At, outer, calls-1)
		}
	}
	return own
}

func functionsOf(accesses []judged) int {
	functions := map[*ssa.Function]bool{}
	for _, a := range accesses {
		functions[a.Parent()] = true
	}
	return len(functions)
}

// isExcused reports whether an access needs no lock, whoever makes it, or is another check's finding.
func (c checker) isExcused(a judged, rivals []judged) bool {
	if slices.ContainsFunc(c.accesses.ByFunction[a.Parent()], func(other guards.Access) bool {
		if other.Owner != a.Owner || other.Path != a.Path {
			return false
		}
		_, isDoubleCheck := c.accesses.DoubleCheckAt(other)
		return isDoubleCheck
	}) {
		return true
	}
	// A map that was taken out of its field under the lock is no longer shared.
	return a.Part == guards.Contents && slices.ContainsFunc(c.accesses.ByFunction[a.Parent()], func(other guards.Access) bool {
		return other.Owner == a.Owner && other.Path == a.Path && other.Part == guards.Itself && other.Writes
	})
}

// isOrdered reports whether something other than the guard may keep an instruction on the way to an
// access apart from its rivals.
func (c checker) isOrdered(at ssa.Instruction, a guards.Access, rivals []judged) bool {
	for _, h := range c.Locks.At(at).Sometimes {
		if !slices.ContainsFunc(rivals, func(rival judged) bool { return !c.mayHold(rival.Instruction, h.Class) }) {
			return true
		}
	}
	isSetOnce := !a.Writes && !slices.ContainsFunc(rivals, func(rival judged) bool { return !c.isFirstSetting(rival.Access) })
	return program.Any(program.Instructions(at.Parent()), func(before ssa.Instruction) bool {
		orders := c.waitsWithoutLocking(before) && !program.InLoop(before) ||
			atomics.StepOf(c.Package, before).Kind&^(primitive.Add|primitive.Store) != 0 || isSetOnce && len(c.Locks.Takes(before)) > 0
		return orders && program.Reaches(before, at, nil)
	})
}

func (c checker) mayHold(instr ssa.Instruction, class locks.Class) bool {
	holds := func(at ssa.Instruction) bool {
		return slices.ContainsFunc(c.Locks.At(at).Sometimes, func(h locks.Hold) bool { return h.Class == class })
	}
	return holds(instr) || c.AnyCaller(instr.Parent(), func(use program.Use) bool { return !use.Started && holds(use.At) })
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

// isOnlyWriter reports whether a read comes from the one place that all the writes do. The goroutine
// that owns a variable needs the lock only to write it.
func (c checker) isOnlyWriter(entry *ssa.Function, a guards.Access, rivals []judged) bool {
	return !a.Writes && !c.RunsMany(entry) && !slices.ContainsFunc(rivals, func(rival judged) bool { return !c.runsOnlyFrom(rival.Parent(), entry, map[*ssa.Function]bool{}) })
}

func (c checker) runsOnlyFrom(f, entry *ssa.Function, seen map[*ssa.Function]bool) bool {
	if f == entry || seen[f] {
		return true
	}
	seen[f] = true
	uses := c.OwnUses(f)
	return len(uses) > 0 && !slices.ContainsFunc(uses, func(use program.Use) bool {
		// What a goroutine's starter did beforehand is ordered by the start.
		if starts := c.Uses(entry); len(starts) == 1 && starts[0].Started && program.Precedes(use.At, starts[0].At) {
			return false
		}
		return use.Started || !c.runsOnlyFrom(use.At.Parent(), entry, seen)
	})
}
