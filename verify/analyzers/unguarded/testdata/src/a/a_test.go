package a

import "testing"

// A test knows when nothing else runs.
func TestCache(t *testing.T) {
	c := NewCache(1)
	c.Put("k")
	c.insert("other")
	if len(c.items) != 3 {
		t.Fail()
	}
}
