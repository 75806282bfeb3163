package abandonedsend_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/abandonedsend"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), abandonedsend.Analyzer, "a")
}

func TestFixes(t *testing.T) {
	analysistest.RunWithSuggestedFixes(t, analysistest.TestData(), abandonedsend.Analyzer, "fix")
}
