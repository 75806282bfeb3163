//go:build acceptance

package workspace

import "testing"

func TestAcceptanceWholeLibraryCompiles(t *testing.T) {
	if err := CompileLibrary(t.Context(), t.TempDir()); err != nil {
		t.Fatal(err)
	}
}
