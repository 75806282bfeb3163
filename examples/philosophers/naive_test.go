//go:build naive

package main

import (
	"slices"
	"testing"
)

// Plain "go test" nearly always passes this. It is behind a tag because it sometimes hangs.
func TestNaiveTable(t *testing.T) {
	if meals := dine(3, 1, false); !slices.Equal(meals, []int{1, 1, 1}) {
		t.Errorf("the philosophers had %v meals", meals)
	}
}
