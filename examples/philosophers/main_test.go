package main

import (
	"slices"
	"testing"
)

func Example() {
	main()
	// Output: [1000 1000 1000 1000 1000]
}

func TestOrderedTable(t *testing.T) {
	if meals := dine(3, 1, true); !slices.Equal(meals, []int{1, 1, 1}) {
		t.Errorf("the philosophers had %v meals", meals)
	}
}
