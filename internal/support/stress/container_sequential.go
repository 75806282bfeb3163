package stress

import (
	"math"
	"strings"

	"github.com/concgen/concgen/internal/support/model"
)

// ContainerSequential compares random calls from one goroutine with the model.
func ContainerSequential(r *Trial) {
	r.values, r.soak = r.Values.Gather(4096, r.logf, r.failf), 0
	capacities := []int{1, 2, 3, 4, 5, 7, 8, 64, 100, 2500}
	for _, capacity := range []int{0, -1, math.MaxInt} {
		if !r.IsSized {
			capacities = capacities[:1]
		} else if message, _, _ := strings.Cut(panicIn(func() { r.New(model.Setting{Size: capacity}) }), "\n"); !strings.Contains(message, "capacity") {
			r.failf("given %d, the constructor should panic with a message about the capacity", capacity)
		}
	}
	for i := 0; i < len(capacities) || r.briefly(); i++ {
		r.openEmpty(capacities[i%len(capacities)])
		r.walk()
	}
	if r.size > 0 && !r.isFillable() {
		r.logf("capacity %d is too large to fill: no test reaches it", r.size)
	}
}

// walk takes the container to its peak and back, then through many small depths.
func (r *Trial) walk() {
	workers := r.workers(3) // with the plain methods, and with two handles
	releases := []func(){func() {}, r.attach(workers[1], true), r.attach(workers[2], true)}
	state, steps := model.State{}, 0
	step := func(puts bool) {
		w, op := workers[r.rng.IntN(len(workers))], r.take(r.rng.IntN(2) == 0)
		if r.rng.IntN(500) == 0 {
			releases[w.id]()
			releases[w.id] = r.attach(w, w.id > 0)
		}
		if puts {
			op = r.put(steps)
		}
		for _, op.Kind = range append([]string{op.Kind}, r.Looks...) {
			ended := w.Invoke(op)
			next, ok := r.Rules.Step(state, ended, r.size)
			if !ok {
				r.failf("operation %d is wrong: %s\n%s", steps+1, r.Rules.Describe(ended), r.describeState(state))
			}
			state = next
		}
		steps++
		r.beats.Add(1)
	}
	reach := func(depth int) {
		for len(state) != depth {
			step((len(state) < depth) != (r.rng.IntN(8) == 0))
		}
		step(depth > 0) // one more, which is refused when full or empty
	}
	if r.isFillable() {
		reach(r.size)
	} else {
		reach(r.Values.Fitting(3000))
	}
	reach(0)
	for end := steps + r.Values.Fitting(2000); steps < end; {
		reach(r.rng.IntN(model.Limited(12, r.size) + 1))
	}
	reach(0)
	releases[1]()
	releases[2]()
}
