package golangci

import (
	"slices"
	"strings"
	"testing"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/verify/analyzers"
)

func build(t *testing.T, settings map[string][]string) ([]*analysis.Analyzer, error) {
	t.Helper()
	construct, err := register.GetPlugin("concgen")
	if err != nil {
		t.Fatal(err)
	}
	p, err := construct(settings)
	if err != nil {
		return nil, err
	}
	return p.BuildAnalyzers()
}

func TestDisable(t *testing.T) {
	if checks, err := build(t, nil); err != nil || !slices.Equal(checks, analyzers.All) {
		t.Errorf("with no settings, got %v, %v", checks, err)
	}
	checks, err := build(t, map[string][]string{"disable": {"relock"}})
	if err != nil || len(checks) != len(analyzers.All)-1 || slices.ContainsFunc(checks, func(a *analysis.Analyzer) bool { return a.Name == "relock" }) {
		t.Errorf("without relock, got %v, %v", checks, err)
	}
}

func TestBadSettings(t *testing.T) {
	for want, settings := range map[string]map[string][]string{
		`did you mean "relock"?`:   {"disable": {"relok"}},
		`unknown field "disabled"`: {"disabled": {"relock"}},
	} {
		if _, err := build(t, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want an error with %q", settings, err, want)
		}
	}
}
