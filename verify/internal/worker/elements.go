// Package worker is the body of the program that runs scenarios on the code under test, and judges
// their histories. It goes by a structure's description, and knows none by name.
//
// Like package sim it is copied beside that code, under the same rules.
package worker

import (
	"reflect"

	"github.com/concgen/concgen/verify/internal/hook"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/internal/support/specimen"
)

// A Driver reaches the code under test.
type Driver struct {
	// Zero is nil unless the zero value is ready to use.
	New, Zero func(model.Setting) model.Instance
	// Model is nil unless a custom structure has one.
	Model func(model.Setting) model.Instance
	// Report is for the worker to set. It is told what the methods that have no model return.
	Report       *func(*model.Call, ...any)
	Keys, Values Elements
	// IsSorted says that keys are numbered in the order in which an iteration must yield them.
	IsSorted bool
}

// Elements makes up to count distinct values for the driver, and returns how many.
type Elements func(count int) int

// Table is how a driver turns numbers into values and back. It spells this type out.
type Table[T any] = struct {
	Get    func(int) T
	Number func(T) int
	Len    func() int
}

// ElementsOf fills a driver's table from source, or with derived values if that is nil. It numbers
// them in order, unless compare is nil.
func ElementsOf[T any](table *Table[T], source func(int) T, compare func(T, T) int) Elements {
	if v := reflect.ValueOf(new(T)).Elem(); source == nil && (v.CanInt() || v.CanUint()) {
		// Then a value in a trace is the number in the scenario.
		source = func(n int) T { return reflect.ValueOf(n + 1).Convert(v.Type()).Interface().(T) }
	}
	return func(count int) int {
		made := &specimen.SortedTable[T]{Table: specimen.Table[T]{Sample: source, Shape: specimen.ShapeOf[T](nil)}, Compare: compare}
		gather := made.Gather
		if compare == nil {
			gather = made.Table.Gather
		}
		// The report says if there are few.
		ignore := func(string, ...any) {}
		distinct := gather(count, ignore, ignore)
		number := func(value T) int {
			defer hook.Resume(hook.Suspend())
			return made.Number(value)
		}
		*table = Table[T]{made.Get, number, made.Len}
		return distinct
	}
}
