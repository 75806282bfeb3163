package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/spec"
)

// A subject is the generated code of one spec.
type subject struct {
	name     string // the spec's path under the folder of specs, with no extension
	typeName string
	prefix   *regexp.Regexp // compiled on first use
	file     string
	original *program
	// company holds the other files of a scratch module, by name.
	company map[string]string
}

const specFile = "spec.yaml"

func loadSubjects(specs, generated string, imports types.Importer) (subjects []*subject, err error) {
	locations, err := spec.Find(specs, generated)
	if err != nil {
		return nil, err
	}
	for _, location := range locations {
		if location.Unrelated {
			continue
		}
		s, problems := spec.Load(location.File)
		if err := problems.Err(); err != nil {
			return nil, err
		}
		if s.Implementation.Set {
			continue
		}
		relative, err := filepath.Rel(specs, location.File)
		if err != nil {
			return nil, err
		}
		sub := &subject{name: filepath.ToSlash(strings.TrimSuffix(relative, filepath.Ext(relative))), typeName: s.Name.Value}
		if err := sub.read(location, imports); err != nil {
			return nil, fmt.Errorf("%s: %w", location.File, err)
		}
		subjects = append(subjects, sub)
	}
	return subjects, nil
}

func (sub *subject) read(location spec.Location, imports types.Importer) error {
	var errs []error
	read := func(path ...string) string {
		content, err := os.ReadFile(filepath.Join(path...))
		errs = append(errs, err)
		return string(content)
	}
	stem := names.Snake(sub.typeName)
	sub.file = stem + "_gen.go"
	source := read(location.PackageDir, sub.file)
	sub.company = map[string]string{"go.mod": "module mutant\n\ngo 1.24\n", specFile: read(location.File)}
	for _, name := range []string{stem + "_gen_test.go", "concgen_gen_test.go"} {
		sub.company[name] = read(location.PackageDir, name)
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	sub.original, errs = compile(source, imports)
	return errors.Join(errs...)
}

// A mutant is a subject with one change. It compiles.
type mutant struct {
	id       string
	operator string
	subject  *subject
	program  *program
	// copies are the ids of the same change to the same text in other specs.
	copies []string
}

// mutants applies every operator to every function. Unless everyCopy is set,
// code that several subjects share is mutated only in the first, and a channel's
// queue or a set's map only in that structure's own spec.
func mutants(subjects []*subject, imports types.Importer, everyCopy bool) (found []*mutant) {
	type sharedChange struct{ function, change string }
	first := map[sharedChange]*mutant{}
	for _, sub := range mostDrivenFirst(subjects) {
		for _, function := range sub.original.functions {
			isAlgorithm := sub.isAlgorithm(function)
			if !everyCopy && (isAlgorithm || sub.wrapsMap()) && receiverName(function) != sub.typeName {
				continue
			}
			text := sub.code(sub.original.text(function))
			if isAlgorithm && !sub.isChannel() { // a channel's code is the same over any queue
				text += sub.choice() // the same text can be right under one scheme, and not another
			}
			for _, m := range sub.mutate(function, imports) {
				key := sharedChange{typeless(text), typeless(strings.TrimPrefix(m.id, sub.name))}
				if original := first[key]; original != nil && !everyCopy {
					original.copies = append(original.copies, m.id)
				} else {
					first[key], found = m, append(found, m)
				}
			}
		}
	}
	return found
}

// mostDrivenFirst has shared code mutated where the checkers can drive all of it: with a handle,
// and with many goroutines at each end.
func mostDrivenFirst(subjects []*subject) []*subject {
	rank := func(sub *subject) int {
		switch {
		case strings.Contains(sub.original.source, "//concgen:handle "):
			return 0
		case strings.Contains(sub.original.source, "consumers=single"):
			return 2
		}
		return 1
	}
	return slices.SortedStableFunc(slices.Values(subjects), func(a, b *subject) int { return rank(a) - rank(b) })
}

func (sub *subject) mutate(function *ast.FuncDecl, imports types.Importer) (found []*mutant) {
	name := strings.TrimPrefix(sub.anonymous(receiverName(function)+"."+function.Name.Name), ".")
	ordinals, seen := map[string]int{}, map[string]bool{}
	for _, op := range operators {
		for _, c := range op.changes(sub.original, function) {
			id := fmt.Sprintf("%s %s %s: %s", sub.name, name, op.name, sub.anonymous(c.what))
			if ordinals[id]++; ordinals[id] > 1 {
				id += fmt.Sprintf(" #%d", ordinals[id])
			}
			if p := sub.original.apply(c.edits, imports); p != nil && !seen[sub.code(p.source)] {
				seen[sub.code(p.source)] = true
				found = append(found, &mutant{id: id, operator: op.name, subject: sub, program: p})
			}
		}
	}
	return found
}

// isAlgorithm reports whether a function is a method of an annotated structure.
func (sub *subject) isAlgorithm(function *ast.FuncDecl) bool {
	return slices.ContainsFunc(all[*ast.TypeSpec](sub.original.file), func(t *ast.TypeSpec) bool {
		return t.Name.Name == receiverName(function) && sub.original.marked(t, annotation.Type)
	})
}

// choice is the algorithm and the scheme, as the second line of the file gives them.
func (sub *subject) choice() string {
	_, summary, _ := strings.Cut(sub.original.source, sub.typeName+": ")
	return firstLine(summary)
}

func (sub *subject) isChannel() bool {
	return strings.Contains(sub.original.source, "//concgen:type channel")
}

func (sub *subject) wrapsMap() bool {
	return strings.Contains(sub.original.source, "//concgen:type set") && strings.Contains(sub.original.source, "//concgen:type map")
}

var (
	typeArguments = regexp.MustCompile(`\[K, V\]|\[K comparable, V any\]`)
	elementTypes  = regexp.MustCompile(`\*?struct ?\{[^}]*\}|\[16\]byte|\b(K|V|uint64|string)\b`)
)

// typeless leaves out what a map's types have to do with its text.
func typeless(text string) string {
	return elementTypes.ReplaceAllString(typeArguments.ReplaceAllString(text, ""), "_")
}

// anonymous removes the prefix that the generator gives to names.
func (sub *subject) anonymous(text string) string {
	if sub.prefix == nil {
		sub.prefix = regexp.MustCompile(sub.typeName + `|\b` + names.Untitle(sub.typeName) + `\B`)
	}
	return sub.prefix.ReplaceAllString(text, "")
}

var prose = regexp.MustCompile(`// .*`)

// code reduces source to what two copies of it must have in common.
func (sub *subject) code(source string) string {
	return strings.Join(strings.Fields(prose.ReplaceAllString(sub.anonymous(source), "")), " ")
}
