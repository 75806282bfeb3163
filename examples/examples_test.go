package examples

import (
	"strings"
	"testing"

	"github.com/concgen/concgen/verify/modelcheck"
)

func TestUnderEverySchedule(t *testing.T) {
	options := modelcheck.TestDefaults()
	options.Run, options.Tags = "Table|Transfer", []string{"naive"}
	reports := map[string]*modelcheck.TestReport{}
	record := func(r *modelcheck.TestReport) { reports[r.Test] = r }
	if err := modelcheck.Tests(t.Context(), []string{"./philosophers", "./transactions"}, options, record, func(modelcheck.TestedPackage) {}); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"TestOrderedTable", "TestTransfersInOppositeDirections", "TestTransferCannotSpendTwice"} {
		if r := reports[name]; r == nil || r.Verdict != modelcheck.Passed || !r.Exhaustive {
			t.Errorf("%s: got %+v, want an exhaustive pass", name, r)
		}
	}
	if v := reports["TestNaiveTable"].Violation; v == nil || !strings.Contains(v.Message, "G1 → G2 → G3 → G1") {
		t.Errorf("got %+v, want a deadlock of all three philosophers", v)
	}
}
