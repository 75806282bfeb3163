package modelcheck

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Above each test under testdata/tests is a line such as "// want data race: MESSAGE", in the form
// that specs_test.go describes.

const testsModule = "testdata/tests"

var wantLine = regexp.MustCompile(`// want (.*)\nfunc (Test\w+)`)

func wants(t testing.TB, dir string) map[string]string {
	files, err := filepath.Glob(filepath.Join(dir, "*_test.go"))
	if err != nil {
		t.Fatal(err)
	}
	found := map[string]string{}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range wantLine.FindAllStringSubmatch(string(content), -1) {
			found[match[2]] = match[1]
		}
	}
	return found
}

func briefTests(dir string) TestOptions {
	options := TestDefaults()
	options.Dir, options.Schedules, options.Samples, options.Workers = dir, 20_000, 400, 1
	return options
}

func exploreTests(t testing.TB, options TestOptions) (reports []*TestReport) {
	t.Helper()
	if err := Tests(t.Context(), []string{"."}, options, func(r *TestReport) { reports = append(reports, r) }, func(TestedPackage) {}); err != nil {
		t.Fatal(err)
	}
	return reports
}

func testSummary(r *TestReport) string {
	switch r.Verdict {
	case Failed:
		return r.Violation.Kind + ": " + r.Violation.Message + map[bool]string{true: "; unscheduled"}[r.FailsUnscheduled]
	case Passed:
		return "pass: " + strings.Join(append([]string{r.coverage()}, slices.DeleteFunc(slices.Clone(r.Notes), isAboutAssembly)...), "; ")
	}
	return strings.TrimSuffix(string(r.Verdict)+": "+strings.Join(r.Doubts, "\n"), ": ")
}

func isAboutAssembly(note string) bool { return strings.Contains(note, "has assembly") }

func checkVerdicts(t *testing.T, name string) {
	dir := filepath.Join(testsModule, name)
	wanted, reports := wants(t, dir), exploreTests(t, briefTests(dir))
	if len(reports) != len(wanted) {
		t.Errorf("got %d reports, want %d", len(reports), len(wanted))
	}
	for _, r := range reports {
		kind, message, _ := strings.Cut(withMarks(t, dir, wanted[r.Test]), ": ")
		gotKind, got, _ := strings.Cut(testSummary(r), ": ")
		if gotKind != kind || !regexp.MustCompile("(?s)"+message).MatchString(got) {
			t.Errorf("%s:\ngot  %s: %s\nwant %s: %s", r.Test, gotKind, got, kind, message)
		}
	}
}

func TestVerdictsOnTests(t *testing.T) {
	for _, name := range []string{"verdicts", "idioms", "withmain", "old", "bugs"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkVerdicts(t, name)
		})
	}
}

// With no budget for a search, the failure is a random schedule's, and has to be shrunk.
func TestRandomFailureIsShrunkAndReplays(t *testing.T) {
	t.Parallel()
	options := briefTests(filepath.Join(testsModule, "verdicts"))
	options.Run, options.Schedules = "^TestLostUpdate$", 0
	found := exploreTests(t, options)[0]
	if found.Sampled == 0 || found.Violation == nil || found.Violation.Preemptions != 1 || len(found.Log) != 1 {
		t.Fatalf("got %+v with %+v, want a sampled failure with one preemption and one line of log", found, found.Violation)
	}
	options.Replay = found.Violation.Token
	if diff := cmp.Diff(found.Violation, exploreTests(t, options)[0].Violation); diff != "" {
		t.Errorf("the replay differs:\n%s", diff)
	}
}

func TestTestTokens(t *testing.T) {
	for _, text := range []string{"v1_t2000000", "v1_t2000000_a3ba2bab1_0.1_z", "v1_t40000000.2.0.256.17"} {
		if token, err := parseTestToken(text); err != nil || token.String() != text {
			t.Errorf("%s comes back as %v (error: %v)", text, token, err)
		}
	}
	for _, text := range []string{"", "v1_t0", "v1_0__p.t", "v1_t2000000_z1", "v1_t2000000.9.0.1.1", "v1_t2000000.1.0.99999999999999999999.1"} {
		if _, err := parseTestToken(text); err == nil {
			t.Errorf("%q is taken for a token", text)
		}
	}
}

// outcomesIn reads the files that the programs in package models have made.
func outcomesIn(t *testing.T, dir string) map[string][]string {
	files, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	outcomes := map[string][]string{}
	for _, file := range files {
		name, escaped, _ := strings.Cut(file.Name(), "=")
		outcome, _ := url.QueryUnescape(escaped)
		outcomes[name] = append(outcomes[name], outcome)
		slices.Sort(outcomes[name])
	}
	return outcomes
}

func TestModelsCoverWhatReallyHappens(t *testing.T) {
	dir, explored, real := filepath.Join(testsModule, "models"), t.TempDir(), t.TempDir()
	t.Setenv("OUTCOMES", explored)
	for _, r := range exploreTests(t, briefTests(dir)) {
		if r.Verdict != Passed {
			t.Errorf("%s: %s", r.Test, testSummary(r))
		}
	}
	t.Setenv("OUTCOMES", real)
	command := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-count=500", ".")
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	modelled, wanted := outcomesIn(t, explored), wants(t, dir)
	for name, outcomes := range outcomesIn(t, real) {
		for _, outcome := range outcomes {
			if !slices.Contains(modelled[name], outcome) {
				t.Errorf("%s can end in %s, and the model only in %q", name, outcome, modelled[name])
			}
		}
		if got, want := strings.Join(modelled[name], ", "), wanted[name]; want != "" && got != want {
			t.Errorf("%s is explored to %s, want %s", name, got, want)
		}
	}
	if len(modelled) != len(wanted)+1 {
		t.Errorf("%d programs have outcomes, want %d", len(modelled), len(wanted)+1)
	}
}

func TestLongTraceIsFolded(t *testing.T) {
	v := &Violation{Message: "G1 writes what G2 reads"}
	for i := range 1500 {
		v.Events = append(v.Events, Event{Goroutine: fmt.Sprint("G", 1+i/100), Kind: "step", Source: fmt.Sprint("step ", i), AtFault: i == 30, Preempts: i == 700})
	}
	var text strings.Builder
	v.writeSchedule(&text)
	if lines := strings.Count(text.String(), "\n"); lines > unfoldedEvents {
		t.Errorf("the trace has %d lines", lines)
	}
	for _, want := range []string{"step 30\n", "step 199\n", "step 699\n", "step 700\n", "step 1499\n", "… 30 steps"} {
		if !strings.Contains(regexp.MustCompile(`[ │]*\n`).ReplaceAllString(text.String(), "\n"), want) {
			t.Errorf("%q is missing from\n%s", want, &text)
		}
	}
}
