package aba_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/aba"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), aba.Analyzer, "a")
}
