package gallerytest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestBesidePausedCall runs the tests in testdata/paused on a scratch copy of the maps
// and sets, in which a call can be held up at a chosen step.
func TestBesidePausedCall(t *testing.T) {
	const lookup, growth = "//concgen:lp present\n", "longer := make("
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("go.mod", "module paused\n\ngo 1.24\n")
	write("paused_test.go", readText(t, "testdata/paused/paused_test.go"))
	packageClause := regexp.MustCompile(`(?m)^package \w+`)
	for source, step := range map[string]string{
		"hashmap/split_ordered_gen.go":       growth,
		"orderedmap/skip_list_epoch_gen.go":  lookup,
		"set/harris_michael_epoch_gen.go":    lookup,
		"set/harris_michael_hazard_gen.go":   lookup,
		"set/harris_michael_refcount_gen.go": lookup,
	} {
		text := packageClause.ReplaceAllString(readText(t, "../../../generated/"+source), "package paused")
		write(filepath.Base(source), strings.ReplaceAll(text, step, "hook()\n"+step))
	}
	command := exec.Command("go", "test", "-trimpath", "-buildvcs=false", "-vet=off")
	command.Dir, command.Env = dir, append(os.Environ(), "GOWORK=off")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func readText(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Beside goroutines that never block, one yield costs its caller a whole time slice.
func TestCollectionsNeverYield(t *testing.T) {
	for _, folder := range []string{"deque", "orderedmap", "pool", "queue", "stack"} {
		paths, _ := filepath.Glob("../../../generated/" + folder + "/*_gen.go")
		if len(paths) == 0 {
			t.Errorf("%s has no generated files", folder)
		}
		for _, path := range paths {
			if strings.Contains(readText(t, path), "runtime.Gosched") {
				t.Errorf("%s yields the processor", path)
			}
		}
	}
}
