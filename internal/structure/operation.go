package structure

import (
	"cmp"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/support/model"
)

// An Operation is one action of a structure's model.
type Operation struct {
	// Name is its word in annotations, and its Kind in the model.
	Name string
	// Methods are the standard names of the Go methods that perform it. Of two, the second is for a
	// structure with a bound.
	Methods []string
	// Forms lists the types that such a method may have, the usual one first.
	Forms []Form
	// WhenTrue is the outcome of a method whose last result is the boolean true, or which has no
	// boolean result. WhenFalse is the other one, if the operation can end in two ways.
	WhenTrue, WhenFalse Outcome
	// End is the end of the structure that it works at, if it has ends.
	End End
	// Letter stands for it in replay tokens. Users keep those, so it never changes.
	Letter string
	// Values is how many new elements a scenario of a container or a keyed structure gives it.
	Values int
	// Compares says that it stores its value only if it finds the expected one.
	Compares bool
	// Inserts says that it puts its last argument into the structure.
	Inserts bool
	// ReadOnly marks an operation that a spec's read-progress is about.
	ReadOnly bool
	// Waits marks one that must wait for another, whatever the type's progress.
	Waits bool
	// Fails marks one that returns an error when it has had no effect.
	Fails bool
	// Extra marks one that most implementations lack.
	Extra bool
	// Incidental marks one whose method name is common with other meanings, so that a method need
	// not be it.
	Incidental bool
	// MayDiffer marks one that is left out, with a note, if its method has none of the forms.
	MayDiffer bool
	// OnlyGenerated marks one whose form only generated code is known to mean.
	OnlyGenerated bool
	// Aside marks one that the model checker pairs with each other call, but leaves out of its larger
	// scenarios, whose number grows with each call that they have. Variants is how many Keys it gets there.
	Aside    bool
	Variants int
	// GivesWay marks one that came after the structure's first release. If the user has a method of its
	// name, or one of the Parts that it needs, it is left out.
	GivesWay bool
	Parts    []string
	// SurvivesPanic says that generated code promises this: if its callback panics, nothing changes.
	SurvivesPanic bool
	// Follows names an operation without which it cannot be called.
	Follows string
	// Weaker is what it promises, if that is not to be linearizable.
	Weaker string
}

// A Form is one type that a method may have, and the Go that calls it then.
//
// In the signature, V or T is the element or the value, K or R is the key or the result, and A is
// any further type. The body has a *model.Call named c, and these placeholders:
//
//	$M              the method, with its receiver
//	$S, $X          the structure, and the model.Setting that it was made from
//	$V, $K, $A      the types
//	$values, $keys  their tables: Get turns a number into a value, Number turns it back, and Len counts
//	$ledger         like $X, on a line that is kept only if the structure releases its values
//	$unreported     model.Unreported
//	$Context        context.Context
//	$indexed        a function that turns its arguments into a function from their index to them
type Form struct {
	Signature, Body string
	// Using lists other methods that the body calls. Without them, the form does not apply.
	Using []string
}

// An Outcome is one of the ways in which an operation can end.
type Outcome string

const (
	OK    Outcome = "ok"
	Empty Outcome = "empty"
	Full  Outcome = "full"
	// Present and Absent are about a key.
	Present Outcome = "present"
	Absent  Outcome = "absent"
	// Mismatch is a comparison that fails, and Held is something that is not free.
	Mismatch Outcome = "mismatch"
	Held     Outcome = "held"
)

// An End is one side of a container, which may be for one goroutine at a time.
type End string

const (
	Producer End = "producer"
	Consumer End = "consumer"
	// Owner is an end for both, which always is.
	Owner End = "owner"
)

// Outcomes lists the ways in which the operation can end.
func (op Operation) Outcomes() []Outcome {
	if op.WhenFalse == "" {
		return []Outcome{op.WhenTrue}
	}
	return []Outcome{op.WhenTrue, op.WhenFalse}
}

func (op Operation) call() model.Operation { return model.Operation{Kind: op.Name, OK: true} }

// Moves lists what the model checker can give a goroutine to do.
func (d *Description) Moves() (moves []model.Operation) {
	r := d.Rules
	var kinds []string
	switch d.Family {
	case Container:
		kinds = []string{r.Put, r.Take, r.TakeFar, r.PutBatch, r.TakeBatch, r.WaitingPut, r.WaitingTake, r.Close}
	case Keyed:
		// Rules may be shared with a structure that has more operations.
		for _, move := range r.Moves {
			if op, has := d.Operation(move.Kind); has && !op.Aside {
				moves = append(moves, model.Operation{Kind: move.Kind, Key: 1}, model.Operation{Kind: move.Kind, Key: 2})
			}
		}
		kinds = []string{r.Empty, r.Scan}
	case Coordination:
		return slices.DeleteFunc(slices.Concat(r.Moves, d.Scenarios.MoreMoves), func(move model.Operation) bool {
			op, _ := d.Operation(move.Kind)
			return op.Aside
		})
	}
	for _, kind := range kinds {
		if op, has := d.Operation(kind); has && !op.Aside {
			moves = append(moves, model.Operation{Kind: kind})
		}
	}
	return moves
}

// Asides lists the calls of the operations that are marked so.
func (d *Description) Asides() (calls []model.Operation) {
	for _, op := range d.Operations {
		if op.Aside && op.Variants == 0 {
			calls = append(calls, model.Operation{Kind: op.Name})
		} else if op.Aside {
			calls = append(calls, variants(op.Name, op.Variants)...)
		}
	}
	return calls
}

// later completes an operation that only generated code is known to have, and that was added to
// a structure already released.
func later(method, letter string, forms []Form, op Operation) Operation {
	op.Name, op.Methods, op.Letter, op.Forms, op.WhenTrue = strings.ToLower(method), one(method), letter, forms, cmp.Or(op.WhenTrue, OK)
	op.Extra, op.Incidental, op.OnlyGenerated, op.Aside, op.GivesWay = true, true, true, true, true
	return op
}

// counting says how many elements there are.
var counting = later("Len", "jc", form("func() int", "c.Result = $M()"), Operation{Weaker: "exact while no other call is in progress"})

// form is the one form of most operations.
func form(signature, body string) []Form { return []Form{{Signature: signature, Body: body}} }

// one is the one name of most methods.
func one(method string) []string { return []string{method} }
