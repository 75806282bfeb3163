package locks

import (
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/effects"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// findings are what a walk has seen. They can be judged only once the whole package has
// shown which locks are passed around by design.
type findings struct {
	exits   []exit
	relocks []Relock
	orders  []Order
	// lapped holds the locks that were still held when a loop came round to take them.
	lapped   []hold
	releases map[hold]ssa.Instruction
	// muddled holds the locks that the function knows by more than one name.
	muddled []Class
	// handedOff holds those that a goroutine or a callback of its making may release at any time.
	handedOff []Class
	// borrows reports that the function releases a lock that its caller holds.
	borrows bool
}

type exit struct {
	*state
	at *ssa.Return
}

// An Order is a place where one lock is taken while another is held.
type Order struct {
	First, Then         Class
	FirstRead, ThenRead bool
	// Under lists the other locks that exclude everybody else meanwhile.
	Under []Class
	// At is nil in another package. Place spells it.
	At    ssa.Instruction
	Place string
	Route Route
	// Indirect reports that a func value or an interface leads there.
	Indirect bool
}

func (w *walk) noteRelock(call program.Call, held, wanted hold, inner take) {
	// In a literal that is called back, the fault is the call that locks.
	if site := w.Call(inner.site); w.calling != nil && call.Body != nil && call.Body.Parent() == w.f && site.Instr != nil {
		call, inner.Route.Calls = site, inner.Route.Calls[1:]
	}
	w.relocks = append(w.relocks, Relock{call, w.Call(held.site), held.class, held.read, wanted.read, inner.Route})
}

func (w *walk) noteOrder(s *state, call program.Call, held, wanted hold, inner take) {
	if held.class == wanted.class || held.class == (Class{}) || wanted.class == (Class{}) || inner.Detours > mostDetoursInOrder {
		return
	}
	o := Order{First: held.class, Then: wanted.class, FirstRead: held.read, ThenRead: wanted.read, Under: inner.Under, At: call.Instr, Route: inner.Route}
	o.Indirect = w.calling != nil
	if o.Indirect && held.site == call.Instr && w.calling.site != nil {
		o.At = w.calling.site
	}
	for _, other := range s.held {
		if other != held && !other.read {
			o.Under = with(o.Under, other.class)
		}
	}
	i := slices.IndexFunc(w.orders, func(old Order) bool {
		return old.First == o.First && old.Then == o.Then && old.FirstRead == o.FirstRead && old.ThenRead == o.ThenRead
	})
	if i >= 0 {
		w.orders[i].Under = common(w.orders[i].Under, o.Under)
		return
	}
	o.Place = effects.Place(w.pass.Fset, w.Pos(o.At))
	w.orders = append(w.orders, o)
}

func (w *walk) isCertain(class Class) bool {
	return !slices.Contains(w.muddled, class) && !slices.Contains(w.handedOff, class)
}

func (w *walk) certainOrders() []Order {
	return without(w.orders, func(o Order) bool {
		// A test that keeps a lock for a callback to release does so to stall the code under test.
		return slices.Contains(w.muddled, o.First) || w.IsTest(w.f) && !w.isCertain(o.First)
	})
}

func (w *walk) certainRelocks() (relocks []Relock) {
	for _, r := range w.relocks {
		isLeak := slices.ContainsFunc(w.lapped, func(h hold) bool { return h.site == r.At.Instr && h.site == r.Since.Instr && w.releases[h] != nil })
		isRepeat := slices.ContainsFunc(relocks, func(other Relock) bool { return other.At.Instr == r.At.Instr })
		if w.isCertain(r.Class) && !isLeak && !isRepeat && w.isKnownLock(r.Since) {
			relocks = append(relocks, r)
		}
	}
	return relocks
}

// isKnownLock is false for a sync.Locker of unknown type, which may be a read lock, or no lock at all.
func (w *walk) isKnownLock(taker program.Call) bool {
	if !taker.Is("(sync.Locker).Lock") {
		return true
	}
	_, ok := w.mutexOfCond(taker.Args[0])
	return ok
}

func (w *walk) leaks() (leaks []Leak) {
	add := func(h hold, at *ssa.Return) {
		isRepeat := slices.ContainsFunc(leaks, func(l Leak) bool { return l.Exit == at && (at != nil && l.Class == h.class || l.Since.Instr == h.site) })
		if release := w.releases[h]; (release != nil || at != nil && w.isForgotten(h)) && w.isCertain(h.class) && !isRepeat {
			always := at != nil && !slices.ContainsFunc(w.exits, func(e exit) bool { return e.at == at && !slices.ContainsFunc(e.held, h.is) })
			leaks = append(leaks, Leak{w.Call(h.site), h.class, h.read, at, always, release})
		}
	}
	for _, h := range w.lapped {
		// A loop may collect locked objects for another function to release.
		if !w.passedOn[h.class] || isNamed(w.f, h) {
			add(h, nil)
		}
	}
	for _, e := range w.exits {
		for _, h := range e.held {
			if !w.isUnshared(h) && !w.keepsByDesign(h) && !w.notesKeeping(h) {
				add(h, e.at)
			}
		}
	}
	return leaks
}

// saysItLocks is all that there is to go on for a function with no callers in sight.
var saysItLocks = regexp.MustCompile(`(^r?l|L)ock($|[A-Z])|(^a|A)cquire`)

// isForgotten reports whether a lock that no path releases is kept by mistake: nothing else could
// release it, and neither the function's name nor its comment speaks of keeping it.
func (w *walk) isForgotten(h hold) bool {
	f := program.Outermost(w.f)
	if w.lockingOf(w.Call(h.site).Func) != primitive.Lock || w.passedOn[h.class] || h.class == (Class{}) || w.IsTest(f) || f.Name() == "main" {
		return false
	}
	if _, isDeferred := h.site.(*ssa.Defer); isDeferred || saysItLocks.MatchString(f.Name()) || speaksOfKeeping.MatchString(program.Doc(f)) {
		return false
	}
	// A function that waits for itself never gets as far as returning.
	if slices.ContainsFunc(w.relocks, func(r Relock) bool { return r.Class == h.class }) {
		return false
	}
	return !program.Any(program.Instructions(w.f), func(instr ssa.Instruction) bool {
		return slices.Contains(w.released(w.Call(instr)), h.class)
	})
}

var speaksOfKeeping = regexp.MustCompile(`(?i)\b(un)?lock|\bheld\b|\bhold|\breleas|for ?ever`)

// keepsByDesign reports whether callers can know that the function has kept a lock, and
// something is seen to release it.
func (w *walk) keepsByDesign(h hold) bool {
	// A goroutine has no caller to keep it for.
	if w.releases[h] != nil && w.isOnlyStarted(w.f) {
		return false
	}
	var keeping, others []*ssa.Return
	for _, e := range w.exits {
		if slices.ContainsFunc(e.held, h.is) {
			keeping = append(keeping, e.at)
		} else {
			others = append(others, e.at)
		}
	}
	isReleasable := w.passedOn[h.class] || len(w.Uses(w.f)) == 0 && saysItLocks.MatchString(w.f.Name())
	if len(others) == 0 {
		// A retry loop, which ends with the lock held. A break that forgets it looks the same.
		return isReleasable || w.f.Signature.Results().Len() > 0 && !isNamed(w.f, h)
	}
	for i := range w.f.Signature.Results().Len() {
		isTold := !slices.ContainsFunc(keeping, func(kept *ssa.Return) bool {
			return !w.isSuccess(kept, i) || slices.ContainsFunc(others, func(other *ssa.Return) bool { return w.resultKind(other, i) == w.resultKind(kept, i) })
		})
		if isTold && isReleasable {
			return true
		}
	}
	return false
}

// notesKeeping reports whether the function sets a flag where it keeps a lock, and another
// that releases the lock reads that flag.
func (w *walk) notesKeeping(h hold) bool {
	return w.releases[h] != nil && program.Any(program.After(h.site, nil), func(instr ssa.Instruction) bool {
		set, ok := instr.(*ssa.Store)
		if !ok || w.Place(set.Val) != truePlace || w.Variable(set.Addr).Object == nil || program.Reaches(set, w.releases[h], nil) {
			return false
		}
		return slices.ContainsFunc(w.Functions, func(f *ssa.Function) bool {
			other := w.walks[f]
			return other != nil && other.borrows && program.Any(program.Instructions(f), func(instr ssa.Instruction) bool {
				read, ok := instr.(*ssa.UnOp)
				return ok && w.Variable(read.X) == w.Variable(set.Addr)
			})
		})
	})
}

func isNamed(f *ssa.Function, h hold) bool {
	_, ok := program.RefTo(f, h.place)
	return ok
}

// resultKind is the constant that a return gives, or "" for anything else.
func (w *walk) resultKind(at *ssa.Return, i int) string {
	if result := w.Place(program.Returned(at, i)); result.IsConstant() {
		return result.Path
	}
	return ""
}

// isSuccess rules out the results with which nobody would hand over a lock.
func (w *walk) isSuccess(at *ssa.Return, i int) bool {
	isError := w.f.Signature.Results().At(i).Type() == types.Universe.Lookup("error").Type()
	return isError == (w.resultKind(at, i) == "=nil")
}
