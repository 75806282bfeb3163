package spec

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

const customHead = "name: A\nstructure: custom\nimplementation: NewA()\n"

func TestKeysOfHandWrittenCode(t *testing.T) {
	s := mustParse(t, customHead+"methods: [Len, Close, Len]\nshrink:\n  example.com/ring.v2/x.size: 2\n")
	if diff := cmp.Diff([]Method{{Name: "Len"}, {Name: "Close"}}, s.Methods.Value, valuesOnly); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]Shrink{{Constant: "example.com/ring.v2/x.size", Value: 2}}, s.Shrink.Value, valuesOnly); diff != "" {
		t.Error(diff)
	}
}

func TestProblemsWithKeysOfHandWrittenCode(t *testing.T) {
	checkProblems(t, []problemCase{
		{"name: A\nstructure: custom", []string{`2:12: a custom structure is one that you have written; add a line such as "implementation: NewAccount()"`}},
		{head + "element: int\nmethods: Len", []string{`4:1: methods is for hand-written code; remove it, or add an implementation`}},
		{customHead + "methods: Len, Close", []string{`4:10: "Len, Close" is not the name of a method; list several as in "methods: [Len, Close]"`}},
		{customHead + "shrink: {size: 2}", []string{`4:10: "size" does not name a constant; give its package's import path too, as in example.com/ring.segmentSize`}},
		{customHead + "shrink: {a/b.size: few}", []string{`4:20: a constant cannot be shrunk to "few"; give a small whole number, such as 2`}},
	})
}
