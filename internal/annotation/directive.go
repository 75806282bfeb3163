// Package annotation parses the //concgen: directives, and finds the syntax
// that each one describes. docs/annotations.md gives their meaning.
package annotation

import (
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
)

// Prefix starts every directive.
const Prefix = "//concgen:"

// A Verb is the word after the prefix.
type Verb string

const (
	Type   Verb = "type"
	Handle Verb = "handle"
	Op     Verb = "op"

	LP       Verb = "lp"
	Confirm  Verb = "confirm"
	Announce Verb = "announce"
	Bounded  Verb = "bounded"

	Node     Verb = "node"
	Header   Verb = "header"
	Allocate Verb = "allocate"
	Protect  Verb = "protect"
	Enter    Verb = "enter"
	Exit     Verb = "exit"
	Retire   Verb = "retire"
	Reclaim  Verb = "reclaim"
	Tagged   Verb = "tagged"

	Shrink   Verb = "shrink"
	Capacity Verb = "capacity"
	Hint     Verb = "hint"

	GuardedBy Verb = "guardedby"
	Ignore    Verb = "ignore"
)

// The conditions that refer to a statement's compare-and-swap.
const (
	Swapped    = "swapped"
	NotSwapped = "!swapped"
)

// A Directive is one parsed comment. Each verb fills the fields listed for it.
type Directive struct {
	Verb Verb

	// type
	Structure            structure.Name
	Reclamation          contract.Scheme
	Producers, Consumers contract.Role
	Fairness             contract.Fairness // empty if it is not given
	ZeroReady            bool              // the zero value is empty or unlocked, and ready to use

	// type and op; empty on an op that inherits its type's
	Progress contract.Progress

	// op: the operation; handle: the type; guardedby: the mutex
	Name string

	// op
	Steps   int
	Unfixed []structure.Outcome
	// Overtakes says that calls in progress at its point may take effect just before that.
	Overtakes bool

	// lp and confirm
	Outcome   structure.Outcome
	Tentative bool
	Condition string // empty, Swapped, NotSwapped or a Go expression

	// lp and announce: a Go expression that identifies a call
	Token string

	// shrink: the value; tagged: the bits
	Number int

	// ignore
	Checks []string
}

// A target is the kind of syntax that a verb describes, worded for messages.
type target string

const (
	onType      target = "a type declaration"
	onMethod    target = "a method"
	onFunction  target = "a function"
	onStatement target = "a statement"
	onField     target = "a struct field"
	onConstant  target = "a constant"
	onLine      target = "a line"
)

type rule struct {
	verb      Verb
	target    target
	arguments func(*Directive, string) error
}

var rules = []rule{
	{Type, onType, parseType},
	{Handle, onType, parseHandle},
	{Op, onMethod, parseOp},
	{LP, onStatement, parsePoint},
	{Confirm, onStatement, parsePoint},
	{Announce, onStatement, parseAnnounce},
	{Bounded, onStatement, parseReason},
	{Node, onType, parseNothing},
	{Header, onType, parseNothing},
	{Allocate, onFunction, parseNothing},
	{Protect, onFunction, parseNothing},
	{Enter, onFunction, parseNothing},
	{Exit, onFunction, parseNothing},
	{Retire, onFunction, parseNothing},
	{Reclaim, onFunction, parseNothing},
	{Tagged, onField, parseTagged},
	{Shrink, onConstant, parseShrink},
	{Capacity, onConstant, parseNothing},
	{Hint, onFunction, parseNothing},
	{GuardedBy, onField, parseGuard},
	{Ignore, onLine, parseIgnore},
}

func ruleFor(verb Verb) (rule, bool) {
	for _, r := range rules {
		if r.verb == verb {
			return r, true
		}
	}
	return rule{}, false
}

func verbs() []string {
	names := make([]string, len(rules))
	for i, r := range rules {
		names[i] = string(r.verb)
	}
	return names
}

// Expressions returns the Go expressions in the directive.
func (d Directive) Expressions() []string {
	var expressions []string
	if d.Token != "" {
		expressions = append(expressions, d.Token)
	}
	if d.Condition != "" && d.Condition != Swapped && d.Condition != NotSwapped {
		expressions = append(expressions, d.Condition)
	}
	return expressions
}
