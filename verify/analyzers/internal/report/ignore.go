package report

import (
	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/internal/annotation"
)

// Ignorable makes a check obey //concgen:ignore under any driver, and returns it.
func Ignorable(check *analysis.Analyzer) *analysis.Analyzer {
	run := check.Run
	check.Run = func(pass *analysis.Pass) (any, error) {
		filtered := *pass
		filtered.Report = func(d analysis.Diagnostic) {
			for _, file := range pass.Files {
				if file.FileStart <= d.Pos && d.Pos <= file.FileEnd && annotation.Silences(pass.Fset, file, check.Name, d.Pos) {
					return
				}
			}
			pass.Report(d)
		}
		return run(&filtered)
	}
	return check
}
