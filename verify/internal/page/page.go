// Package page draws histories and schedules as one HTML file that needs nothing else.
//
// The timeline follows Porcupine's: a row for each client, and time stretched until every label
// fits. Porcupine's own page can only show the result of its own search.
package page

import (
	_ "embed"
	"html/template"
	"io"
)

// A Section is one report.
type Section struct {
	// Verdict is "pass", "violation" or "inconclusive", and Summary says it in words.
	Title, Verdict, Summary string
	Message                 string
	// Notes qualify the verdict.
	Notes []string
	// Text is shown as it is laid out.
	Text string

	Legend string
	Spans  []Span

	// Setup is where a schedule starts from. Its steps each have one of the Goroutines.
	Setup      string
	Goroutines []string
	Steps      []Step
	Sources    []Source
}

// A Role is how a span stands out.
type Role string

const (
	Faulty     Role = "faulty"
	Background Role = "background"
)

// A Span is one operation on the timeline.
type Span struct {
	Row, Text, Detail string
	From, To          int64
	Pending           bool
	Role              Role
	Point             *Point
	// Number is shown above it, unless it is 0.
	Number int
}

// A Point is where an operation takes effect. Sequence orders those with one time.
type Point struct {
	Time     int64
	Sequence int
}

// A Step is one event of a schedule.
type Step struct {
	// Column is its goroutine, and Kind is "call", "return", "step", "access" or "note".
	Column            int
	Kind, Code, Value string
	// Source and Line say where it is. Line is 0 if it is nowhere.
	Source, Line int
	AtFault      bool
}

// A Source is a file that steps are in.
type Source struct {
	Name  string
	Lines []string
}

//go:embed page.html
var layout string

// The template escapes all that it is given, so text from users stays text.
var parsed = template.Must(template.New("page").Funcs(template.FuncMap{
	"timeline": layOut,
	"next":     func(i int) int { return i + 1 },
}).Parse(layout))

// Write writes a page.
func Write(w io.Writer, title string, sections []Section) error {
	return parsed.Execute(w, struct {
		Title    string
		Sections []Section
	}{title, sections})
}
