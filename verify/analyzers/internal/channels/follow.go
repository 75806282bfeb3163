package channels

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/verify/analyzers/internal/program"
)

// A Flow is everything that is done with one channel.
type Flow struct {
	Ops []Op
	// Returns are those that give it to a caller.
	Returns []Returned
	// Escapes reports that it also goes where it cannot be followed.
	Escapes bool
}

// A Returned is one result of a return.
type Returned struct {
	At    *ssa.Return
	Index int
}

// Follow follows values through variables, closures and the parameters of the package's functions.
func Follow(p *program.Package, values ...ssa.Value) Flow {
	f := follower{Package: p, seen: map[ssa.Value]bool{}}
	for _, v := range values {
		f.value(v)
	}
	return f.flow
}

type follower struct {
	*program.Package
	flow Flow
	seen map[ssa.Value]bool
}

func (f *follower) value(v ssa.Value) {
	if f.seen[v] {
		return
	}
	f.seen[v] = true
	for _, user := range *v.Referrers() {
		f.use(v, user)
	}
}

func (f *follower) use(v ssa.Value, user ssa.Instruction) {
	if ops := Ops(user); len(ops) > 0 {
		ops = slices.DeleteFunc(ops, func(op Op) bool { return op.Channel != v })
		f.flow.Ops, f.flow.Escapes = append(f.flow.Ops, ops...), f.flow.Escapes || len(ops) == 0
		return
	}
	switch user := user.(type) {
	case *ssa.BinOp:
	case *ssa.ChangeType:
		f.value(user)
	case *ssa.Return:
		f.flow.Returns = append(f.flow.Returns, Returned{user, slices.Index(user.Results, v)})
	case *ssa.Store:
		if variable, _ := user.Addr.(*ssa.Alloc); variable != nil && f.Holds(variable) != nil {
			f.variable(variable)
		} else {
			f.flow.Escapes = true
		}
	case ssa.CallInstruction:
		call := f.Call(user)
		if i := slices.Index(call.Args, v); call.Body != nil && i >= 0 && i < len(call.Body.Params) {
			f.value(call.Body.Params[i])
		} else if !call.IsBuiltin("len") && !call.IsBuiltin("cap") {
			f.flow.Escapes = true
		}
	default:
		f.flow.Escapes = true
	}
}

// variable follows one that is assigned once, and otherwise only read and captured.
func (f *follower) variable(address ssa.Value) {
	for _, user := range *address.Referrers() {
		switch user := user.(type) {
		case *ssa.UnOp:
			f.value(user)
		case *ssa.MakeClosure:
			f.variable(user.Fn.(*ssa.Function).FreeVars[slices.Index(user.Bindings, address)])
		}
	}
}
