package modelcheck

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/concgen/concgen/verify/internal/protocol"

	"github.com/concgen/concgen/internal/wording"
)

// WriteText writes the report for a person. command is how the checker was run,
// to which a violation's token is added.
func (r *Report) WriteText(w io.Writer, command string) {
	heading := r.Spec + ": " + r.Name
	if r.Shard != "" {
		heading += ", shard " + r.Shard
	}
	switch {
	case r.Violation != nil:
		fmt.Fprintf(w, "%s: %s: %s\n\n", heading, r.Violation.Kind, r.Violation.Message)
		r.Violation.writeSchedule(w)
		if r.Replayed && len(r.Notes) > 0 {
			fmt.Fprintln(w)
			r.writeNotes(w)
		}
		fmt.Fprintf(w, "\n  To run it again: %s --replay %s\n", command, r.Violation.Token)
	case r.Verdict == Inconclusive:
		fmt.Fprintf(w, "%s: inconclusive\n", heading)
		for _, doubt := range r.Doubts {
			fmt.Fprintf(w, "  %s\n", strings.ReplaceAll(doubt, "\n", "\n    "))
		}
		if r.Replayed {
			r.writeNotes(w)
		} else if r.Schedules > 0 {
			fmt.Fprintf(w, "  No violation was seen in %s schedules.\n", wording.Grouped(r.Schedules))
		}
	case r.Replayed:
		fmt.Fprintf(w, "%s: no violation in the one schedule replayed\n", heading)
		r.writeNotes(w)
	default:
		fmt.Fprintf(w, "%s: no violation within these bounds, in %s schedules%s\n", heading, wording.Grouped(r.Schedules), r.gaps())
		r.writeBounds(w)
	}
}

func (r *Report) writeNotes(w io.Writer) {
	for _, note := range r.Notes {
		fmt.Fprintf(w, "  note: %s\n", note)
	}
}

// gaps says what a pass has left out altogether, for its first line.
func (r *Report) gaps() string {
	var gaps []string
	if len(r.NotCalled) > 0 {
		gaps = append(gaps, wording.Counted(len(r.NotCalled), "method")+" never called")
	}
	if missed := unreached(r.Steps); len(missed) > 0 {
		gaps = append(gaps, wording.Counted(len(missed), "atomic step")+" never reached")
	}
	if len(gaps) == 0 {
		return ""
	}
	return ", with " + strings.Join(gaps, " and ")
}

func (r *Report) writeBounds(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer table.Flush()
	last := ""
	row := func(label, format string, args ...any) {
		shown := label
		if label == last {
			shown = ""
		}
		fmt.Fprintf(table, "  %s\t%s\n", shown, fmt.Sprintf(format, args...))
		last = label
	}
	for _, claim := range r.Claims {
		steps := ""
		if claim.DeclaredSteps > 0 {
			steps = fmt.Sprintf(", in at most %d atomic steps of the %d declared", claim.MostSteps, claim.DeclaredSteps)
		} else if strings.HasSuffix(claim.Progress, "wait-free") {
			steps = fmt.Sprintf(", in at most %d atomic steps", claim.MostSteps)
		}
		if claim.Fairness != "" {
			steps += ", " + claim.Fairness
		}
		row("claims", "%s: %s, %s%s", claim.Operation, cmp.Or(claim.Weaker, "linearizable"), claim.Progress, steps)
	}
	for _, s := range r.Searched {
		which := "all"
		if !s.AllScenarios {
			which = "a sample of"
		}
		what := s.Operations + " operations"
		if s.Zero {
			what += " on a zero " + r.Structure
		}
		if s.Panics {
			what += " and a call that panics"
		}
		if s.Operation != "" {
			what += " with " + s.Operation
		}
		if s.Method != "" {
			what += " with " + s.Method + ", for races and deadlocks only"
		}
		if s.Size > 0 {
			what += fmt.Sprint(" at a size of ", s.Size)
		}
		if s.Preemptions >= 0 {
			row("searched", "%s, up to %s: %s %s, %s schedules", what, wording.Counted(s.Preemptions, "preemption"), which, wording.Counted(s.Scenarios, "scenario"), wording.Grouped(s.Schedules))
		} else if s.Schedules > 0 {
			row("searched", "%s, in part: %s schedules", what, wording.Grouped(s.Schedules))
		}
		if s.Crowded > 0 {
			row("searched", "  but %d of those only by sampling, for starting too many goroutines", s.Crowded)
		}
	}
	if r.Cycles.Pairs > 0 {
		row("searched", "1+1 operations, any preemptions: %d of %s in full, %s schedules", r.Cycles.Exhausted, wording.Counted(r.Cycles.Pairs, "scenario"), wording.Grouped(r.Cycles.Schedules))
	}
	if r.Adversaries > 0 {
		row("starved", "by none of %s adversaries", wording.Grouped(r.Adversaries))
	}
	if r.Soaked > 0 {
		row("soaked", "after %s, until it stopped allocating", wording.Counted(r.Soaked, "schedule"))
	}
	if r.Endured {
		row("soaked", "in one long run, until it stopped growing")
	}
	if r.Sampled.Schedules > 0 {
		row("sampled", "%s random schedules of %s, seed %d", wording.Grouped(r.Sampled.Schedules), wording.Counted(r.Sampled.Scenarios, "larger scenario"), r.Sampled.Seed)
	}
	if r.Timers > 0 {
		row("timers", "at most %d in a run expire while a goroutine could run, and each counts as a preemption", r.Timers)
	}
	for _, place := range r.Spins {
		row("spins", "%s counts as waiting, since it went on alone for %s turns or more", place, wording.Grouped(protocol.VariantRepeats))
	}
	for _, constant := range r.Shrunk {
		row("shrunk", "%s from %s to %d", constant.Name, constant.Was, constant.Now)
	}
	missed := unreached(r.Steps)
	row("reached", "%d of %s", len(r.Steps)-len(missed), wording.Counted(len(r.Steps), "atomic step"))
	if len(r.Points) > 0 {
		row("reached", "%d of %s", len(r.Points)-len(unreached(r.Points)), wording.Counted(len(r.Points), "linearization point"))
	}
	const mostListed = 10
	for _, place := range missed[:min(len(missed), mostListed)] {
		row("not reached", "%v: %s", place, place.Source)
	}
	if len(missed) > mostListed {
		row("not reached", "and %d more, which --json lists", len(missed)-mostListed)
	}
	for _, omitted := range r.NotCalled {
		row("not called", "%s, since %s", omitted.Method, omitted.Reason)
	}
	for _, note := range r.Notes {
		row("note", "%s", note)
	}
}

const (
	// columnWidth is the most that one goroutine's column takes.
	columnWidth = 52
	mostColumns = 5
)

// cell words an event, as one line or more.
func (e Event) cell() []string {
	var text string
	switch e.Kind {
	case "call":
		return []string{e.Text}
	case "return":
		return []string{strings.TrimSpace("returns " + e.Text)}
	case "note":
		text = "[" + e.Text + "]"
	case "access":
		text = e.Text + " " + e.Source
	default:
		text = e.Source
		if limit := columnWidth - 2; utf8.RuneCountInString(text) > limit {
			text = string([]rune(text)[:limit-1]) + "…"
		}
		if both := text + ": " + e.Text; e.Text != "" && utf8.RuneCountInString(both) <= columnWidth-2 {
			text = both
		} else if e.Text != "" {
			return []string{"  " + text, "    " + e.Text}
		}
	}
	return []string{"  " + text}
}

func (v *Violation) start() string {
	if v.Preemptions > 0 {
		return fmt.Sprintf("From %s, with %s", v.Setup, wording.Counted(v.Preemptions, "preemption"))
	}
	return "From " + v.Setup
}

func goroutinesOf(events []Event) (names []string) {
	for _, e := range events {
		names = append(names, e.Goroutine)
	}
	// G2 comes before G10, and main last unless it begins.
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(cmp.Compare(a[0], b[0]), len(a)-len(b), cmp.Compare(a, b)) })
	names = slices.Compact(names)
	if last := len(names) - 1; last > 0 && events[0].Goroutine == protocol.ThreadName(0) {
		return append(names[last:], names[:last]...)
	}
	return names
}

func (v *Violation) writeSchedule(w io.Writer) {
	events := v.folded()
	if len(events) == 0 {
		fmt.Fprintf(w, "  %s, with no step taken.\n", v.start())
		return
	}
	fmt.Fprintf(w, "  %s:\n\n", v.start())
	var files []string
	for _, e := range events {
		if e.File != "" {
			files = append(files, e.File)
		}
	}
	goroutines, files := goroutinesOf(events), slices.Compact(files)
	// Many goroutines share one column, beside their names.
	isList := len(goroutines) > mostColumns
	if isList {
		goroutines = []string{"", ""}
	}

	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	row := func(place string, cells []string) {
		fmt.Fprintf(table, "  %s\t│ %s\n", place, strings.Join(cells, "\t│ "))
	}
	if len(files) == 1 {
		row(filepath.Base(files[0]), goroutines)
	} else {
		row("", goroutines)
	}
	for _, e := range events {
		place := ""
		if e.Line > 0 && len(files) == 1 {
			place = strconv.Itoa(e.Line)
		} else if e.Line > 0 {
			place = fmt.Sprintf("%s:%d", filepath.Base(e.File), e.Line)
		}
		for _, line := range e.cell() {
			cells := make([]string, len(goroutines))
			if line = strings.ReplaceAll(line, "\t", " "); isList {
				cells[0], cells[1] = e.Goroutine, line
			} else {
				cells[slices.Index(goroutines, e.Goroutine)] = line
			}
			row(place, cells)
			place = ""
		}
	}
	table.Flush()
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}
