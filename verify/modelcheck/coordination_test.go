package modelcheck

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/concgen/concgen/internal/structure"
)

// A fault is a change to one spec of the gallery, or to its code, and what that must come to.
type fault struct{ spec, file, keys, old, broken, want string }

// check verifies the faulty copy.
func (f fault) check(t *testing.T, options Options) {
	t.Parallel()
	source := readFile(t, filepath.Join("../../generated", filepath.Dir(f.spec), f.file+"_gen.go"))
	if f.old != "" && strings.Count(source, f.old) != 1 {
		t.Fatalf("the generated code does not have %q once", f.old)
	}
	dir := t.TempDir()
	spec := readFile(t, "../../specs/"+f.spec+".yaml")
	if f.keys != "" {
		spec = regexp.MustCompile(`(?m)^fairness: .*$`).ReplaceAllString(spec, "") + f.keys
	}
	for file, content := range map[string]string{"go.mod": "module faulty\n\ngo 1.24\n", "spec.yaml": spec, "code.go": strings.Replace(source, f.old, f.broken, 1)} {
		if err := os.WriteFile(filepath.Join(dir, file), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(dir, "spec.yaml")
	report := mustRun(t, path, options)
	if got := summary(report); !regexp.MustCompile("^" + f.want).MatchString(got) {
		t.Fatalf("got %s, want %s", got, f.want)
	}
	// A report is made by replaying, so this is about the token's text.
	if token, err := parseToken(report.Violation.Token, of(structure.Name(report.Structure))); err != nil || token.String() != report.Violation.Token {
		t.Errorf("the token %s does not come back as it was (error: %v)", report.Violation.Token, err)
	}
}

func TestRaceOnSpinPolicy(t *testing.T) {
	const note, unlock = "\tisTimed := list.policy.noteSleep()\n", "\tc.mu.Unlock()\n"
	fault{spec: "channel/ring", file: "ring", old: note + unlock, broken: unlock + note, want: "data race"}.check(t, brief(0))
}
