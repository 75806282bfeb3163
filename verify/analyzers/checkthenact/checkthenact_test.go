package checkthenact_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/checkthenact"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), checkthenact.Analyzer, "a")
}
