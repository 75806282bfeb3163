package checkthenact

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
	"github.com/concgen/concgen/verify/analyzers/internal/writers"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:     "checkthenact",
	Doc:      report.Doc(docFile),
	Requires: writers.Requires,
	Run:      run,
})

type checker struct {
	writers.Judge
	findings *report.Reporter
}

// operation names what fn does to a map or a set, in the model's words.
func operation(notes *annotated.Package, fn *types.Func) string {
	if fn != nil && fn.Pkg() != nil && fn.Pkg().Path() == "sync" && strings.HasPrefix(fn.FullName(), "(*sync.Map).") {
		return strings.ToLower(fn.Name())
	}
	if usage := notes.Usage(fn); usage.Structure.Is(structure.Keyed) {
		return usage.Operation
	}
	return ""
}

func run(pass *analysis.Pass) (any, error) {
	if !program.Mentions(pass, func(fn *types.Func) bool { return operation(annotated.Of(pass), fn) != "" }) {
		return nil, nil
	}
	c := checker{writers.New(pass), report.New(pass)}
	for instr := range c.Instructions() {
		if act := c.Call(instr); act.Runs() && len(act.Args) >= 2 {
			c.check(act, operation(c.Notes, act.Func))
		}
	}
	return nil, nil
}

func (c checker) check(act program.Call, op string) {
	if op != "store" && op != "delete" && op != "add" && op != "remove" {
		return
	}
	for _, before := range c.stepsBefore(act.Instr) {
		look := c.Call(before)
		kind := operation(c.Notes, look.Func)
		if kind == "" || len(look.Args) < 2 || !look.Runs() || c.Place(look.Args[0]) != c.Place(act.Args[0]) || c.Place(look.Args[1]) != c.Place(act.Args[1]) {
			continue
		}
		if harm := c.harm(look, act, op); harm != "" && (kind == "load" || kind == "contains") && c.MayRace(act.Instr, act.Args[0]) {
			c.findings.Reportf(c.Pos(act.Instr), "this %s depends on an earlier %s of the same key (%s), but another goroutine can change the entry in between, so %s",
				act.Func.Name(), look.Func.Name(), c.findings.Place(before.Pos()), harm)
		}
		return
	}
}

// stepsBefore returns what has run on every path to instr, latest first. Before those it puts the calls
// on some paths that have set an ok which instr depends on.
func (c checker) stepsBefore(instr ssa.Instruction) (steps []ssa.Instruction) {
	for guard := range program.Guards(instr) {
		merged, _ := guard.Condition.(*ssa.Phi)
		if merged == nil {
			continue
		}
		for _, edge := range merged.Edges {
			if result, ok := edge.(*ssa.Extract); ok {
				steps = append(steps, result.Tuple.(ssa.Instruction))
			}
		}
	}
	return slices.AppendSeq(steps, program.Always(instr))
}

// harm says what can go wrong and what to do, or nothing if a repeat is harmless.
func (c checker) harm(look, act program.Call, op string) string {
	var value, found ssa.Value = nil, look.Instr.Value()
	if look.Func.Signature().Results().Len() == 2 {
		value, found = program.Result(found, 0), program.Result(found, 1)
	}
	present, tested := c.outcomeAt(act.Instr, found)
	matters := c.ActsAfter(act.Instr) || c.returnsFrom(act.Instr, found)
	switch {
	case op == "store" && value != nil && c.Derives(act.Args[2], value) && c.Resolve(act.Args[2]) != value && !c.isAsserted(act.Args[2], value):
		return "its update is lost; use CompareAndSwap in a loop, or Compute"
	case !tested:
	case op == "store" && !present && (!c.isMemo(act) || c.Place(act.Args[2]).IsConstant() && matters):
		return "two can both find it absent, and the second overwrites the first; use LoadOrStore"
	case op == "delete" && present && value != nil && c.usesAfter(act.Instr, value):
		return "two can both take the same value; use LoadAndDelete"
	case (op == "add" && !present || op == "remove" && present) && len(*act.Instr.Value().Referrers()) == 0 && matters:
		return "two can both pass the test; go by the result of " + act.Func.Name() + " instead"
	}
	return ""
}

func (c checker) isAsserted(stored, loaded ssa.Value) bool {
	assertion, ok := c.Resolve(stored).(*ssa.TypeAssert)
	return ok && assertion.X == loaded
}

// outcomeAt tells whether the key was found, if instr runs for only one of the answers.
func (c checker) outcomeAt(instr ssa.Instruction, found ssa.Value) (present, tested bool) {
	for guard := range program.Guards(instr) {
		if found != nil && c.Resolve(guard.Condition) == found {
			return guard.Truth, true
		}
		// After "if ok { t, ok = v.(T) }", ok is still false if the key was absent.
		if merged, ok := guard.Condition.(*ssa.Phi); ok && found != nil && !guard.Truth && slices.Contains(merged.Edges, found) {
			return false, true
		}
	}
	return false, false
}

// returnsFrom reports whether the function tells its caller that it has done instr.
func (c checker) returnsFrom(instr ssa.Instruction, found ssa.Value) bool {
	return program.Any(program.After(instr, nil), func(next ssa.Instruction) bool {
		exit, ok := next.(*ssa.Return)
		if !ok || len(exit.Results) == 0 {
			return false
		}
		result := program.Returned(exit, len(exit.Results)-1)
		return annotated.IsBoolean(result.Type()) && instr.Block().Dominates(exit.Block()) || found != nil && c.Derives(result, found)
	})
}

// usesAfter reports whether a removed value goes on to be returned or acted on.
func (c checker) usesAfter(removal ssa.Instruction, value ssa.Value) bool {
	return program.Any(program.After(removal, program.Defines(program.Place{Root: value})), func(next ssa.Instruction) bool {
		if _, returns := next.(*ssa.Return); !returns && !c.Acts(next) {
			return false
		}
		for _, operand := range next.Operands(nil) {
			if *operand != nil && c.Derives(*operand, value) {
				return true
			}
		}
		return false
	})
}

// isMemo reports whether a racing store would write an equally good value: a constant,
// or one that is computed from the key and has no state of its own.
func (c checker) isMemo(store program.Call) bool {
	value := c.Resolve(store.Args[2])
	if c.Place(value).IsConstant() {
		return true
	}
	if c.hasState(value.Type(), true) {
		return false
	}
	for source := range c.Sources(store.Args[1]) {
		if !c.Place(source).IsConstant() && c.Derives(value, source) {
			return true
		}
	}
	return false
}

// hasState reports whether goroutines synchronize through a value of the type, and so
// must all have the same one.
func (c checker) hasState(t types.Type, indirect bool) bool {
	if name := annotated.TypeName(t); name != nil && name.Pkg() != nil {
		if path := name.Pkg().Path(); path == "sync" && name.Name() != "Once" && name.Name() != "Pool" || path == "sync/atomic" {
			return true
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Chan:
		return true
	case *types.Pointer:
		// A shared pointer to an integer is a counter.
		return indirect && (c.hasState(t.Elem(), false) || annotated.IsInteger(t.Elem()))
	case *types.Struct:
		for field := range t.Fields() {
			if c.hasState(field.Type(), false) || c.Atomics.Kinds(program.Variable{Object: field.Origin()}) != 0 {
				return true
			}
		}
	}
	return false
}
