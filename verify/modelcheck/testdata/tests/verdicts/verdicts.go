// Package verdicts has a test for each thing that "concgen test" finds, or must put up with.
package verdicts

var visits = map[string]int{}

// Visit counts in a package variable.
func Visit(name string) int {
	visits[name]++
	return visits[name]
}
