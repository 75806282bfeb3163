package modelcheck

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/wording"
)

// Skipped is the verdict on a test that skips itself.
const Skipped Verdict = "skipped"

// A TestReport is the result of exploring one top-level test.
type TestReport struct {
	Package   string     `json:"package"`
	Test      string     `json:"test"`
	Verdict   Verdict    `json:"verdict"`
	Violation *Violation `json:"violation,omitempty"`
	// Log is what the test logged in the schedule of its violation.
	Log []string `json:"log,omitempty"`
	// FailsUnscheduled reports that the test also failed in one run of plain "go test".
	FailsUnscheduled bool `json:"failsUnscheduled,omitempty"`
	// Doubts say why the verdict is inconclusive.
	Doubts []string `json:"doubts,omitempty"`
	// Notes say where less was checked than one might expect.
	Notes []string `json:"notes,omitempty"`
	// Replayed reports that only the schedule of a token was run.
	Replayed bool `json:"replayed,omitempty"`

	// Exhaustive reports that no bound on preemptions left any schedule out.
	Exhaustive bool `json:"exhaustive"`
	// Preemptions is the highest bound that was completed, or -1.
	Preemptions int `json:"preemptions"`
	// Schedules counts all runs, and Sampled the random ones.
	Schedules int `json:"schedules"`
	Sampled   int `json:"sampled"`
	// Goroutines is the most in one run.
	Goroutines int `json:"goroutines"`
}

// WriteText writes the report as "go test -v" would. command is how to run only this test, to which
// a violation's token is added.
func (r *TestReport) WriteText(w io.Writer, command string) {
	indented := func(text string) { fmt.Fprintf(w, "    %s\n", strings.ReplaceAll(text, "\n", "\n        ")) }
	switch r.Verdict {
	case Skipped:
		fmt.Fprintf(w, "--- SKIP: %s\n", r.Test)
	case Inconclusive:
		fmt.Fprintf(w, "--- INCONCLUSIVE: %s (%s)\n", r.Test, wording.Counted(r.Schedules, "schedule"))
		for _, doubt := range r.Doubts {
			indented(doubt)
		}
	case Passed:
		fmt.Fprintf(w, "--- PASS: %s (%s)\n", r.Test, r.coverage())
		for _, note := range r.Notes {
			indented("note: " + note)
		}
	case Failed:
		fmt.Fprintf(w, "--- FAIL: %s (%s)\n", r.Test, wording.Counted(r.Schedules, "schedule"))
		indented(r.Violation.Kind + ": " + r.Violation.Message)
		if r.FailsUnscheduled {
			indented(unscheduledNote)
		}
		fmt.Fprintln(w)
		r.Violation.writeSchedule(w)
		if len(r.Log) > 0 {
			fmt.Fprint(w, "\n  The test's log:\n")
		}
		for _, line := range r.Log {
			indented(line)
		}
		fmt.Fprintf(w, "\n  To run it again: %s\n\n", r.replayCommand(command))
	}
}

const unscheduledNote = `It fails without the scheduler too, under plain "go test".`

func (r *TestReport) replayCommand(command string) string {
	return command + " --replay " + r.Violation.Token
}

// coverage says how much of the schedules a pass covers.
func (r *TestReport) coverage() string {
	count := wording.Counted(r.Schedules, "schedule")
	switch {
	case r.Replayed:
		return "the one schedule replayed"
	case r.Exhaustive:
		return "exhaustive, " + count
	case r.Preemptions < 0:
		return fmt.Sprintf("not exhaustive, %s: %s random", count, wording.Grouped(r.Sampled))
	}
	return fmt.Sprintf("not exhaustive, %s: all with up to %s, and %s random", count, wording.Counted(r.Preemptions, "preemption"), wording.Grouped(r.Sampled))
}

// WriteText writes a package's last line, as "go test" would.
func (p TestedPackage) WriteText(w io.Writer) {
	has := func(verdict Verdict) bool {
		return slices.ContainsFunc(p.Reports, func(r *TestReport) bool { return r.Verdict == verdict })
	}
	switch {
	case !p.HasTests:
		fmt.Fprintf(w, "?   \t%s\t[no test files]\n", p.Path)
	case len(p.Reports) == 0:
		fmt.Fprintf(w, "ok  \t%s\t[no tests to run]\n", p.Path)
	case has(Failed):
		fmt.Fprintf(w, "FAIL\t%s\n", p.Path)
	case has(Inconclusive):
		fmt.Fprintf(w, "?   \t%s\t[inconclusive]\n", p.Path)
	default:
		fmt.Fprintf(w, "ok  \t%s\n", p.Path)
	}
}
