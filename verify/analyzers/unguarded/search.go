package unguarded

import (
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/guards"
	"github.com/concgen/concgen/verify/analyzers/internal/locks"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A verdict says how an access stands to a lock, over all the ways to it. Later ones override earlier.
type verdict uint8

const (
	// private is for an object that no other goroutine can have yet.
	private verdict = iota
	guarded
	unknown
	exposed
)

// An outcome is a verdict, and for an exposed access the way to it.
type outcome struct {
	verdict verdict
	// at is the access, or the call that lacks the lock if other calls have it.
	at ssa.Instruction
	// entry is where the way starts: a function that is exported, or that a goroutine starts in.
	entry *ssa.Function
}

// A search goes from an access out through its callers, looking for a way on which no guard is held.
type search struct {
	checker
	location guards.Location
	isGuard  func(h locks.Hold, object program.Place) bool
	// excuses reports whether something else may keep goroutines apart at an instruction. It may be nil.
	excuses func(ssa.Instruction) bool
	// isStrict counts a lock that is not sure to be held as not held.
	isStrict       bool
	needsWriteLock bool
	seen           map[*ssa.Function]bool
}

// mostFunctions ends a search in a helper that everything calls.
const mostFunctions = 64

func (s *search) from(at ssa.Instruction, object program.Place) outcome {
	holding := s.Locks.At(at)
	isGuard := func(h locks.Hold) bool { return s.isGuard(h, object) && !(s.needsWriteLock && h.Read) }
	switch {
	case slices.ContainsFunc(holding.Always, isGuard):
		return outcome{verdict: guarded}
	case s.isPrivate(object, at, s.location):
		return outcome{verdict: private}
	case holding.Unsure, s.excuses != nil && s.excuses(at):
		return outcome{verdict: unknown}
	case slices.ContainsFunc(holding.Sometimes, isGuard) && !s.isStrict:
		return outcome{verdict: unknown}
	}
	return s.fromCallers(at, object)
}

func (s *search) fromCallers(at ssa.Instruction, object program.Place) outcome {
	f := at.Parent()
	if s.seen[f] {
		return outcome{verdict: private}
	}
	if len(s.seen) == mostFunctions {
		return outcome{verdict: unknown}
	}
	if s.seen == nil {
		s.seen = map[*ssa.Function]bool{}
	}
	s.seen[f] = true

	var worst outcome
	var counts [exposed + 1]int
	for _, use := range s.OwnUses(f) {
		next := s.fromUse(f, use, object)
		counts[next.verdict]++
		if next.verdict > worst.verdict {
			worst = next
		}
	}
	switch {
	case s.isEntry(f, counts):
		return outcome{exposed, at, f}
	case worst.verdict != exposed && len(s.OwnUses(f)) == 0:
		return outcome{verdict: unknown}
	case worst.verdict != exposed:
		return worst
	case counts[guarded] == 0 && s.isMereStep(f, worst):
		worst.at = at
	case s.dependsOnParameter(at) && !s.isStrict:
		// The callers without the lock may never get here.
		return outcome{verdict: unknown}
	}
	return worst
}

// isMereStep reports whether the finding so far is only a use of f, and has no guarded use beside it.
func (s *search) isMereStep(f *ssa.Function, found outcome) bool {
	return !expectsLock(f) && slices.ContainsFunc(s.Uses(f), func(use program.Use) bool { return use.At == found.at })
}

func (s *search) fromUse(f *ssa.Function, use program.Use, object program.Place) outcome {
	outer := s.InCaller(f, object, use)
	if use.Started {
		// The starter may hold the lock on the goroutine's behalf while it waits for it.
		holding := s.Locks.At(use.At)
		holds := holding.Unsure || len(holding.Sometimes) > 0 || s.Locks.MayHold(use.At)
		if holds && program.Any(program.After(use.At, nil), s.waitsWithoutLocking) {
			return outcome{verdict: unknown}
		}
		return outcome{exposed, use.At, f}
	}
	if s.Call(use.At).Is("(*sync.Once).Do") && !s.isStrict {
		return outcome{verdict: unknown}
	}
	if use.Call.Instr != nil {
		return s.from(use.At, outer)
	}
	// A function that is given to a call probably runs during it, and perhaps under a lock of the callee's.
	receiver := s.Call(use.At)
	if !receiver.Runs() {
		return s.unseenCaller(f, use)
	}
	if slices.ContainsFunc(s.Locks.Takes(use.At), func(h locks.Hold) bool { return s.isGuard(h, program.Place{}) }) {
		return outcome{verdict: unknown}
	}
	found := s.from(use.At, outer)
	if receiver.Func != nil && receiver.Func.Pkg() != nil && callsAtOnce[receiver.Func.Pkg().Path()] || found.verdict == guarded || found.verdict == exposed && s.isStrict {
		return found
	}
	return s.unseenCaller(f, use)
}

var callsAtOnce = map[string]bool{"sort": true, "slices": true, "maps": true}

// unseenCaller is for a function that is stored or returned. One that takes the object as its
// parameter is usually an option for a constructor.
func (s *search) unseenCaller(f *ssa.Function, use program.Use) outcome {
	if s.isStrict && len(f.FreeVars) > 0 && !expectsLock(program.Outermost(f)) || isHandler(f) && !expectsLock(f) {
		return outcome{exposed, use.At, f}
	}
	return outcome{verdict: unknown}
}

// isHandler reports whether f can serve HTTP requests, each of which has a goroutine of its own.
func isHandler(f *ssa.Function) bool {
	params := f.Signature.Params()
	return params.Len() == 2 && isFromHTTP(params.At(0), "ResponseWriter") && isFromHTTP(params.At(1), "Request")
}

func isFromHTTP(param *types.Var, typeName string) bool {
	name := annotated.TypeName(param.Type())
	return name != nil && name.Name() == typeName && name.Pkg().Name() == "http"
}

// isEntry reports whether code outside the package may call f with no lock held.
func (s *search) isEntry(f *ssa.Function, uses [exposed + 1]int) bool {
	if f.Parent() != nil || expectsLock(f) {
		return false
	}
	if !token.IsExported(f.Name()) {
		return s.isStrict && len(s.OwnUses(f)) == 0 || f.Name() == "main" && f.Pkg.Pkg.Name() == "main"
	}
	receiver := f.Signature.Recv()
	if receiver == nil {
		return true
	}
	if sortsOrHeaps[f.Name()] && hasMethod(receiver.Type(), "Less") {
		return false
	}
	// The package's own calls show how a hidden type is used, or a type that its users can lock.
	isConvention := !annotated.TypeName(receiver.Type()).Exported() || hasMethod(receiver.Type(), "Lock")
	return !isConvention || uses[guarded]+uses[private]+uses[unknown] == 0 && !s.isInvokedUnderLock(f)
}

// isInvokedUnderLock reports whether the package may call a method through an interface with a lock held.
func (c checker) isInvokedUnderLock(method *ssa.Function) bool {
	return slices.ContainsFunc(c.invocations()[method.Name()], func(call ssa.CallInstruction) bool {
		wanted, ok := call.Common().Value.Type().Underlying().(*types.Interface)
		return ok && types.Implements(method.Signature.Recv().Type(), wanted) && c.Locks.MayHold(call)
	})
}

// findInvocations lists the calls through the package's own interfaces, by the method's name.
func findInvocations(p *program.Package) map[string][]ssa.CallInstruction {
	byName := map[string][]ssa.CallInstruction{}
	for instr := range p.Instructions() {
		if call, ok := instr.(ssa.CallInstruction); ok && call.Common().IsInvoke() && call.Common().Method.Pkg() == p.Types {
			name := call.Common().Method.Name()
			byName[name] = append(byName[name], call)
		}
	}
	return byName
}

var sortsOrHeaps = map[string]bool{"Len": true, "Less": true, "Swap": true, "Push": true, "Pop": true}

func hasMethod(t types.Type, name string) bool {
	method, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	return method != nil
}

var (
	namedForLock = regexp.MustCompile(`(?i)(locked|nolock|withlock|lockheld|unsafe|unsync)`)
	// A comment that speaks of locking on a function that takes no lock is about what callers must do.
	speaksOfLock = regexp.MustCompile(`(?i)\b(r?lock(s|ed|ing)?|mutex|mu|held|holding)\b|\bnot\b[^.]*\b(safe|concurrent|synchroniz)|\bbefore\b|\bmust (not |only )?be called\b`)
)

// expectsLock reports whether a function's name or comment leaves the locking to its callers.
func expectsLock(f *ssa.Function) bool {
	return namedForLock.MatchString(f.Name()) || speaksOfLock.MatchString(strings.Join(strings.Fields(program.Doc(f)), " "))
}

func (c checker) dependsOnParameter(instr ssa.Instruction) bool {
	for guard := range program.Guards(instr) {
		condition := c.Resolve(guard.Condition)
		if comparison, ok := condition.(*ssa.BinOp); ok {
			condition = c.Resolve(comparison.X)
		}
		if _, ok := condition.(*ssa.Parameter); ok {
			return true
		}
	}
	return false
}

// waitsWithoutLocking reports whether instr waits on a channel, a WaitGroup or a Once.
func (c checker) waitsWithoutLocking(instr ssa.Instruction) bool { return c.waits(instr, 1) }

func (c checker) waits(instr ssa.Instruction, depth int) bool {
	call := c.Call(instr)
	if call.Body != nil && call.Runs() {
		return depth > 0 && program.Any(program.Instructions(call.Body), func(inner ssa.Instruction) bool { return c.waits(inner, depth-1) })
	}
	return (call.Func == nil || primitive.LockingOf(call.Func) == 0) && c.Waits(instr)
}
