// Package structure describes each structure once, in a file of its own. Spec reading, generation,
// the generated tests, the checkers and the tables in the docs all work from these descriptions.
//
// A description's rules are copied into users' tests, so they keep to the rules in the documentation
// of package support. The whole package is copied into the model checker's workers.
package structure

import (
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
)

// A Description is all that concgen knows of one structure.
type Description struct {
	Name Name
	// Synonyms are other words that a spec may use for it.
	Synonyms []string
	// Plural is its name for several, where an s will not do.
	Plural string
	// Rank is its place in lists. One without a rank comes last.
	Rank   int
	Family Family
	Holds  Contents

	Keys       Keys
	Starter    Starter
	Algorithms []Algorithm // the fastest in ordinary use first, since the first that suits is chosen
	API        API

	Operations []Operation
	// Unmodelled are the methods that only generated tests call.
	Unmodelled []Operation
	// Needs lists groups of operations. Hand-written code must have one of each group.
	Needs [][]string
	// MayBeZero says that a type may declare its zero value ready to use.
	MayBeZero bool
	// IsMutex says that it has the methods of a sync.Mutex, and HasReaders those of a sync.RWMutex.
	IsMutex, HasReaders bool

	Rules     *model.Rules
	Making    Making
	Tests     func(Variant) Suite
	Example   func(Variant) Example
	Scenarios Scenarios
	History   History
}

// A Family is the structures that are tested and explored in the same way.
type Family int

const (
	// Container is for those that elements go into and come out of.
	Container Family = 1 + iota
	// Keyed is for those whose calls are each about one key.
	Keyed
	// Coordination is for the rest, which are used by the moves that their rules list.
	Coordination
	// Unknown is for a [Custom] structure.
	Unknown
)

// Contents says which of the user's types a structure has.
type Contents int

const (
	Nothing Contents = 1 + iota
	Elements
	// Number is an element that is an integer or a float.
	Number
	// ElementAndResult has a second type, for what the user's operations return.
	ElementAndResult
	// KeysAlone has elements that are keys.
	KeysAlone
	KeysAndValues
)

// Keys says which of a spec's particular keys go with a structure.
type Keys struct {
	// Needs are those without which nothing can be generated. Takes are the others that apply.
	Needs, Takes []string
	// Advice is the way out for a key that does not apply, where the usual one would mislead.
	Advice map[string]string

	DefaultElement, DefaultResult string
	DefaultScheme                 contract.Scheme
	// Size is the key that fixes its size, if the constructor takes the size where that is left out.
	Size string
	// SizeMeans words that size.
	SizeMeans string
}

// Starter holds the parts of a first spec that are particular to a structure.
type Starter struct {
	// Types has the keys that give its types, where "element: int" will not do.
	Types string
	// TypeParams is an example of that key, where "T any" will not do.
	TypeParams string
	Options    []Option
}

// An Option is some lines that a starter offers, commented out.
type Option struct{ Comment, Lines string }

// API says what the exported names of a structure's templates become.
type API struct {
	// Type is the structure's name in Go. Template is its templates' name for that, if it differs.
	Type, Template string
	// Parts gives the suffix that each further name gets after the spec's.
	Parts map[string]string
	// Shared lists the parts that are declared outside an algorithm's own package.
	Shared []string
	// Errors lists the causes of its errors, such as Closed for ErrClosed.
	Errors []string
	// Producer and Consumer are its words for those, if it has its own.
	Producer, Consumer string
}

// Making holds the Go that makes a structure for a test or the model checker. It has the
// placeholders of a [Form].
type Making struct {
	// Arguments are those of a generated constructor. SizeArgument takes their place if it is given
	// a size. Hook is what the constructor for tests takes in place of a spec's release or clone.
	Arguments, SizeArgument, Hook string
	// Variables declares those that a spec's implementation may use.
	Variables string
	// Initialize brings a hand-written structure to the state in which a generated one starts.
	Initialize string
	// Prelude follows, for both.
	Prelude string
}

// Scenarios holds what the model checker needs besides the rules.
type Scenarios struct {
	// Sizes are tried if the constructor takes one.
	Sizes []int
	// Setups are the moves that lead to a start other than the new structure. One is left out if the
	// structure lacks its first. ReuseSetup is added under a scheme that reuses nodes.
	Setups     [][]model.Operation
	ReuseSetup []model.Operation
	// Inserts and Removes list the calls that can put a key in and take it out, the best first.
	Inserts, Removes []string
	// MoreMoves are tried besides those in the rules.
	MoreMoves []model.Operation
	// IsTree adds starts with enough keys to split a node. Rehashes adds a table that grows.
	IsTree, Rehashes bool
	// StartsGoroutines says that calls may, so that only one preemption is required of a pass.
	StartsGoroutines bool
	// Meets says that no goroutine may leave a call before it has seen as many arrive as the size.
	Meets bool
	// Permit words what a holder has, as in "takes a permit".
	Permit string
}

// Operation finds one of the structure's operations by name.
func (d *Description) Operation(name string) (Operation, bool) {
	i := slices.IndexFunc(d.Operations, func(op Operation) bool { return op.Name == name })
	if i < 0 {
		return Operation{}, false
	}
	return d.Operations[i], true
}

// Takes reports whether one of a spec's particular keys applies.
func (d *Description) Takes(key string) bool {
	return slices.Contains(d.Keys.Needs, key) || slices.Contains(d.Keys.Takes, key)
}

// HasKeys reports whether it hashes or compares some of the user's values as keys.
func (d *Description) HasKeys() bool { return d.Holds == KeysAlone || d.Holds == KeysAndValues }

// HasElement reports whether it holds values of a type of the user's.
func (d *Description) HasElement() bool { return d.Holds != Nothing }

// IsSorted reports whether every algorithm for it keeps its keys, or its elements, in order.
func (d *Description) IsSorted() bool {
	return len(d.Algorithms) > 0 && !slices.ContainsFunc(d.Algorithms, func(a Algorithm) bool { return !a.Ordered })
}

// Churn returns the operations that put one thing in and take it out again, of those that an
// implementation has. They are empty if it has no such pair.
func (d *Description) Churn(has func(kind string) bool) (in, out string) {
	if in, out = d.Filling(has); in == "" || out == "" {
		return "", ""
	}
	return in, out
}

// Filling is like Churn, but returns either operation without the other.
func (d *Description) Filling(has func(kind string) bool) (in, out string) {
	first := func(kinds []string) string {
		if i := slices.IndexFunc(kinds, has); i >= 0 {
			return kinds[i]
		}
		return ""
	}
	return first(append([]string{d.Rules.Put}, d.Scenarios.Inserts...)), first(append([]string{d.Rules.Take}, d.Scenarios.Removes...))
}
