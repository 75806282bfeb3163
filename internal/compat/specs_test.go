package compat

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/aymanbagabas/go-udiff"
)

func TestCatalogueSpecs(t *testing.T) {
	eachRelease(t, "specs.txtar", func(t *testing.T, r release) {
		dir := extract(t, r.archive(t, "specs.txtar"))
		must(t, concgen(t, dir, "new", "--spec", "specs", "--out", "generated").expect(0))
		must(t, keepsAll(entries(t, r.read(t, "generated-api.txt")), listAPI(t, dir, "./generated/...")))
	})
}

func TestExampleSpecs(t *testing.T) {
	eachRelease(t, "examples.txtar", func(t *testing.T, r release) {
		dir := extract(t, r.archive(t, "examples.txtar"))
		must(t, concgen(t, dir, "new", "--spec", "examples").expect(0))
		// The programs call what was generated.
		must(t, goVet(dir))
	})
}

func TestSpellings(t *testing.T) {
	eachRelease(t, "spellings.txtar", func(t *testing.T, r release) {
		must(t, checkSpellings(t, extract(t, r.archive(t, "spellings.txtar"))))
	})
}

func TestRefusedSpellingIsReported(t *testing.T) {
	t.Parallel()
	dir := extractText(t, "-- alternative/a.yaml --\n{name: A, structure: latch}\n")
	mustReport(t, checkSpellings(t, dir), `unknown structure "latch"`)
}

func TestChangedMeaningIsReported(t *testing.T) {
	t.Parallel()
	dir := extractText(t, `
-- canonical/a.yaml --
{name: A, structure: queue, element: int}
-- alternative/a.yaml --
{name: A, structure: lifo, element: int}
`)
	mustReport(t, checkSpellings(t, dir), "a_gen.go differs")
}

// checkSpellings requires the specs in alternative to generate what those in
// canonical do. That holds each spelling's meaning, and leaves the output free to change.
func checkSpellings(t *testing.T, dir string) error {
	t.Helper()
	// Both packages get one name, so that their files can be equal.
	for _, folder := range []string{"alternative", "canonical"} {
		writeFile(t, filepath.Join(dir, folder, "doc.go"), []byte("package spellings\n"))
	}
	err := concgen(t, dir, "new", "--spec", ".").expect(0)
	if err != nil {
		return err
	}
	var failures []error
	for _, name := range glob(t, filepath.Join(dir, "canonical"), "*_gen*.go") {
		want, err := os.ReadFile(filepath.Join(dir, "canonical", name))
		must(t, err)
		got, err := os.ReadFile(filepath.Join(dir, "alternative", name))
		must(t, err)
		if diff := udiff.Unified("canonical", "alternative", string(want), string(got)); diff != "" {
			failures = append(failures, fmt.Errorf("%s differs:\n%.1000s", name, diff))
		}
	}
	return errors.Join(failures...)
}
