package zerovalue_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/zerovalue"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), zerovalue.Analyzer, "a")
}
