package modelcheck

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/concgen/concgen/verify/internal/page"
)

// WriteHTML writes reports as one page that needs nothing else. It reads the source files that
// their violations name. command gives how the checker was run for each, as for [Report.WriteText].
func WriteHTML(w io.Writer, reports []*Report, command func(*Report) string) error {
	var sections []page.Section
	for _, r := range reports {
		section := page.Section{Title: r.Spec + ": " + r.Name, Verdict: string(r.Verdict)}
		if v := r.Violation; v != nil {
			v.draw(&section, command(r)+" --replay "+v.Token)
		} else {
			var text strings.Builder
			r.WriteText(&text, "")
			heading, bounds, _ := strings.Cut(text.String(), "\n")
			section.Summary, section.Text = strings.TrimLeft(strings.TrimPrefix(heading, section.Title), ":, "), bounds
		}
		sections = append(sections, section)
	}
	return writeSections(w, "concgen verify", sections)
}

// WriteTestsHTML is [WriteHTML] for tests.
func WriteTestsHTML(w io.Writer, reports []*TestReport, command func(*TestReport) string) error {
	var sections []page.Section
	for _, r := range reports {
		section := page.Section{Title: r.Package + ": " + r.Test, Verdict: string(r.Verdict), Summary: string(r.Verdict), Notes: slices.Concat(r.Doubts, r.Notes)}
		if r.Violation != nil {
			r.Violation.draw(&section, r.replayCommand(command(r)))
			section.Text = strings.Join(append(slices.Clone(r.Log), section.Text), "\n")
		} else if r.Verdict == Passed {
			section.Message = r.coverage()
		}
		if r.FailsUnscheduled {
			section.Notes = append(section.Notes, unscheduledNote)
		}
		sections = append(sections, section)
	}
	return writeSections(w, "concgen test", sections)
}

func writeSections(w io.Writer, title string, sections []page.Section) error {
	// What went wrong comes first.
	slices.SortStableFunc(sections, func(a, b page.Section) int {
		return bit(b.Verdict == string(Failed)) - bit(a.Verdict == string(Failed))
	})
	return page.Write(w, title, sections)
}

func (v *Violation) draw(section *page.Section, command string) {
	section.Summary, section.Message, section.Text = v.Kind, v.Message, "To run it again: "+command
	shown := *v
	shown.Events = v.folded()
	shown.drawSchedule(section)
	shown.drawCalls(section)
}

func (v *Violation) drawSchedule(section *page.Section) {
	section.Setup, section.Goroutines = v.start()+".", goroutinesOf(v.Events)
	// Many goroutines share one column.
	isList := len(section.Goroutines) > mostColumns
	if isList {
		section.Goroutines = []string{""}
	}
	for _, e := range v.Events {
		step := page.Step{Column: slices.Index(section.Goroutines, e.Goroutine), Kind: e.Kind, Code: e.Source, Value: e.Text, Line: e.Line, AtFault: e.AtFault}
		if e.Kind != "step" {
			step.Code, step.Value = strings.TrimSpace(e.cell()[0]), ""
		}
		if isList {
			step.Column, step.Code = 0, e.Goroutine+": "+step.Code
		}
		step.Source = slices.IndexFunc(section.Sources, func(s page.Source) bool { return s.Name == e.File })
		if step.Source < 0 && e.File != "" {
			content, _ := os.ReadFile(e.File) // a file that has gone is shown empty
			step.Source = len(section.Sources)
			section.Sources = append(section.Sources, page.Source{Name: e.File, Lines: strings.Split(strings.ReplaceAll(string(content), "\r", ""), "\n")})
		}
		section.Steps = append(section.Steps, step)
	}
}

// drawCalls times each call by the numbers of its steps.
func (v *Violation) drawCalls(section *page.Section) {
	section.Legend = "The calls at fault are red. Each mark is the last annotated linearization point that held in a call, with the number of its step. A tentative one is not marked."
	open := map[string]int{}
	for i, e := range v.Events {
		time, owner := int64(i+1), e.Goroutine
		about, isPoint := strings.CutPrefix(e.Text, "linearization point")
		if helped, ok := strings.CutPrefix(about, " of "); ok && e.Kind == "note" {
			owner, _, _ = strings.Cut(helped, ":")
		}
		at, isOpen := open[owner]
		if isOpen && e.AtFault {
			section.Spans[at].Role = page.Faulty
		}
		switch {
		case e.Kind == "call":
			open[owner] = len(section.Spans)
			section.Spans = append(section.Spans, page.Span{Row: owner, Text: e.Text, From: time, Pending: true, Detail: fmt.Sprint("from step ", time)})
		case !isOpen:
		case e.Kind == "return":
			s := &section.Spans[at]
			s.To, s.Pending, s.Detail = time, false, fmt.Sprint(s.Detail, " to step ", time)
			if e.Text != "" {
				s.Text += " = " + e.Text
			}
			delete(open, owner)
		case e.Kind == "note" && isPoint:
			section.Spans[at].Point, section.Spans[at].Number = &page.Point{Time: time}, i+1
		}
	}
	for i, s := range section.Spans {
		name, _, _ := strings.Cut(s.Text, "(")
		isNamed := strings.Contains(v.Message, s.Row+"'s "+s.Text) || s.Pending && strings.Contains(v.Message, s.Row+"'s "+name+" ")
		// A message about no goroutine in particular names its calls alone.
		if isNamed || !goroutineName.MatchString(v.Message) && strings.Contains(v.Message, s.Text) || s.Pending && mentions(v.Message, s.Row) {
			section.Spans[i].Role = page.Faulty
		}
	}
}
