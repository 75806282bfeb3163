package rlockwrite

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
	"github.com/concgen/concgen/verify/analyzers/internal/writers"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "rlockwrite",
	Doc:      report.Doc(docFile),
	Requires: append([]*analysis.Analyzer{guards.Analyzer}, writers.Requires...),
	Run:      run,
})

type checker struct {
	writers.Judge
	accesses *guards.Package
}

func run(pass *analysis.Pass) (any, error) {
	if !locks.Of(pass).HoldsAny() || !program.Mentions(pass, func(fn *types.Func) bool { return strings.HasSuffix(fn.Name(), "RLock") }) {
		return nil, nil
	}
	c, r := checker{writers.New(pass), guards.Of(pass)}, report.New(pass)
	// One change mends all the writes that a call leads to.
	reported := map[ssa.Instruction]bool{}
	for write := range c.Instructions() {
		effect := guards.EffectOf(c.Package, write)
		if effect.On == nil || !effect.Writes {
			continue
		}
		place, isElement := c.origin(effect.On)
		reader, site := c.readLockAround(write, place, mostCalls)
		if site == nil || reported[site] || c.Locks.MayExclude(site) || c.HasClaimed(write) {
			continue
		}
		a := c.accessAt(write)
		if c.isReadElsewhere(a, reader.Class) || !isElement && c.MayRaceOn(site, reader.Place.Root) && !c.isWrittenUnlocked(a) {
			reported[site] = true
			name := "shared memory"
			if a.Instruction != nil {
				name = a.Name()
			}
			r.Reportf(c.Pos(write), "%s is written while %s is only read-locked (%s), so it races with the other readers; take the write lock, or use an atomic",
				name, locks.Name(c.Package, c.Call(reader.Since), reader.Class), r.Place(reader.Since.Pos()))
		}
	}
	return nil, nil
}

// mostCalls is how far the write may be from the function that holds the lock.
const mostCalls = 3

// origin names memory by the way to it through maps and slices. Goroutines often share out the
// elements of a slice, so it tells whether the last step is to one.
func (c checker) origin(v ssa.Value) (place program.Place, isElement bool) {
	place = c.Place(v)
	isElement = place.Index != nil
	for place.Root != nil && program.Container(place.Root) != nil {
		rest := "[]" + place.Path
		place = c.Place(program.Container(place.Root)).Then(rest)
	}
	place.Index = nil
	return place, isElement
}

// readLockAround finds a read lock on an object that a place belongs to. It is held at the site,
// which is the instruction or a call that leads there.
func (c checker) readLockAround(at ssa.Instruction, place program.Place, calls int) (reader locks.Hold, site ssa.Instruction) {
	holding := c.Locks.At(at)
	if place == (program.Place{}) || holding.Unsure || slices.ContainsFunc(holding.Sometimes, func(h locks.Hold) bool { return !h.Read }) {
		return locks.Hold{}, nil
	}
	for _, h := range holding.Always {
		if covers(h.Place, place) {
			return h, at
		}
	}
	if calls == 0 || c.isOptional(at) {
		return locks.Hold{}, nil
	}
	for _, use := range c.OwnUses(at.Parent()) {
		if use.Call.Instr != nil && !use.Started && !c.Call(use.At).Is("(*sync.Once).Do") {
			if reader, site = c.readLockAround(use.At, c.inCaller(at.Parent(), place, use), calls-1); site != nil {
				break
			}
		}
	}
	return reader, site
}

func (c checker) inCaller(f *ssa.Function, place program.Place, use program.Use) program.Place {
	param, ok := place.Root.(*ssa.Parameter)
	if i := slices.Index(f.Params, param); ok && i >= 0 && i < len(use.Call.Args) {
		argument, _ := c.origin(use.Call.Args[i])
		return argument.Then(place.Path)
	}
	return c.InCaller(f, place, use)
}

// covers reports whether a place is reached from the struct that has the lock, or both are package-level.
func covers(lock, place program.Place) bool {
	if lock == (program.Place{}) || place.IsConstant() {
		return false
	}
	if dot := strings.LastIndex(lock.Path, "."); dot > strings.LastIndex(lock.Path, ">") {
		lock.Path = lock.Path[:dot]
		return place.Within(lock)
	}
	return lock.Root == nil && place.Root == nil
}

// isOptional reports whether a parameter that is a flag decides if instr runs. A caller with only
// a read lock would turn it off.
func (c checker) isOptional(instr ssa.Instruction) bool {
	for guard := range program.Guards(instr) {
		if _, ok := c.Resolve(guard.Condition).(*ssa.Parameter); ok {
			return true
		}
	}
	return false
}

func (c checker) accessAt(instr ssa.Instruction) guards.Access {
	for _, a := range c.accesses.ByFunction[instr.Parent()] {
		if a.Instruction == instr {
			return a
		}
	}
	return guards.Access{}
}

// isReadElsewhere reports whether another function reads the location under the same read lock.
func (c checker) isReadElsewhere(write guards.Access, class locks.Class) bool {
	return slices.ContainsFunc(c.accesses.ByLocation[write.Location], func(a guards.Access) bool {
		holding := c.Locks.At(a.Instruction)
		return !a.Writes && a.Parent() != write.Parent() && slices.ContainsFunc(holding.Always, func(h locks.Hold) bool { return h.Read && h.Class == class })
	})
}

// isWrittenUnlocked reports whether a location is in an object with no lock, and another function writes
// it holding none. The read lock is then for something else, such as the map that the object is in.
func (c checker) isWrittenUnlocked(write guards.Access) bool {
	return write.Owner != nil && !guards.HasLock(write.Owner.Type()) && slices.ContainsFunc(c.accesses.ByLocation[write.Location], func(a guards.Access) bool {
		f := a.Parent()
		return a.Writes && f != write.Parent() && f.Signature.Recv() != nil && !c.IsTest(f) && !c.IsUnshared(a.Object.Root, a.Instruction) && !c.Locks.MayHold(a.Instruction)
	})
}
