//go:build acceptance

package analyzers_test

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/concgen/concgen/verify/vet"
)

// A mutation breaks generated code wherever its pattern matches, one place at a
// time. It replaces the pattern's group.
type mutation struct {
	name        string
	pattern     string
	replacement string
	check       string
	message     string
}

var mutations = []mutation{
	{"lp", `(//concgen:lp .*)`, "", "linearization", "linearization point"},
	{"confirm", `(//concgen:confirm .*)`, "", "linearization", "unconfirmed"},
	{"announce", `(//concgen:announce .*)`, "", "linearization", "linearization point"},
	{"bounded", `(//concgen:bounded .*)`, "", "progress", "no evident bound"},
	{"op", `(//concgen:op .*)`, "", "directives", "has no concgen:op"},
	{"type", `(//concgen:(?:type|handle) .*)`, "", "directives", "not an annotated structure"},
	{"tagged", `(//concgen:tagged .*)`, "", "directives", "no tagged field"},
	{"protect", `\t(g\.protect\(.*\))`, "", "reclamation", "before it is protected"},
	{"validation", `g\.protect\(.*\)\n(?:\s*//.*\n)*\s*if (.*) \{`, "false", "reclamation", "before that is validated"},
	{"loop", `for g\.protect\(.*?\); (.*?); g\.protect`, "false", "reclamation", "before that is validated"},
	{"slot", `g\.protect\(0, .*\n(?:\t.*\n)*?\t+g\.protect\((1), `, "0", "reclamation", "before that is validated"},
	{"enter", `(g\.enter\(\))`, "", "reclamation", "outside enter and exit"},
	{"exit", `g\.enter\(\)\n\s*(defer g\.exit\(\))`, "", "reclamation", "without an exit"},
	{"step", `TagStep += (1 << 32)`, "0", "reclamation", "advance the tag"},
	{"addition", `\(r(\+\w+TagStep)\)`, "", "reclamation", "advance the tag"},
	{"redirection", `uint64\((\S+\.redirected\(target\))\)`, "target", "reclamation", "advance the tag"},
	{"progress", `//concgen:type .*progress=(blocking)`, "lock-free", "progress", "takes a lock"},
	{"wait-freedom", `//concgen:type .*progress=(lock-free)`, "wait-free", "progress", "no evident bound"},
	{"steps", `steps=(2)`, "1", "progress", "2 atomic steps"},
}

// keyedMutations are for a few of the maps and sets. Vet takes longer over those, and cannot
// miss a point that only repeats an outcome, or is for one that is unfixed.
var keyedMutations = map[string][]mutation{
	"hashmap/words_gen.go":              {{"lp", `(//concgen:lp mismatch)`, "", "linearization", "linearization point"}},
	"orderedmap/b_tree_gen.go":          {{"lp", `(//concgen:lp ok)`, "", "linearization", "linearization point"}},
	"orderedmap/skip_list_epoch_gen.go": {{"enter", `(g\.enter\(\))\n.*\n\tn :=`, "", "reclamation", "outside enter and exit"}},
	"set/harris_michael_epoch_gen.go":   {{"exit", `(defer g\.exit\(\))\n\tvar batch`, "", "reclamation", "without an exit"}},
	"set/harris_michael_hazard_gen.go":  {{"protect", `(g\.protect\((?:here|ahead), .*\))`, "", "reclamation", "before it is protected"}},
	"set/harris_michael_tagged_gen.go":  {{"step", `TagStep += (1 << 32)`, "0", "reclamation", "advance the tag"}},
}

var containerFile = regexp.MustCompile(`^(stack|queue|deque|channel)/`)

// beforeBatchPoint ends at the point of a batch that moves something. No check of
// outcomes can miss that one: an empty batch's point comes first, with the same outcome.
var beforeBatchPoint = regexp.MustCompile(`\tif n > 0 \{\n.*\n\t*\z`)

// incidentalOp is on a method whose name is common with other meanings, so it needs no directive.
var incidentalOp = regexp.MustCompile(`^//concgen:op (len|cap|poll|ready)\b`)

func TestAcceptanceGeneratedCodeFailsWhenBroken(t *testing.T) {
	names, err := filepath.Glob("../../generated/*/*_gen.go")
	if err != nil {
		t.Fatal(err)
	}
	fset := token.NewFileSet()
	imports := importer.ForCompiler(fset, "gc", nil)
	check := func(t *testing.T, name, source string) []vet.Finding {
		t.Helper()
		file, err := parser.ParseFile(fset, name, source, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		findings, err := vet.Files(fset, []*ast.File{file}, imports)
		if err != nil {
			t.Fatal(err)
		}
		return findings
	}

	applied := map[string]int{}
	for _, name := range names {
		content, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		source, short, mutations := string(content), strings.TrimPrefix(filepath.ToSlash(name), "../../generated/"), mutations
		if !containerFile.MatchString(short) {
			if mutations = keyedMutations[short]; mutations == nil {
				continue
			} else if !regexp.MustCompile(mutations[0].pattern).MatchString(source) {
				t.Errorf("the pattern for %s no longer matches", short)
			}
		}
		if findings := check(t, name, source); len(findings) > 0 {
			t.Fatalf("findings before any change: %v", findings)
		}
		before := applied["protect"] - applied["validation"]
		for _, m := range mutations {
			for _, match := range regexp.MustCompile(m.pattern).FindAllStringSubmatchIndex(source, -1) {
				start, end := match[2], match[3]
				if m.name == "lp" && beforeBatchPoint.MatchString(source[:start]) || m.name == "op" && incidentalOp.MatchString(source[start:end]) {
					continue
				}
				applied[m.name]++
				line := 1 + strings.Count(source[:start], "\n")
				t.Run(fmt.Sprintf("%s:%d/%s", short, line, m.name), func(t *testing.T) {
					findings := check(t, name, source[:start]+m.replacement+source[end:])
					if !slices.ContainsFunc(findings, func(f vet.Finding) bool { return f.Check == m.check && strings.Contains(f.Message, m.message) }) {
						t.Errorf("replacing %q with %q gave %v; want %s to say %q", source[start:end], m.replacement, findings, m.check, m.message)
					}
				})
			}
		}
		if containerFile.MatchString(short) && applied["protect"]-applied["validation"] != before {
			t.Errorf("%s: the patterns do not find one validation for each protect", name)
		}
	}
	for _, m := range mutations {
		if applied[m.name] == 0 {
			t.Errorf("the pattern for %s no longer matches any generated code", m.name)
		}
	}
}
