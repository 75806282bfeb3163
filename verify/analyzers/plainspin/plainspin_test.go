package plainspin_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/plainspin"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), plainspin.Analyzer, "a")
}
