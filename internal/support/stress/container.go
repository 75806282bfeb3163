package stress

import (
	"cmp"
	"fmt"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/internal/support/specimen"
)

// openEmpty uses a big container again, so each test must leave it empty.
func (r *Trial) openEmpty(capacity int) {
	if r.instance.Perform == nil || r.Size <= r.Values.Fitting(specimen.Plenty) {
		r.open(model.Setting{Size: r.Values.Fitting(capacity)})
	}
}

// isFillable reports whether a test can afford to reach the capacity.
func (r *Trial) isFillable() bool {
	return 0 < r.size && r.size <= model.Limited(specimen.Plenty, 8*r.Values.Fitting(specimen.Plenty))
}

func (r *Trial) isQuicklyFilled() bool { return 0 < r.size && r.size <= r.Values.Fitting(4096) }

// put returns the call that puts in the n'th element, from 0. The elements repeat.
func (r *Trial) put(n int) model.Operation {
	return model.Operation{Kind: r.Rules.Put, OK: true, Value: n%r.values*cmp.Or(r.Rules.Stride, 1)%r.values + 1}
}

// take returns the call that takes one out, at the far end if that is wanted and there is one.
func (r *Trial) take(wantsFar bool) model.Operation {
	if wantsFar && r.Rules.TakeFar != "" {
		return model.Operation{Kind: r.Rules.TakeFar}
	}
	return model.Operation{Kind: r.Rules.Take}
}

// fill puts count elements, from the one numbered first, into an empty container.
func (r *Trial) fill(w *worker, first, count int) {
	for i := range count {
		if !w.Invoke(r.put(first + i)).OK {
			r.failf("a put reported full with %d element(s) inside", i)
		}
	}
	r.beats.Add(1)
}

func (r *Trial) mustTake(w *worker, wantsFar bool) int {
	op := w.Invoke(r.take(wantsFar))
	if !op.OK {
		r.failf("a take reported empty with elements inside")
	}
	return op.Result
}

func (r *Trial) describeState(state model.State) string {
	held := fmt.Sprint(state)
	if n := len(state); n > 16 {
		held = fmt.Sprintf("%v ... %v", state[:8], state[n-8:])
	}
	return fmt.Sprintf("it held %d element(s) before, with capacity %d (0 is none): %s\nelements go by their number; 0 is one that was never put", len(state), r.size, held)
}
