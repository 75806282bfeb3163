package unguarded

import (
	"go/token"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/atomics"
	"github.com/concgen/concgen/verify/analyzers/internal/channels"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// isExcused reports whether an access needs no lock, whoever makes it, or is another check's finding.
// Its rivals are the guarded accesses that it would race with.
func (c checker) isExcused(a guards.Access, rivals []judged) bool {
	// Users may call an exported function at any time, but the package knows when it has set a field.
	if !a.Writes && c.isSetOnce(rivals) && !token.IsExported(a.Parent().Name()) || c.isInitialization(a) {
		return true
	}
	return slices.ContainsFunc(c.accesses.ByFunction[a.Parent()], func(other guards.Access) bool {
		if other.Owner != a.Owner || other.Path != a.Path {
			return false
		}
		_, isDoubleCheck := c.accesses.DoubleCheckAt(other)
		// A map that was taken out of its field under the lock is no longer shared.
		isTakenOut := a.Part == guards.Contents && other.Part == guards.Itself && other.Writes
		return isDoubleCheck || isTakenOut
	})
}

// waivesLock matches a comment whose author has thought about the lock, and decided against it.
var waivesLock = regexp.MustCompile(`(?is)\b(no need|not need|n't need|(needs? to|must) be called without)\b.*\b(r?lock|mutex|mu)|\b(safe|ok) to (read|access|reference)`)

// isOrdered reports whether something other than the guard may keep an instruction on the way to an
// access apart from its rivals.
func (c checker) isOrdered(at ssa.Instruction, a guards.Access, rivals []judged) bool {
	for _, h := range c.Locks.At(at).Sometimes {
		if !slices.ContainsFunc(rivals, func(rival judged) bool { return !c.mayHold(rival.Instruction, h.Class) }) {
			return true
		}
	}
	if c.isPreparing(at.Parent(), a.Owner) || c.isTearingDown(at) || c.servesRequest(at) || waivesLock.MatchString(c.CommentAbove(at)) {
		return true
	}
	isSetOnce := !a.Writes && c.isSetOnce(rivals)
	return program.Any(program.Instructions(at.Parent()), func(before ssa.Instruction) bool {
		waits := c.waitsWithoutLocking(before) && !program.InLoop(before)
		acquires := atomics.StepOf(c.Package, before).Kind&^(primitive.Add|primitive.Store) != 0
		maySet := isSetOnce && len(c.Locks.Takes(before)) > 0
		return (waits || acquires || maySet) && program.Reaches(before, at, nil)
	})
}

func (c checker) mayHold(instr ssa.Instruction, class locks.Class) bool {
	holds := func(at ssa.Instruction) bool {
		return slices.ContainsFunc(c.Locks.At(at).Sometimes, func(h locks.Hold) bool { return h.Class == class })
	}
	return holds(instr) || c.AnyCaller(instr.Parent(), func(use program.Use) bool { return !use.Started && holds(use.At) })
}

// servesRequest reports whether at comes before the answer on a channel that a method was given. The
// goroutine that asked is waiting meanwhile.
func (c checker) servesRequest(at ssa.Instruction) bool {
	f := at.Parent()
	return f.Signature.Recv() != nil && !token.IsExported(f.Name()) && program.Any(program.After(at, nil), func(next ssa.Instruction) bool {
		return slices.ContainsFunc(channels.Ops(next), func(op channels.Op) bool {
			return op.Kind != channels.Receive && slices.ContainsFunc(f.Params[1:], func(request *ssa.Parameter) bool { return c.Derives(op.Channel, request) })
		})
	})
}

// isOnlyWriter reports whether a read comes from the one place that all the writes do. The goroutine
// that owns a variable needs the lock only to write it.
func (c checker) isOnlyWriter(entry *ssa.Function, a guards.Access, rivals []judged) bool {
	if a.Writes {
		return false
	}
	runsMany := c.RunsMany(entry) || isHandler(entry)
	return !slices.ContainsFunc(rivals, func(rival judged) bool {
		if c.isMadeFor(entry, rival.Access) {
			return false
		}
		return runsMany || !c.runsOnlyFrom(rival.Parent(), entry, map[*ssa.Function]bool{})
	})
}

// isMadeFor reports whether a goroutine's starter makes something, such as a channel, for it to use.
func (c checker) isMadeFor(entry *ssa.Function, write guards.Access) bool {
	store, ok := write.Instruction.(*ssa.Store)
	if !ok {
		return false
	}
	_, isChannel := store.Val.(*ssa.MakeChan)
	return (isChannel || c.isConstructed(store.Val)) && slices.ContainsFunc(c.Uses(entry), func(use program.Use) bool {
		return use.Started && use.At.Parent() == write.Parent()
	})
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
