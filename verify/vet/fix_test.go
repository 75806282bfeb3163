package vet

import (
	"crypto/sha256"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/concgen/concgen/verify/internal/incremental"
)

func TestEditFile(t *testing.T) {
	const source = "package a\r\nvar x int\r\n"
	insert := func(text string) []incremental.Edit { return []incremental.Edit{{Start: 11, End: 11, Text: text}} }
	for name, c := range map[string]struct {
		checked, want, wantError string
		edits                    []incremental.Edit
	}{
		"keeps the line ends":      {checked: source, edits: insert("var y int\n"), want: "package a\r\nvar y int\r\nvar x int\r\n"},
		"refuses a changed file":   {checked: "package a\n", edits: insert("var y int\n"), want: source, wantError: "it changed"},
		"refuses to break parsing": {checked: source, edits: insert("func {"), want: source, wantError: "would not parse"},
	} {
		t.Run(name, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "a.go")
			if err := os.WriteFile(file, []byte(source), 0o644); err != nil {
				t.Fatal(err)
			}
			err := editFile(file, sha256.Sum256([]byte(c.checked)), c.edits)
			if (err != nil) != (c.wantError != "") || err != nil && !strings.Contains(err.Error(), c.wantError) {
				t.Errorf("the error is %v, want %q", err, c.wantError)
			}
			if got, _ := os.ReadFile(file); string(got) != c.want {
				t.Errorf("the file is %q, want %q", got, c.want)
			}
		})
	}
}

func TestFixesThatOverlapAreNotMixed(t *testing.T) {
	shared := incremental.Edit{Start: 0, End: 0, Text: "import"}
	first, overlapping, apart := incremental.Edit{Start: 5, End: 9}, incremental.Edit{Start: 8, End: 12}, incremental.Edit{Start: 20, End: 22}
	var diagnostics []incremental.Diagnostic
	for _, own := range []incremental.Edit{first, overlapping, apart} {
		diagnostics = append(diagnostics, incremental.Diagnostic{Fix: &incremental.Fix{Edits: []incremental.Edit{shared, own}}})
	}
	chosen, edits := withoutOverlaps(diagnostics)
	if want := []incremental.Edit{shared, first, apart}; len(chosen) != 2 || !slices.Equal(edits, want) {
		t.Errorf("%d fixes make the edits %v, want 2 and %v", len(chosen), edits, want)
	}
}
