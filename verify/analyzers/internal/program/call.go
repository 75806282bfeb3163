package program

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/effects"
)

// A Call is a call, go or defer, with its callee found where that can be done.
type Call struct {
	Instr ssa.CallInstruction
	// Func is nil for a literal or an unknown value. It may be an interface's method.
	Func *types.Func
	// Body is nil unless the callee is in this package.
	Body *ssa.Function
	// Args start with the receiver.
	Args []ssa.Value
}

// Call returns the call that instr makes. It is zero if it makes none.
func (p *Package) Call(instr ssa.Instruction) Call {
	site, ok := instr.(ssa.CallInstruction)
	if !ok {
		return Call{}
	}
	common := site.Common()
	if common.IsInvoke() {
		if call, ok := p.Method(common.Value, common.Method.Name()); ok {
			call.Instr, call.Args = site, append(call.Args, common.Args...)
			return call
		}
		return Call{Instr: site, Func: common.Method.Origin(), Args: append([]ssa.Value{common.Value}, common.Args...)}
	}
	call := p.Callee(common.Value)
	call.Instr = site
	if call.Args == nil {
		call.Args = common.Args
	} else {
		call.Args = slices.Concat(call.Args, common.Args)
	}
	return call
}

// Callee describes a call of a func value, as far as the value itself tells.
func (p *Package) Callee(value ssa.Value) (call Call) {
	var f *ssa.Function
	switch v := p.Resolve(value).(type) {
	case *ssa.Function:
		f = v
	case *ssa.MakeClosure:
		if f = v.Fn.(*ssa.Function); f.Parent() == nil {
			call.Args = v.Bindings // a method value
		}
	default:
		return call
	}
	if object, ok := f.Object().(*types.Func); ok {
		// A method expression for a promoted method takes another receiver.
		if strings.HasPrefix(f.Synthetic, "thunk") && !types.Identical(f.Signature.Params().At(0).Type(), object.Signature().Recv().Type()) {
			return Call{}
		}
		call.Func = object.Origin()
		f = f.Prog.FuncValue(call.Func)
	}
	if f != nil && len(f.Blocks) > 0 && f.Syntax() != nil {
		call.Body = f
	}
	return call
}

// Method describes a call of a method of an interface value, if the function shows what that holds.
func (p *Package) Method(value ssa.Value, name string) (Call, bool) {
	made := p.boxed(value)
	if made == nil {
		return Call{}, false
	}
	// A promoted method takes another receiver.
	selection := types.NewMethodSet(made.X.Type()).Lookup(p.Types, name)
	if selection == nil || len(selection.Index()) > 1 {
		return Call{}, false
	}
	call := Call{Func: selection.Obj().(*types.Func).Origin(), Args: []ssa.Value{made.X}}
	if f := made.Parent().Prog.FuncValue(call.Func); f != nil && len(f.Blocks) > 0 && f.Syntax() != nil {
		call.Body = f
	}
	return call, true
}

// boxed returns the conversion that made an interface value, or nil.
func (p *Package) boxed(v ssa.Value) *ssa.MakeInterface {
	for ; v != nil; v = p.sameAs(v) {
		if made, ok := v.(*ssa.MakeInterface); ok {
			return made
		}
	}
	return nil
}

// IsDynamic reports whether the callee is a func value or an interface's method, and not yet known.
func (c Call) IsDynamic() bool {
	if c.Instr == nil || c.Body != nil {
		return false
	}
	if c.Func != nil {
		return c.Instr.Common().IsInvoke() && c.Func == c.Instr.Common().Method.Origin()
	}
	_, isBuiltin := c.Instr.Common().Value.(*ssa.Builtin)
	return !isBuiltin
}

// Is reports whether the callee has one of the full names, such as "(*sync.Pool).Put".
func (c Call) Is(names ...string) bool {
	return c.Func != nil && slices.ContainsFunc(names, func(name string) bool {
		return strings.HasSuffix(name, c.Func.Name()) && name == c.Func.FullName()
	})
}

// IsBuiltin reports whether the callee is the built-in function of that name.
func (c Call) IsBuiltin(name string) bool {
	if c.Instr == nil {
		return false
	}
	builtin, ok := c.Instr.Common().Value.(*ssa.Builtin)
	return ok && builtin.Name() == name
}

// Runs reports whether the callee has run by the time that the instruction ends.
func (c Call) Runs() bool {
	_, ok := c.Instr.(*ssa.Call)
	return ok
}

// Name is how messages refer to the callee.
func (c Call) Name() string {
	if c.Func == nil {
		return "a function literal"
	}
	return effects.Name(c.Func)
}

// Started returns the call that instr has a new goroutine make.
func (p *Package) Started(instr ssa.Instruction) (Call, bool) {
	call := p.Call(instr)
	if _, ok := instr.(*ssa.Go); ok {
		return call, true
	}
	if !call.Is("(*sync.WaitGroup).Go", "time.AfterFunc", "context.AfterFunc", "(*golang.org/x/sync/errgroup.Group).Go", "(*testing.B).RunParallel") {
		return Call{}, false
	}
	started := p.Callee(call.Args[len(call.Args)-1])
	started.Instr = call.Instr
	return started, true
}

// Inlined returns the calls that a call is sure to make of its own arguments: the
// body of a range over a function, or what a [sync.Once] is given.
func (p *Package) Inlined(call Call) (Call, bool) {
	if len(call.Args) == 0 {
		return Call{}, false
	}
	inner := p.Callee(call.Args[len(call.Args)-1])
	inner.Instr = call.Instr
	return inner, inner.Body != nil && (IsLoopBody(inner.Body) || call.Is("(*sync.Once).Do"))
}

// IsLoopBody reports whether f is the body of a range over a function.
func IsLoopBody(f *ssa.Function) bool { return f.Synthetic == "range-over-func yield" }

// A Use is one mention of a function of the package.
type Use struct {
	At ssa.Instruction
	// Call is zero if the function is only passed on or stored.
	Call    Call
	Started bool
}

// Uses returns every mention of f.
func (p *Package) Uses(f *ssa.Function) []Use { return p.uses[f] }

func (p *Package) noteUses(instr ssa.Instruction) {
	call, started := p.Started(instr)
	if !started {
		call = p.Call(instr)
		if inner, ok := p.Inlined(call); ok {
			p.uses[inner.Body] = append(p.uses[inner.Body], Use{At: instr, Call: inner})
		}
	}
	if call.Body != nil {
		p.uses[call.Body] = append(p.uses[call.Body], Use{instr, call, started})
	}
	if store, ok := instr.(*ssa.Store); ok {
		if variable, _ := store.Addr.(*ssa.Alloc); p.cells[variable] != nil {
			return
		}
	}
	switch instr.(type) {
	case *ssa.MakeClosure, *ssa.ChangeType, *ssa.MakeInterface:
		return
	}
	var buffer [8]*ssa.Value
	for _, operand := range instr.Operands(buffer[:0]) {
		if *operand == nil {
			continue
		}
		if f := p.Callee(*operand).Body; f != nil && (len(p.uses[f]) == 0 || p.uses[f][len(p.uses[f])-1].At != instr) {
			p.uses[f] = append(p.uses[f], Use{At: instr})
		}
	}
}

// OwnUses is like [Package.Uses], but leaves out tests unless f is part of one. A test often gives
// each of its goroutines an object of its own, and knows when it needs no lock.
func (p *Package) OwnUses(f *ssa.Function) []Use {
	isTest := func(use Use) bool { return p.IsTest(use.At.Parent()) }
	if p.IsTest(f) || !slices.ContainsFunc(p.uses[f], isTest) {
		return p.uses[f]
	}
	return slices.DeleteFunc(slices.Clone(p.uses[f]), isTest)
}

// IsTest reports whether f is in a test file.
func (p *Package) IsTest(f *ssa.Function) bool { return InTest(f.Prog.Fset, f.Pos()) }

// IsOpen reports whether code that the package does not show may call f.
func (p *Package) IsOpen(f *ssa.Function) bool {
	return len(p.uses[f]) == 0 || f.Parent() == nil && token.IsExported(f.Name()) ||
		slices.ContainsFunc(p.uses[f], func(u Use) bool { return u.Call.Instr == nil })
}

// AnyCaller reports whether matches is true of a use of f, or of a use of a function
// that calls f in turn. It does not look past the start of a goroutine.
func (p *Package) AnyCaller(f *ssa.Function, matches func(Use) bool) bool {
	queue, seen := []*ssa.Function{f}, map[*ssa.Function]bool{f: true}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, use := range p.uses[queue[0]] {
			if matches(use) {
				return true
			}
			if caller := use.At.Parent(); !use.Started && !seen[caller] {
				queue, seen[caller] = append(queue, caller), true
			}
		}
	}
	return false
}

// Outermost returns the declared function that f is, or is a literal in.
func Outermost(f *ssa.Function) *ssa.Function {
	for f.Parent() != nil {
		f = f.Parent()
	}
	return f
}
