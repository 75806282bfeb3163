package vet

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/concgen/concgen/verify/internal/incremental"
)

// applyFixes edits the user's own files, and returns the diagnostics that it has dealt with.
func applyFixes(results []incremental.Result) (fixed []incremental.Diagnostic, err error) {
	byFile := map[string][]incremental.Diagnostic{}
	for _, r := range results {
		for _, d := range r.Diagnostics {
			// The checks see a file that uses cgo only as cgo has rewritten it.
			if d.Fix != nil && len(d.Fix.Edits) > 0 && isOwn(r.Package) && slices.Contains(r.Package.GoFiles, d.Fix.File) {
				byFile[d.Fix.File] = append(byFile[d.Fix.File], d)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(byFile)) {
		chosen, edits := withoutOverlaps(byFile[name])
		if err := editFile(name, chosen[0].Fix.Digest, edits); err != nil {
			return fixed, fmt.Errorf("%s was not fixed: %w", name, err)
		}
		fixed = append(fixed, chosen...)
	}
	return fixed, nil
}

// withoutOverlaps takes each fix whole or not at all. Two fixes may share an edit, such as an import.
func withoutOverlaps(diagnostics []incremental.Diagnostic) (chosen []incremental.Diagnostic, edits []incremental.Edit) {
	conflicts := func(edit incremental.Edit) bool {
		return slices.ContainsFunc(edits, func(other incremental.Edit) bool {
			return other != edit && (other.Start == edit.Start || other.Start < edit.End && edit.Start < other.End)
		})
	}
	for _, d := range diagnostics {
		if !slices.ContainsFunc(d.Fix.Edits, conflicts) {
			chosen, edits = append(chosen, d), append(edits, d.Fix.Edits...)
		}
	}
	slices.SortStableFunc(edits, func(a, b incremental.Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	return chosen, slices.Compact(edits)
}

func editFile(name string, checked incremental.Digest, edits []incremental.Edit) error {
	content, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	if sha256.Sum256(content) != checked {
		return errors.New("it changed while it was being checked; run the command again")
	}
	for _, edit := range slices.Backward(edits) {
		content = slices.Replace(content, edit.Start, edit.End, []byte(withLineEndsOf(content, edit.Text))...)
	}
	if _, err := parser.ParseFile(token.NewFileSet(), name, content, parser.SkipObjectResolution); err != nil {
		return fmt.Errorf("the result would not parse: %w", err)
	}
	return replaceFile(name, content)
}

func withLineEndsOf(content []byte, text string) string {
	if bytes.Contains(content, []byte("\r\n")) {
		return strings.ReplaceAll(text, "\n", "\r\n")
	}
	return text
}

// replaceFile leaves the old content or the new, never a part. It keeps the file's mode, and a link to it.
func replaceFile(name string, content []byte) error {
	name, err := filepath.EvalSymlinks(name)
	if err != nil {
		return err
	}
	info, err := os.Stat(name)
	if err != nil {
		return err
	}
	if info.Mode().Perm()&0o200 == 0 {
		return errors.New("it is read-only")
	}
	draft, err := os.CreateTemp(filepath.Dir(name), ".concgen-fix")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.Write(content)
	if err := errors.Join(err, draft.Chmod(info.Mode().Perm()), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), name)
}
