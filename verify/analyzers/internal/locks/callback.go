package locks

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A callback is a call that a function makes of one of its arguments.
type callback struct {
	// Param counts as in a Ref. Zero means the func value that is being called.
	Param int
	// Method is empty if the argument is a func.
	Method string
	// Formats says that the argument is a list of operands for package fmt, and FormatParam
	// which argument, if any, has their verbs.
	Formats     bool
	FormatParam int
	// Holds are the function's own locks at the time.
	Holds   []lock
	Detours int

	// site is the call. It is nil in another package.
	site ssa.Instruction
}

// mostCallbacks keeps the summary of a function that uses a wide interface small.
const mostCallbacks = 8

// callbacksOf also describes a call through a func value or an interface, as a callback of itself.
func (w *walk) callbacksOf(call program.Call) []callback {
	if c, ok := formatting(call); ok {
		return []callback{c}
	}
	if call.IsDynamic() && call.Func != nil {
		return []callback{{Param: 1, Method: call.Func.Name()}}
	}
	if call.IsDynamic() {
		return []callback{{}}
	}
	if callee := w.summaries.Of(call); callee != nil {
		return callee.Callbacks
	}
	return nil
}

func (c callback) argument(call program.Call) ssa.Value {
	switch {
	case c.Param == 0:
		return call.Instr.Common().Value
	case c.Param <= len(call.Args):
		return call.Args[c.Param-1]
	}
	return nil
}

// mayCallBack reports whether a call leads to a parameter, or to a function that has to do with locks.
func (w *walk) mayCallBack(call program.Call) bool {
	return call.Runs() && slices.ContainsFunc(w.callbacksOf(call), func(c callback) bool {
		return w.parameter(c.argument(call)) > 0 ||
			slices.ContainsFunc(w.targetsOf(call, c), func(t program.Target) bool { return w.summaries.Of(t.Call) != nil })
	})
}

// parameter counts as a Ref does, and is zero for any other value.
func (w *walk) parameter(v ssa.Value) int {
	param, _ := w.Resolve(v).(*ssa.Parameter)
	return slices.Index(w.f.Params, param) + 1
}

type dynamicCallee struct {
	value  ssa.Value
	method string
}

func (w *walk) targetsOf(call program.Call, c callback) []program.Target {
	value := c.argument(call)
	switch {
	case value == nil:
		return nil
	case c.Formats:
		return w.formatted(call, c)
	case c.Method == "" && w.Callee(value).Body != nil:
		return []program.Target{{Call: w.Callee(value)}}
	}
	key := dynamicCallee{value, c.Method}
	targets, known := w.targets[key]
	if !known {
		targets = w.Targets(value, c.Method)
		w.targets[key] = targets
		// A stored function may well call the function that calls it.
		if len(targets) > 0 && w.parameter(value) == 0 {
			w.summaries.Revisit(w.f)
		}
	}
	return targets
}

// callBack follows a callback to the locks that it takes. It may not run at all, so it changes nothing.
func (w *walk) callBack(s *state, call program.Call, c callback) {
	inner := *s
	for _, l := range c.Holds {
		inner.held = with(inner.held, w.holdAt(call, l))
	}
	if param := w.parameter(c.argument(call)); param > 0 {
		w.noteCallback(&inner, call, c, param)
		return
	}
	w.calling = &c
	for _, target := range w.targetsOf(call, c) {
		if callee := w.summaries.Of(target.Call); callee != nil {
			target.Call.Instr = call.Instr
			w.awaitTakes(&inner, target.Call, callee.after(c.Detours), func(h hold) hold {
				h.place = w.placeNow(h.place, target, call, c)
				return h
			})
		}
	}
	w.calling = nil
}

// after returns the takes as they are at the end of a route with some detours.
func (s *summary) after(detours int) *summary {
	further := &summary{}
	for _, t := range s.Takes {
		t.Detours += detours
		t.Route.Indirect = true
		if t.Detours <= mostDetours {
			further.Takes = append(further.Takes, t)
		}
	}
	return further
}

// placeNow renames a lock of a stored function, which knows it by its name where it was stored.
// That is possible if the lock is in the object that keeps the function.
func (w *walk) placeNow(then program.Place, target program.Target, call program.Call, c callback) program.Place {
	value := c.argument(call)
	if then.Root == nil || c.Formats {
		return then
	}
	then = w.throughBackPointer(then)
	_, direct := w.Holder(value)
	for _, now := range w.Owners(direct, w.f) {
		for _, owner := range target.Owners {
			if name := annotated.TypeName(owner.Type); name != nil && name == annotated.TypeName(now.Type) && then.Within(owner.Place) && w.Derives(value, now.Place.Root) {
				return now.Place.Then(strings.TrimPrefix(then.Path, owner.Place.Path))
			}
		}
	}
	if len(target.Owners) == 0 && then.Root.Parent() != nil && program.Outermost(then.Root.Parent()) == program.Outermost(w.f) {
		return then
	}
	// The receiver of a stored interface is the interface.
	if len(target.Call.Args) > 0 && c.Method != "" && then.Within(w.Place(target.Call.Args[0])) {
		return w.Place(value).Then(strings.TrimPrefix(then.Path, w.Place(target.Call.Args[0]).Path))
	}
	return program.Place{}
}

// throughBackPointer renames a place in a new object by what its maker has put into the field on the way.
func (w *walk) throughBackPointer(place program.Place) program.Place {
	if !w.IsMade(place.Root) {
		return place
	}
	for instr := range program.Instructions(place.Root.Parent()) {
		store, ok := instr.(*ssa.Store)
		if !ok {
			continue
		}
		if content := w.Place(store.Addr).Then("*"); place.Within(content) && !w.Place(store.Val).IsConstant() {
			return w.Place(store.Val).Then(strings.TrimPrefix(place.Path, content.Path))
		}
	}
	return place
}

// noteCallback adds to the summary. Of several calls of one argument it keeps the one under most locks.
func (w *walk) noteCallback(s *state, call program.Call, inner callback, param int) {
	c := callback{Param: param, Method: inner.Method, Formats: inner.Formats, Detours: inner.Detours, site: call.Instr}
	if len(inner.Holds) > 0 && inner.site != nil {
		c.site = inner.site
	}
	if !w.isOnMainPath(call.Instr) {
		c.Detours++
	}
	if inner.FormatParam > 0 {
		c.FormatParam = w.formatParameter(call.Args[inner.FormatParam-1])
	}
	if len(s.dropped)+len(s.unsure) > 0 || c.Detours > mostDetours || inner.FormatParam > 0 && c.FormatParam == 0 {
		return
	}
	for _, h := range s.held {
		ref, _ := program.RefTo(w.f, h.place)
		c.Holds = with(c.Holds, lock{ref, h.class, h.read})
	}
	i := slices.IndexFunc(w.callbacks, func(old callback) bool { return old.Param == c.Param && old.Method == c.Method })
	switch {
	case i < 0 && (len(w.callbacks) < mostCallbacks || len(c.Holds) > 0):
		w.callbacks = append(w.callbacks, c)
	case i >= 0 && len(c.Holds) > len(w.callbacks[i].Holds):
		w.callbacks[i] = c
	}
}
