package hook

import "unsafe"

// Tests takes over the methods of package testing, when tests are what is explored.
var Tests Tester

// A Tester runs tests. Each is known by the address of its testing.T.
type Tester interface {
	// Do performs the method of that name, and returns its result if it has one.
	Do(s Site, t unsafe.Pointer, method string, arguments ...any) any
}
