// Package golangci makes the checks of concgen vet a module plugin for golangci-lint v2.
// It is a module of its own, so that concgen's users do not inherit its dependency.
package golangci

import (
	"fmt"
	"slices"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/internal/suggest"
	"github.com/concgen/concgen/verify/analyzers"
)

func init() { register.Plugin("concgen", newPlugin) }

type plugin struct {
	// Disable names the checks to leave out.
	Disable []string `json:"disable"`
}

func newPlugin(settings any) (register.LinterPlugin, error) {
	p, err := register.DecodeSettings[plugin](settings)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, check := range analyzers.All {
		names = append(names, check.Name)
	}
	for _, name := range p.Disable {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("unknown check %q in disable; %s", name, suggest.Hint(name, names))
		}
	}
	return p, nil
}

func (p plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	return slices.DeleteFunc(slices.Clone(analyzers.All), func(check *analysis.Analyzer) bool { return slices.Contains(p.Disable, check.Name) }), nil
}

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }
