package paths

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/effects"
	"github.com/concgen/concgen/verify/analyzers/internal/primitive"
)

const (
	// smallSize is the size up to which a function is followed even if nothing
	// in it concerns a check, since it may pass on a value that does.
	smallSize = 200
	// mostLocks is where the count of held locks stops, to keep it finite.
	mostLocks = 4
)

func (w *walk) call(f *frame, p *path, call *ast.CallExpr, k func(exit)) {
	switch t := f.info.Types[call]; {
	case t.Value != nil:
		k(exit{path: p, results: []*Value{w.constant(t.Value)}})
	case f.info.Types[call.Fun].IsType():
		w.eval(f, p, call.Args[0], func(p *path, v *Value) {
			k(exit{path: p, results: []*Value{w.convert(v, f.info.TypeOf(call.Args[0]), t.Type)}})
		})
	default:
		w.prepare(f, p, call, func(p *path, in invocation) { w.invoke(f, p, in, k) })
	}
}

// prepare evaluates the operands of a call.
func (w *walk) prepare(f *frame, p *path, call *ast.CallExpr, k func(*path, invocation)) {
	if f.info.Types[call.Fun].IsBuiltin() {
		operands := slices.DeleteFunc(slices.Clone(call.Args), func(e ast.Expr) bool { return f.info.Types[e].IsType() })
		w.evalAll(f, p, operands, func(p *path, arguments []*Value) { k(p, invocation{call, nil, arguments}) })
		return
	}
	w.eval(f, p, call.Fun, func(p *path, function *Value) {
		w.evalAll(f, p, call.Args, func(p *path, arguments []*Value) {
			if function.Kind == Function && function.X != nil {
				arguments = append([]*Value{function.X}, arguments...)
			}
			k(p, invocation{call, function, arguments})
		})
	})
}

func (w *walk) invoke(f *frame, p *path, in invocation, k func(exit)) {
	if in.function == nil {
		w.builtin(f, p, in, k)
		return
	}
	if in.function.literal != nil {
		w.follow(w.newFrame(f, in.function.literal, in.function.scope), p, in, k)
		return
	}
	var callee *types.Func
	if in.function.Kind == Function {
		callee = in.function.Object.(*types.Func)
	}
	switch declared := w.effects.Function(callee); {
	case callee != nil && primitive.StepOf(callee) != 0:
		w.step(f, p, in, Step{Kind: primitive.StepOf(callee), Operands: in.arguments[1:]}, k)
	case callee != nil && primitive.LockingOf(callee) != 0 && !f.implements(declared):
		w.lock(f, p, in, primitive.LockingOf(callee), k)
	case declared != nil && w.worthFollowing(declared, in) && !w.isAside(p, declared, in):
		w.follow(w.newFrame(f, declared.Decl, nil), p, in, k)
	default:
		w.summarize(f, p, in, callee, k)
	}
}

// implements reports whether callee is an annotated method of the type being walked. A lock that
// is built from its own TryLock has its points there.
func (f *frame) implements(callee *effects.Function) bool {
	for f.caller != nil {
		f = f.caller
	}
	own := f.signature.Recv()
	return callee != nil && callee.Annotated && own != nil && annotated.TypeName(own.Type()) == annotated.TypeName(callee.Object.Signature().Recv().Type())
}

// isAside reports whether a call can do nothing that a walk for points would notice: it is
// outside any annotated statement, and has no points, locks, tagged fields, callbacks or results.
func (w *walk) isAside(p *path, callee *effects.Function, in invocation) bool {
	return w.options.Points && len(p.running) == 0 && !callee.Annotated && !callee.Locks && !callee.Tagged && callee.Size > smallSize &&
		callee.Object.Signature().Results().Len() == 0 && !in.hasCallback()
}

func (in invocation) hasCallback() bool {
	return slices.ContainsFunc(in.arguments, func(v *Value) bool { return v.Kind == Function })
}

func (w *walk) worthFollowing(callee *effects.Function, in invocation) bool {
	if w.options.Skip != nil && w.options.Skip(callee.Object) {
		return false
	}
	return callee.Annotated || callee.Kinds != 0 || callee.Locks || callee.Size <= smallSize || in.hasCallback()
}

func parametersOf(signature *types.Signature) []*types.Var {
	parameters := slices.Collect(signature.Params().Variables())
	if receiver := signature.Recv(); receiver != nil {
		return slices.Insert(parameters, 0, receiver)
	}
	return parameters
}

func (w *walk) follow(callee *frame, p *path, in invocation, k func(exit)) {
	// One level of recursion shows the code after a recursive call, and deeper
	// ones repeat it.
	if callee.level > 1 {
		return
	}
	callee.Activation = &Activation{in.call, in.arguments, callee.caller.Activation}
	parameters := parametersOf(callee.signature)
	for i, parameter := range parameters {
		value := w.nth(in.arguments, i, parameter.Type())
		if callee.signature.Variadic() && i == len(parameters)-1 {
			value = w.unknown(parameter.Type())
		}
		if callee.declares(parameter) {
			p.variables[w.variable(callee, parameter)] = value
		}
	}
	for _, e := range w.explore(callee, p) {
		k(e)
	}
}

func (w *walk) unknownResults(f *frame, call *ast.CallExpr) (results []*Value) {
	t := f.info.TypeOf(call)
	tuple, ok := t.(*types.Tuple)
	if !ok {
		return []*Value{w.unknown(t)}
	}
	for result := range tuple.Variables() {
		results = append(results, w.unknown(result.Type()))
	}
	return results
}

func (w *walk) builtin(f *frame, p *path, in invocation, k func(exit)) {
	callee, results := typeutil.Callee(f.info, in.call), w.unknownResults(f, in.call)
	switch callee.Name() {
	case "panic":
		return
	case "new":
		results[0].Kind = Allocated
	case "len", "cap":
		results[0] = w.apply(callee, results[0].Type, in.arguments...)
		switch underlying(f.info.TypeOf(in.call.Args[0])).(type) {
		case *types.Slice, *types.Basic:
		default: // a map or a channel changes its length in place
			results[0] = w.remembered(p, results[0], results[0].Type)
		}
	case "min", "max":
		results[0] = w.apply(callee, results[0].Type, in.arguments...)
	case "clear", "copy", "delete":
		p.escape(nil)
	}
	k(exit{path: p, results: results})
}

// step makes one atomic step on the first argument.
func (w *walk) step(f *frame, p *path, in invocation, s Step, k func(exit)) {
	results := w.unknownResults(f, in.call)
	s.At, s.Count, s.Address, s.Stack = in.call, 1, in.arguments[0], f.Activation
	if s.Address.isLocal() {
		delete(p.variables, s.Address.Base())
	} else if s.Helper == nil || s.Address.Base() != s.Address {
		p.monitor.Observe(Access{At: in.call, Address: s.Address, Stack: f.Activation})
	}
	if s.Kind != primitive.Load {
		p.overwrite(s.Address)
	}
	if len(results) > 0 {
		s.Result = results[0]
		s.Result.From, s.Result.Atomic = s.Address, true
	}
	p.count(s)
	if s.Kind != primitive.CompareAndSwap {
		k(exit{path: p, results: results})
		return
	}
	either(p, func(p *path, swapped bool) {
		for i := range p.running {
			p.running[i].swap, p.running[i].swapped = &s, swapped
		}
		results := slices.Clone(results)
		if last := len(results) - 1; last >= 0 && annotated.IsBoolean(results[last].Type) {
			results[last] = w.boolean(swapped)
		}
		k(exit{path: p, results: results})
	})
}

func (p *path) count(s Step) {
	for i := range p.running {
		p.running[i].steps = min(p.running[i].steps+s.Count, 2)
		if s.Address == nil {
			p.running[i].steps = 2
		}
	}
	p.monitor.Observe(s)
}

func either(p *path, k func(*path, bool)) {
	k(p.fork(), true)
	k(p, false)
}

func (w *walk) lock(f *frame, p *path, in invocation, locking primitive.Locking, k func(exit)) {
	w.touch(f, p, in)
	acquire := func(p *path) {
		p.locks = min(p.locks+1, mostLocks)
		p.escape(nil) // the last holder may have changed anything
	}
	switch locking {
	case primitive.Lock:
		acquire(p)
	case primitive.Unlock:
		p.locks = max(p.locks-1, 0)
	case primitive.TryLock:
		either(p, func(p *path, acquired bool) {
			if acquired {
				acquire(p)
			}
			k(exit{path: p, results: []*Value{w.boolean(acquired)}})
		})
		return
	}
	k(exit{path: p, results: w.unknownResults(f, in.call)})
}

// touch takes a call to use the fields and elements whose addresses it is given.
func (w *walk) touch(f *frame, p *path, in invocation) {
	for _, argument := range in.arguments {
		if argument.Base() != argument && !argument.isLocal() {
			p.monitor.Observe(Access{At: in.call, Address: argument, Stack: f.Activation})
		}
	}
}

// summarize stands in for a call that is not followed.
func (w *walk) summarize(f *frame, p *path, in invocation, callee *types.Func, k func(exit)) {
	if w.effects.Function(callee) != nil && w.effects.Summary(callee).Locks {
		p.locks = max(p.locks, 1) // it may return with one held
	}
	summary, inScheme := w.effects.Summary(callee), w.notes.InScheme(callee)
	p.monitor.Observe(Call{in.call, callee, in.arguments, f.Activation})
	if summary.Steps == 1 && !summary.Repeats && len(in.arguments) > 0 && !inScheme {
		w.step(f, p, in, Step{Kind: summary.Kinds, Helper: callee}, k)
		return
	}
	if !inScheme {
		w.touch(f, p, in)
	}
	if summary.Steps > 0 {
		p.count(Step{At: in.call, Kind: summary.Kinds, Count: summary.Steps, Helper: callee, Stack: f.Activation})
	}
	results := w.unknownResults(f, in.call)
	switch {
	case !summary.Pure:
		p.escape(in.arguments)
	case len(results) != 1:
	case !summary.Reads:
		results[0] = w.apply(callee, results[0].Type, in.arguments...)
	case pointee(results[0].Type) == nil: // a pointer may be new each time
		results[0] = w.remembered(p, w.apply(callee, nil, in.arguments...), results[0].Type)
	}
	// The callee may or may not call the literals that it is given.
	for _, argument := range in.arguments {
		if argument.literal != nil && !inScheme {
			callback := w.newFrame(f, argument.literal, argument.scope)
			w.follow(callback, p.fork(), invocation{call: in.call}, func(e exit) { k(exit{path: e.path, results: results}) })
		}
	}
	k(exit{path: p, results: results})
}
