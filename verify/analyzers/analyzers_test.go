package analyzers_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/verify/analyzers"
)

func TestEveryCheckIsListed(t *testing.T) {
	if err := analysis.Validate(analyzers.All); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../../docs/checks.md")
	if err != nil {
		t.Fatal(err)
	}
	var ignorable []string
	for _, check := range analyzers.All {
		if !strings.Contains(string(page), "\n### "+check.Name+"\n") {
			t.Errorf("docs/checks.md has no section on %s", check.Name)
		}
		if check.Name != "directives" {
			ignorable = append(ignorable, check.Name)
		}
	}
	if !slices.Equal(ignorable, annotation.Checks) {
		t.Errorf("an ignore directive can name %v, but the checks are %v", annotation.Checks, ignorable)
	}
}
