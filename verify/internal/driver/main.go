package driver

import "fmt"

// Main returns the source of the worker's command, given the import path of the package under test.
func (d *Driver) Main(path string) string {
	zero, model := "nil", "nil"
	if d.HasModel {
		model = "subject.ConcgenModel"
	}
	if d.HasZero {
		zero = "subject.ConcgenZero"
	}
	return fmt.Sprintf(`package main

import (
	"github.com/concgen/concgen/verify/internal/worker"
	subject %q
)

func main() {
	worker.Serve(worker.Driver{
		New: subject.ConcgenNew, Zero: %s, Model: %s, Report: &subject.ConcgenReport, IsSorted: subject.ConcgenCompare != nil,
		Keys:   worker.ElementsOf(&subject.ConcgenKeys, subject.ConcgenKeySource, subject.ConcgenCompare),
		Values: worker.ElementsOf(&subject.ConcgenValues, subject.ConcgenValueSource, subject.ConcgenCompareValues),
	})
}
`, path, zero, model)
}
