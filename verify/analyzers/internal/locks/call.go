package locks

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/effects"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// holdOf describes the lock of a call of one of its own methods.
func (w *walk) holdOf(call program.Call) hold {
	h := hold{w.Place(call.Args[0]), w.classOf(call.Args[0]), strings.HasSuffix(call.Func.Name(), "RLock") || call.Func.Name() == "RUnlock", call.Instr}
	if mutex, ok := w.mutexOfCond(call.Args[0]); ok && mutex.place != (program.Place{}) {
		h.place, h.class, h.read = mutex.place, mutex.class, mutex.read
	}
	return h
}

// holdAt describes a lock from the callee's summary.
func (w *walk) holdAt(call program.Call, l lock) hold {
	h := hold{w.At(call, l.Ref), l.Class, l.Read, call.Instr}
	if l.Ref.Param == 0 || l.Ref.Param > len(call.Args) {
		return h
	}
	// The lock is the argument itself, or the argument is a lock built on it.
	argument := w.Resolve(call.Args[l.Ref.Param-1])
	_, isField := argument.(*ssa.FieldAddr)
	if l.Ref.Path == "" || isField && call.Func != nil && primitive.LockingOf(call.Func) != 0 {
		h.class = w.classOf(argument)
	}
	return h
}

func (w *walk) call(s *state, call program.Call) {
	switch w.lockingOf(call.Func) {
	case primitive.Lock:
		h := w.holdOf(call)
		w.noteTaken(call.Instr, h)
		w.wait(s, call, h, take{Route: Route{Place: effects.Place(w.pass.Fset, call.Instr.Pos())}}, nil)
		w.acquire(s, h)
	case primitive.Unlock:
		w.release(s, w.holdOf(call))
	default:
		w.apply(s, call)
		if inner, ok := w.Inlined(call); ok {
			// It may not run at all, so it settles nothing.
			unchanged := *s
			w.apply(&unchanged, inner)
			w.unsettle(s, w.released(inner))
		} else {
			for _, c := range w.callbacksOf(call) {
				w.callBack(s, call, c)
			}
		}
	}
}

func (w *walk) apply(s *state, call program.Call) {
	callee := w.summaries.Of(call)
	if callee == nil {
		if len(s.held) > 0 && call.Body == nil && !call.Is("sync.NewCond") {
			s.doubt(func(h hold) bool {
				return slices.ContainsFunc(call.Args, func(v ssa.Value) bool { return w.Place(v) == h.place })
			})
		}
		return
	}
	w.awaitTakes(s, call, callee, func(h hold) hold { return h })
	for _, l := range callee.Unlocks {
		w.release(s, w.holdAt(call, l))
	}
	for _, l := range callee.Locks {
		if h := w.holdAt(call, l); h.place == (program.Place{}) {
			w.unsettle(s, []Class{h.class})
		} else {
			w.acquire(s, h)
		}
	}
	w.unsettle(s, callee.Unsettles)
}

// awaitTakes waits for each lock that the callee takes, under the name that rename gives it.
func (w *walk) awaitTakes(s *state, call program.Call, callee *summary, rename func(hold) hold) {
	for _, t := range callee.Takes {
		if when, possible := w.conditions(s, call, t); possible {
			if call.Body == nil || !program.IsLoopBody(call.Body) {
				t.Route.Calls = append([]string{call.Name()}, t.Route.Calls...)
			}
			wanted := rename(w.holdAt(call, lock{t.Ref, t.Class, t.Read}))
			// Only here is it known what a lock that came as a bare pointer is.
			if t.isRetaken() {
				t.Dropped = with(t.Dropped, wanted.class)
			}
			if t.Detours <= mostDetoursInOrder {
				w.noteTaken(call.Instr, wanted)
			}
			w.wait(s, call, wanted, t, when)
		}
	}
}

func (w *walk) unsettle(s *state, classes []Class) {
	for _, class := range classes {
		s.doubt(func(h hold) bool { return h.class == class })
		s.unsure = with(s.unsure, class)
	}
}

// released lists the locks that a call may release for its caller.
func (w *walk) released(call program.Call) (classes []Class) {
	if w.lockingOf(call.Func) == primitive.Unlock && len(call.Args) > 0 {
		return []Class{w.classOf(call.Args[0])}
	}
	if callee := w.summaries.Of(call); callee != nil {
		for _, l := range callee.Unlocks {
			classes = append(classes, w.holdAt(call, l).class)
		}
		return append(classes, callee.Unsettles...)
	}
	return nil
}

// retaken lists the locks that a call releases for its caller, and then takes again.
func (w *walk) retaken(call program.Call) (classes []Class) {
	if callee := w.walks[call.Body]; callee != nil && callee.borrows {
		for _, t := range callee.takes {
			if t.isRetaken() {
				classes = with(classes, t.Class)
			}
		}
	}
	return classes
}

// handOff is for a function that will run at some other time, and may release a lock then.
func (w *walk) handOff(s *state, call program.Call, at ssa.Instruction) {
	for _, class := range slices.Concat(w.released(call), w.retaken(call)) {
		// One that only leaks a lock of its own has been handed nothing.
		if callee := w.walks[call.Body]; callee != nil && !callee.borrows && !slices.Contains(callee.handedOff, class) {
			continue
		}
		isAlike := func(h hold) bool { return h.class == class }
		i := slices.IndexFunc(s.held, isAlike)
		if _, isStart := at.(*ssa.Go); !isStart || i < 0 {
			// There is no telling which of the function's locks it is for, or when.
			w.handedOff = with(w.handedOff, class)
			w.passedOn[class] = w.passedOn[class] || i < 0
		} else {
			w.noteRelease(s.held[i], at)
		}
		s.doubt(isAlike)
	}
}

func (w *walk) noteRelease(h hold, at ssa.Instruction) {
	if w.releases == nil {
		w.releases = map[hold]ssa.Instruction{}
	}
	if w.releases[h] == nil {
		w.releases[h] = at
	}
}

// wait notes that a path waits for a lock, here or within the call.
func (w *walk) wait(s *state, call program.Call, wanted hold, inner take, when []fact) {
	isOwn := slices.ContainsFunc(s.held, wanted.is)
	if (!isOwn || wanted.read) && w.isUnshared(wanted) {
		return
	}
	// A method of a new object finds mostly new locks.
	if len(call.Args) > 0 && inner.Ref == (program.Ref{}) && len(inner.Route.Calls) > 0 && w.IsMade(w.Place(call.Args[0]).Root) {
		return
	}
	for _, h := range s.held {
		switch {
		case slices.Contains(inner.Dropped, h.class):
		case h.is(wanted) && slices.Contains(inner.Dropped, wanted.class):
			// The callee releases it under another name, as a Cond's Wait does.
		case inner.Detours > 0 && w.IsTest(w.f) && w.leadsOutOfTests(call):
			// A test that holds a lock has chosen the path that its call takes.
		case h == wanted && len(inner.Route.Calls) == 0 && !w.isReleasedLater(s, h):
			w.lapped = with(w.lapped, h)
			fallthrough
		case h.is(wanted):
			w.noteRelock(call, h, wanted, inner)
		case !w.isUnshared(h):
			w.noteOrder(s, call, h, wanted, inner)
		}
	}
	if !w.IsMade(wanted.place.Root) || wanted.place.Root.Parent() != w.f {
		w.noteTake(s, wanted, inner, when)
	}
}

// leadsOutOfTests reports whether a call is to code outside the tests, or is followed through a callback.
func (w *walk) leadsOutOfTests(call program.Call) bool {
	return w.calling != nil || call.Body == nil || !w.IsTest(call.Body)
}

// isUnshared reports whether a lock is inside an object that the function has made, and
// that no goroutine of its own can reach.
func (w *walk) isUnshared(h hold) bool {
	made := h.place.Root
	return w.IsMade(made) && made.Parent() == w.f && !strings.Contains(h.place.Path, "*") &&
		!program.Any(program.Instructions(w.f), func(instr ssa.Instruction) bool { return w.Shares(instr, made) })
}

func (w *walk) acquire(s *state, h hold) {
	if i := slices.IndexFunc(s.dropped, h.is); i >= 0 {
		s.dropped = slices.Delete(slices.Clone(s.dropped), i, i+1)
		return
	}
	if slices.ContainsFunc(s.dropped, func(other hold) bool { return other.class == h.class }) {
		w.muddled = with(w.muddled, h.class)
	}
	if !slices.ContainsFunc(s.held, h.is) || h.read {
		s.held = with(s.held, h)
	}
}

func (w *walk) release(s *state, h hold) {
	i := slices.IndexFunc(s.held, h.is)
	if i >= 0 {
		w.noteRelease(s.held[i], h.site)
		if w.lockingOf(w.Call(s.held[i].site).Func) == 0 {
			w.passedOn[h.class] = true
		}
		s.held = slices.Delete(slices.Clone(s.held), i, i+1)
		return
	}
	isAlike := func(other hold) bool { return other.class == h.class }
	switch {
	case slices.ContainsFunc(s.held, isAlike):
		// It may be the same lock under another name.
		w.muddled = with(w.muddled, h.class)
		s.doubt(isAlike)
	case slices.Contains(s.unsure, h.class):
		w.muddled, w.passedOn[h.class] = with(w.muddled, h.class), true
		s.unsure = without(s.unsure, func(class Class) bool { return class == h.class })
	case isNamed(w.f, h):
		w.borrows = true
		h.site = nil
		if !slices.ContainsFunc(s.dropped, h.is) {
			s.dropped = with(s.dropped, h)
		}
	default:
		w.borrows, w.passedOn[h.class] = true, true
		w.muddled = with(w.muddled, h.class)
		s.dropped = with(s.dropped, hold{class: h.class})
	}
}
