package modelcheck

import (
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// operations is what scenarios need to know of a structure's, for looking up often.
type operations struct {
	description *structure.Description
	rules       *model.Rules
	byKind      map[string]*operation
}

type operation struct {
	structure.Operation
	// hasKey says that its moves have one.
	hasKey bool
}

// cancel is the context's operation, and not the structure's.
var cancel = structure.Operation{Name: model.Cancel, Letter: "k"}

func operationsOf(d *structure.Description) operations {
	o := operations{d, d.Rules, map[string]*operation{}}
	for _, op := range append(slices.Clone(d.Operations), cancel) {
		hasKey := slices.ContainsFunc(d.Moves(), func(move model.Operation) bool { return move.Kind == op.Name && move.Key > 0 }) || op.Variants > 0
		o.byKind[op.Name] = &operation{op, hasKey}
	}
	return o
}

// addMethod makes known one that the description lacks. Its Key is its variant, or a key.
func (o operations) addMethod(name string) *operation {
	o.byKind[name] = &operation{structure.Operation{Name: name, Letter: "-" + strings.ReplaceAll(name, "_", "+") + "-"}, true}
	return o.byKind[name]
}

func (o operations) isKeyed() bool        { return o.description.Family == structure.Keyed }
func (o operations) isCoordination() bool { return o.description.Family == structure.Coordination }

func (o operations) hasKey(kind string) bool { return o.byKind[kind].hasKey }

// newValues is how many elements a scenario gives an operation. A move that has variants gets one.
func (o operations) newValues(kind string) int {
	if o.isCoordination() && o.hasKey(kind) {
		return 1
	}
	return o.byKind[kind].Values
}

// scattered mixes up the first elements of a container that sorts them, so that they arrive in no order.
func (o operations) scattered(number int) int {
	const prime = 17
	if o.rules.Stride == 0 || number >= prime {
		return number
	}
	return number * 7 % prime
}

// numbered returns a copy of a scenario in which each value that goes in is new. A comparison is
// with the first value that its key was given.
func (o operations) numbered(scenario protocol.Scenario) protocol.Scenario {
	lists := append([][]model.Operation{scenario.Setup}, scenario.Threads...)
	next, first := 1, map[int]int{}
	for i := range lists {
		lists[i] = slices.Clone(lists[i])
		for j := range lists[i] {
			op := &lists[i][j]
			op.Value = 0
			if count := o.newValues(op.Kind); count > 0 {
				op.Value, next = o.scattered(next), next+count
			}
			if first[op.Key] == 0 && !o.byKind[op.Kind].Compares {
				first[op.Key] = op.Value
			}
		}
	}
	for _, ops := range lists {
		for j := range ops {
			ops[j].Expected = first[ops[j].Key]
			if o.newValues(ops[j].Kind) == 2 {
				ops[j].Expected = ops[j].Value + 1
			}
		}
	}
	scenario.Setup, scenario.Threads = lists[0], lists[1:]
	return scenario
}
