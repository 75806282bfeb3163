package modelcheck

import (
	"slices"
	"strings"
	"testing"
)

const zeroSpecs = "testdata/features/zero/"

func TestZeroValueIsReported(t *testing.T) {
	t.Parallel()
	for spec, wants := range map[string][]string{
		"overwriting": {"From a zero stack, with 1 preemption:", "--replay v1_0z_"},
		"swapping":    {"1+1 operations on a zero stack", "2+1 operations on a zero stack", "1+1+1 operations on a zero stack"},
		"labelled":    {"zero=ready was not checked"},
	} {
		var text strings.Builder
		mustRun(t, zeroSpecs+spec+".yaml", small()).WriteText(&text, "concgen verify")
		for _, want := range wants {
			if !strings.Contains(text.String(), want) {
				t.Errorf("the report lacks %q:\n%s", want, &text)
			}
		}
	}
}

func TestZeroValueNeedsItsAnnotation(t *testing.T) {
	t.Parallel()
	const spec = zeroSpecs + "constructed.yaml"
	options := small()
	report := mustRun(t, spec, options)
	if report.Verdict != Passed || slices.ContainsFunc(report.Searched, func(s Searched) bool { return s.Zero }) {
		t.Errorf("got %s from %+v, want a pass with no zero value", summary(report), report.Searched)
	}
	options.Replay = "v1_0z__p.p"
	if _, err := run(t, spec, options); err == nil || !strings.Contains(err.Error(), "for another structure, or other claims") {
		t.Errorf("replaying from a zero value gives the error %v", err)
	}
}
