package droppedput_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/droppedput"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), droppedput.Analyzer, "a")
}
