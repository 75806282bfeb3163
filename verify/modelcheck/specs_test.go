package modelcheck

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The first line of each spec under testdata says what it must come to:
//
//	# want pass
//	# want KIND: MESSAGE
//	# want inconclusive: DOUBT
//	# want error: ERROR
//
// The parts in capitals are regular expressions, in which @name is the line of the
// spec's package that ends in "// @name". A second line of "# acceptance" leaves
// the spec to that build tag, and a line such as "# preemptions 1" sets the bound.

func TestSpecs(t *testing.T) { testSpecs(t, false) }

// small leaves out most of the larger scenarios.
func small() Options {
	options := Defaults()
	options.Preemptions, options.Schedules, options.Samples, options.Workers = 2, 1000, 200, 1
	return options
}

func testSpecs(t *testing.T, acceptance bool) {
	before := snapshot(t, "testdata")
	t.Cleanup(func() {
		if diff := cmp.Diff(before, snapshot(t, "testdata")); diff != "" {
			t.Errorf("checking changed the source tree:\n%s", diff)
		}
	})
	for path := range before {
		if filepath.Ext(path) != ".yaml" {
			continue
		}
		lines := strings.Split(readFile(t, path), "\n")
		want, ok := strings.CutPrefix(lines[0], "# want ")
		if !ok {
			t.Errorf("%s does not say what it wants", path)
		} else if (lines[1] == "# acceptance") == acceptance {
			t.Run(strings.TrimSuffix(strings.TrimPrefix(filepath.ToSlash(path), "testdata/"), ".yaml"), func(t *testing.T) {
				t.Parallel()
				testSpec(t, path, want)
			})
		}
	}
}

func testSpec(t *testing.T, path, want string) {
	options := small()
	if (strings.Contains(path, "classics") || strings.Contains(path, "faults")) && want != "pass" {
		options = Defaults() // some need three preemptions, or a larger scenario
	}
	if _, bound, ok := strings.Cut(readFile(t, path), "\n# preemptions "); ok {
		options.Preemptions = int(bound[0] - '0')
	}
	report, err := run(t, path, options)
	got := fmt.Sprint("error: ", err)
	if err == nil {
		got = summary(report)
	}
	kind, message, _ := strings.Cut(withMarks(t, filepath.Dir(path), want), ": ")
	if !regexp.MustCompile(`(?s)^` + kind + `($|: ).*` + message).MatchString(got) {
		t.Fatalf("got  %s\nwant %s: %s", got, kind, message)
	}
	if err != nil || report.Violation == nil {
		return
	}
	options.Replay = report.Violation.Token
	if diff := cmp.Diff(report.Violation, mustRun(t, path, options).Violation); diff != "" {
		t.Errorf("the replay differs:\n%s", diff)
	}
}

// summary words a report as a "want" line does.
func summary(report *Report) string {
	switch report.Verdict {
	case Failed:
		return report.Violation.Kind + ": " + report.Violation.Message
	case Inconclusive:
		return "inconclusive: " + strings.Join(report.Doubts, "\n")
	}
	return string(report.Verdict)
}

func withMarks(t *testing.T, dir, pattern string) string {
	files, err := filepath.Glob(filepath.Join(dir, "*.go"))
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`@\w+`).ReplaceAllStringFunc(pattern, func(mark string) string {
		for _, file := range files {
			if before, _, found := strings.Cut(readFile(t, file), "// "+mark+"\n"); found {
				return fmt.Sprintf(`\S*%s:%d\b`, filepath.Base(file), 1+strings.Count(before, "\n"))
			}
		}
		t.Fatalf("no line in %s is marked %s", dir, mark)
		return ""
	})
}

func run(t *testing.T, path string, options Options) (report *Report, err error) {
	err = Specs(t.Context(), path, "", options, func(r *Report) { report = r })
	return report, err
}

func mustRun(t *testing.T, path string, options Options) *Report {
	t.Helper()
	report, err := run(t, path, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// snapshot returns a hash of each file under root.
func snapshot(t *testing.T, root string) map[string]string {
	hashes := map[string]string{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			hashes[path] = fmt.Sprintf("%x", sha256.Sum256([]byte(readFile(t, path))))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return hashes
}
