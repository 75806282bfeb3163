package roles_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/concgen/concgen/verify/analyzers/roles"
)

func TestAnalyzer(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), roles.Analyzer, "a")
}
