package handles_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/handles"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), handles.Analyzer, "a")
}

func TestFixes(t *testing.T) {
	analysistest.RunWithSuggestedFixes(t, analysistest.TestData(), handles.Analyzer, "fix")
}
