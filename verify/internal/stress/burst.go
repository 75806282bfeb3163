package stress

import (
	"testing"

	"github.com/concgen/concgen/verify/internal/specimen"
)

// burstLength is well above what the schemes keep for reuse.
const burstLength = 1 << 15

// Burst checks that a structure which reuses memory does not keep all that it
// has ever needed.
func (c Container[T]) Burst(t *testing.T) {
	t.Helper()
	if specimen.Fitting[T](burstLength) < burstLength {
		t.Skipf("%d of these elements would take too much memory", burstLength)
	}
	c.supervise(t, stuckAfter, (*trial[T]).burst)
}

// burst counts allocations, where a heap size would swing with other tests. Their
// allocations can hide a fault here, but not feign one.
func (r *trial[T]) burst() {
	r.gather(2)
	ends := r.open(0).Shared
	if testing.AllocsPerRun(1, func() { r.fillAndDrain(ends, ends, burstLength) }) == 0 {
		r.failf("a second burst of %d elements allocates nothing, so all the memory of the first was kept", burstLength)
	}
}
