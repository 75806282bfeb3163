package skippeddone_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/skippeddone"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), skippeddone.Analyzer, "a")
}
