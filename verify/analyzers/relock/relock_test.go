package relock_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/relock"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), relock.Analyzer, "a")
}
