// Package spec reads the YAML file in which a user states what they need.
//
// It checks everything that the text alone can settle. Whether a type exists,
// and whether an algorithm meets the needs, is for its callers to decide.
package spec

import (
	"go/token"

	"github.com/concgen/concgen/internal/buildtag"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
)

// A Field is the value of one key, and where it was written.
type Field[V any] struct {
	// Value is the key's default when the key is absent or Invalid.
	Value V
	// Pos is the first character of the value, inside any quotes. For an
	// absent key it is the start of the spec.
	Pos token.Position
	// Set reports whether the spec has the key, with a valid value.
	Set bool
	// Invalid reports that a problem with this key has been reported, so that
	// later stages can go on without piling more errors on it.
	Invalid bool
}

// A Capacity is how many elements a structure holds. The zero value is
// unbounded.
type Capacity struct {
	Fixed   int
	Runtime bool // the constructor takes it as an argument
}

// MaxCapacity is the largest fixed capacity. It fits an int on every platform.
const MaxCapacity = 1 << 30

// Bounded reports whether there is a limit.
func (c Capacity) Bounded() bool { return c.Runtime || c.Fixed > 0 }

// An Import is one entry of the imports list.
type Import struct {
	Name string // empty unless the spec gives one
	Path string
	Pos  token.Position
}

// Code is a piece of Go from a spec.
type Code struct {
	// Text is printed afresh from the parsed syntax, in gofmt's style and
	// without comments, so it cannot be anything but what its key allows.
	Text string
	// Written is the text as the spec has it. On a single line, an offset in
	// it is an offset from the field's Pos.
	Written string
}

// A Spec is one parsed file.
type Spec struct {
	File string

	Name           Field[string]
	Structure      Field[structure.Name]
	Element        Field[Code] // a type
	Key, Value     Field[Code] // types
	Result         Field[Code] // a type
	Imports        Field[[]Import]
	TypeParams     Field[Code] // a type parameter list, without its brackets
	Package        Field[string]
	Reclamation    Field[contract.Scheme]
	Progress       Field[contract.Progress]
	ReadProgress   Field[contract.Progress]
	Fairness       Field[contract.Fairness]
	Producers      Field[contract.Role]
	Consumers      Field[contract.Role]
	Capacity       Field[Capacity]
	Participants   Field[int]
	Algorithm      Field[string] // a catalogue name, in its canonical spelling
	Sample         Field[Code]   // an expression
	KeySample      Field[Code]   // an expression
	Compare        Field[Code]   // an expression
	Release, Clone Field[Code]   // expressions
	Implementation Field[Code]   // an expression
	Model          Field[Code]   // an expression
	Methods        Field[[]Method]
	Shrink         Field[[]Shrink]
	Build          Field[buildtag.Constraint]
	Tests          Field[Tests]
}
