package unguarded

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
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
		s := search{checker: c, location: a.Location, isGuard: isGuard}
		found := s.from(a.Instruction, a.Object)
		byVerdict[found.verdict] = append(byVerdict[found.verdict], judged{a, found})
	}
	held, bare := functionsOf(byVerdict[guarded]), functionsOf(byVerdict[exposed])
	if held < fewestGuarded || held < majority*bare {
		return
	}
	for _, a := range byVerdict[exposed] {
		rivals := slices.DeleteFunc(slices.Clone(byVerdict[guarded]), func(other judged) bool {
			return !a.Writes && !other.Writes || c.isInConstructor(other.Access)
		})
		if len(rivals) == 0 || c.isExcused(a.Access, rivals) {
			continue
		}
		s := search{checker: c, location: a.Location, isGuard: isGuard, excuses: func(at ssa.Instruction) bool { return c.isOrdered(at, a.Access, rivals) }}
		found := s.from(a.Instruction, a.Object)
		if found.verdict == exposed && !c.isOnlyWriter(found.entry, a.Access, rivals) && c.isFirst(a.Access, found.at) {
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
