package annotation

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/suggest"
)

// Checks lists those of concgen vet that an ignore directive can name: all but the
// one that reads the directives.
var Checks = []string{
	"aba", "abandonedsend", "chanlock", "checkthenact", "condwait", "doublechecked", "doubleclose", "droppedput",
	"handles", "latewrite", "linearization", "lockleak", "lockorder", "lostupdate", "mixedaccess", "plainspin",
	"progress", "reclamation", "relock", "rlockwrite", "roles", "skippeddone", "stalecas", "unguarded", "zerovalue",
}

func parseIgnore(d *Directive, text string) error {
	list, reason := cutWord(text)
	if list == "" {
		return errors.New("it needs a check and a reason, as in //concgen:ignore lostupdate only the poller writes it")
	}
	for check := range strings.SplitSeq(list, ",") {
		if !slices.Contains(Checks, check) {
			return fmt.Errorf("unknown check %q; %s", check, suggest.Hint(check, Checks))
		}
		d.Checks = append(d.Checks, check)
	}
	if reason == "" {
		return errors.New("the reason is missing; after the check, say why this line is right")
	}
	return nil
}

// Silences reports whether an ignore directive in file turns a check off at pos. One
// covers its own line, or if it has that to itself, the line after its comment.
func Silences(fset *token.FileSet, file *ast.File, check string, pos token.Pos) bool {
	var places *placement
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if !strings.HasPrefix(comment.Text, Prefix+string(Ignore)) {
				continue
			}
			if d, err := Parse(comment.Text); err != nil || !slices.Contains(d.Checks, check) {
				continue
			}
			if places == nil {
				places = newPlacement(fset, file)
			}
			line := places.line(comment.Pos())
			if places.codeEnds[line] == token.NoPos && places.statements[line] == nil {
				line = places.line(group.End()) + 1
			}
			if line == places.line(pos) {
				return true
			}
		}
	}
	return false
}
