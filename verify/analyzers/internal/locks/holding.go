package locks

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A Hold is one lock that is held or taken.
type Hold struct {
	// Place is zero if the function cannot name the lock.
	Place program.Place
	Class Class
	Read  bool
	Since ssa.Instruction
}

// A Holding is what a function holds at one instruction, leaving out its callers. For a defer,
// it is what is held when the call is made.
type Holding struct {
	// Always is held on every path, and Sometimes on at least one.
	Always, Sometimes []Hold
	// Unsure reports that other locks may be held too.
	Unsure bool
}

// At returns what is held at instr.
func (p *Package) At(instr ssa.Instruction) Holding {
	if holding := p.holdings[instr]; holding != nil {
		return *holding
	}
	return Holding{}
}

// Takes returns the locks that a call is likely to wait for, itself or in its callees.
func (p *Package) Takes(instr ssa.Instruction) []Hold { return p.takes[instr] }

// HoldsAny reports whether the package ever holds a lock.
func (p *Package) HoldsAny() bool { return len(p.holdings) > 0 }

// These are shared, and so never changed.
var (
	nothingHeld = &Holding{}
	unknownHeld = &Holding{Unsure: true}
)

func (w *walk) noteHolding(s *state, instr ssa.Instruction) {
	old := w.holdings[instr]
	if len(s.held)+len(s.unsure) == 0 && (old == nil || old == nothingHeld) {
		w.holdings[instr] = nothingHeld
		return
	}
	_, isDeferred := instr.(*ssa.Defer)
	now := &Holding{Unsure: len(s.unsure) > 0}
	for _, h := range s.held {
		if isDeferred && !w.isReleasedLater(s, h) {
			now.Unsure = true
		} else {
			now.Always = append(now.Always, Hold{h.place, h.class, h.read, h.site})
		}
	}
	now.Sometimes = now.Always
	if old != nil {
		now.Unsure = now.Unsure || old.Unsure
		for _, h := range old.Sometimes {
			now.Sometimes = with(now.Sometimes, h)
		}
		now.Always = without(now.Always, func(h Hold) bool {
			return !slices.ContainsFunc(old.Always, func(other Hold) bool { return other.Place == h.Place && other.Class == h.Class && other.Read == h.Read })
		})
	}
	w.holdings[instr] = now
}

func (w *walk) noteTaken(at ssa.Instruction, h hold) {
	// Only this package's locks can be held around its channels and fields.
	if strings.HasPrefix(h.class.Scope+" ", w.pass.Pkg.Path()+" ") {
		w.taken[at] = with(w.taken[at], Hold{h.place, h.class, h.read, at})
	}
}
