package structure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/support/model"
)

// History says how "concgen check" reads and judges a structure's recorded calls. It needs only
// Notations. Every other field allows something more, or makes a check faster or its report clearer.
type History struct {
	// Notations may only be added to, since users keep histories.
	Notations []Notation
	// CheckedAs, in place of all the rest, names the structure whose model this one's name stands for.
	CheckedAs Name

	// MayBeBounded allows a capacity. A structure whose Keys have a Size always needs one.
	MayBeBounded bool
	// HoldsNull lets null be put in. Otherwise it stands only for an empty result.
	HoldsNull bool
	// ComparesValues numbers the values in their order, so they must be all numbers or all strings.
	ComparesValues bool
	Jepsen         Jepsen

	// Deterministic says that a call can end in only one way in each state, and that Step accepts as
	// its Result either its Value, a number in the state, or model.Unreported. Without that, what a
	// call with no recorded result did is unknown, so a violation beside one is inconclusive. A batch
	// is taken to move one element or two, and to take them from the start of the state.
	Deterministic bool
	// IndependentKeys says that a call with a key neither sees nor changes any other key, so that keys
	// can be checked one at a time.
	IndependentKeys bool
	// FiniteStates says that repeating some calls, other than appends, leads to only a few states.
	FiniteStates bool

	// Order lets a monitor judge the Put and Take of the rules, with no search.
	Order Order
	// Presence does the same for a structure, or each of its keys, that is either absent or present,
	// and starts absent. It says what a call found, and whether it changed that.
	Presence func(model.Operation) (wasPresent, changed bool)

	// Layout lets a report list what a state holds. DescribeState words any other state, as in "is
	// held", with label to word a value. With neither, a report leaves the state out.
	Layout        Layout
	DescribeState func(state model.State, size int, label func(value int) string) string
}

// Jepsen holds what is particular to the histories of Jepsen's tests.
type Jepsen struct {
	// OKMeansTrue says that a call with a boolean result completes as :ok only if that is true.
	OKMeansTrue bool
	// Drain is the function whose value lists the results of many calls of the rules' Take.
	Drain string
	// KeylessHint is the way out for an event that lacks a key.
	KeylessHint string
}

// Order is that in which a container gives its elements back.
type Order uint8

const (
	FirstInFirstOut Order = 1 + iota
	LastInFirstOut
)

// Layout is what the numbers in a model.State stand for.
type Layout uint8

const (
	ListsElements Layout = 1 + iota
	// ListsEntries has each key, and then its value.
	ListsEntries
)

// Notation is how one kind of operation is recorded.
type Notation struct {
	// Names are in lower case, with spaces between them. A report uses the first.
	Names string
	// Synonyms are what other programs call it. A report keeps the one that the history has.
	Synonyms string
	// Kind is the operation's name in the model, if that is not the first of its Names.
	Kind string
	// OnlyRecorded marks a kind that Step knows, though it is none of the structure's Operations.
	OnlyRecorded bool
	// Arguments has a letter for each: K for the Key, V for the Value, E for what is Expected, and N
	// for a Value that is a number. With no V or N, the Value is the call's Weight, if the rules have one.
	Arguments string
	// Reserves gives the call a Key that numbers its client, for a bit in a set of reservations.
	Reserves bool
	Result   Yield
	Effect   Effect
}

// Name is the usual one.
func (n Notation) Name() string {
	name, _, _ := strings.Cut(n.Names, " ")
	return name
}

// ModelKind is the Kind of the model's operation.
func (n Notation) ModelKind() string { return cmp.Or(n.Kind, n.Name()) }

// Yield is the shape of an operation's result in a recorded history.
type Yield uint8

const (
	// YieldsNothing, like each shape that is only a boolean, leaves the Result as model.Unreported.
	YieldsNothing Yield = iota
	// YieldsSuccess is a boolean that is true if it is left out.
	YieldsSuccess
	YieldsBoolean
	YieldsValue
	// YieldsOptional is a value, or null for none. It may be recorded as [value, ok].
	YieldsOptional
	// YieldsNullable is recorded in the same ways, but null is a value like any other.
	YieldsNullable
	// YieldsPair is a value, and whether that was there already.
	YieldsPair
	YieldsNumber
	// YieldsTotal is a number that may be left out.
	YieldsTotal
	// YieldsList is up to two values.
	YieldsList
)

// Effect is a promise about what an operation does to the state. A search uses it to skip orders,
// and a report to leave out calls. The zero Effect promises nothing.
type Effect uint8

const (
	ChangesNothing Effect = 1 + iota
	// ChangesIfOK changes nothing when its boolean is false or its result is empty.
	ChangesIfOK
	// ChangesUnlessOK changes nothing when its boolean is true.
	ChangesUnlessOK

	// PutsElement and TakesElement change nothing unless they are OK. A put fails only for lack of
	// room. In an unbounded container, one element's put and take make no difference to the others'.
	PutsElement
	TakesElement

	// The rest are about one value: that of the call's key, or the only one if there are no keys.

	// ReadsValue returns it, and changes nothing.
	ReadsValue
	// WritesValue and RemovesValue are always allowed, and leave no trace of earlier calls on it.
	WritesValue
	RemovesValue
	// AppendsToValue joins a string to its end, and takes an absent one as "". Its Kind is the
	// operation that writes the joined string.
	AppendsToValue
)

// An error about a malformed history shows one of these entries, whatever the model.
const (
	JSONExample     = `{"client":0,"op":"enqueue","args":[3],"call":10,"return":20}`
	TextbookExample = `"A q.enqueue(3)" for a call and "A q:void" for its response`
	JepsenExample   = `{:process 0, :type :invoke, :f :write, :value 3}`
)

// ValidateHistory finds the parts of the History that do not fit the rest of the description.
func (d *Description) ValidateHistory() error {
	var faults []error
	need := func(holds bool, format string, arguments ...any) {
		if !holds {
			faults = append(faults, fmt.Errorf(format, arguments...))
		}
	}
	h, names, kinds := d.History, map[string]bool{}, []string(nil)
	hasSize := h.MayBeBounded || d.Keys.Size != ""
	for _, n := range h.Notations {
		_, isDescribed := d.Operation(n.ModelKind())
		need(isDescribed || n.OnlyRecorded, "%q is none of its operations", n.ModelKind())
		need(strings.Trim(n.Arguments, "KVEN") == "", "the arguments of %s must each be K, V, E or N", n.Name())
		// A history is read before its size is known.
		need(d.Rules.Weight == nil || !hasSize || strings.ContainsAny(n.Arguments, "VN"), "%s must have its weight as an argument", n.Name())
		need(n.Effect != AppendsToValue || h.Layout == ListsEntries, "%s needs a state that lists entries", n.Name())
		need(h.Presence == nil || h.IndependentKeys == strings.Contains(n.Arguments, "K"), "with a Presence, %s must have a key if and only if keys are independent", n.Name())
		for _, name := range strings.Fields(n.Names + " " + n.Synonyms) {
			need(!names[name], "two notations have the name %s", name)
			names[name] = true
		}
		kinds = append(kinds, n.ModelKind())
	}
	hasPutAndTake := slices.Contains(kinds, d.Rules.Put) && slices.Contains(kinds, d.Rules.Take)
	need(hasPutAndTake || h.Order == 0 && h.Jepsen.Drain == "", "an Order or a Drain needs notations for the Put and Take of its rules")
	return errors.Join(faults...)
}
