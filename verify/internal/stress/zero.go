package stress

import (
	"testing"

	"github.com/concgen/concgen/verify/internal/linear"
	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/specimen"
)

// firstUses repeats a round, which returns 1 if its calls overlapped and otherwise 0. It goes
// on a little longer if few have.
func (r *session) firstUses(round func(workers int) (overlapped int)) {
	for n, overlaps := 0, 0; n < 6 || r.briefly() || overlaps < 100 && r.racing(true); n++ {
		overlaps += round(2 + n%3)
	}
}

// ZeroValue checks rounds in which goroutines race to be the first to use a zero value.
func (c Container[T]) ZeroValue(t *testing.T) {
	t.Helper()
	c.supervise(t, stuckAfter, (*trial[T]).zeroValue)
}

func (r *trial[T]) zeroValue() {
	r.gather(256)
	r.firstUses(func(workers int) int {
		a, handles := &arena[T]{instance: r.c.Zero(), capacity: r.c.Capacity, workers: workers}, r.rng.Uint32()
		r.deal(a, 0)
		r.together(workers, func(worker int, meet func()) {
			meet()
			ends, release := a.instance.attach(handles>>worker&1 == 1)
			for i := worker * roundLength / workers; i < (worker+1)*roundLength/workers; i++ {
				r.perform(a, ends, &a.history[i], &a.taken[i])
			}
			release()
		})
		return r.judge(a)
	})
}

// ZeroValue checks rounds in which goroutines race to be the first to use a zero value.
func (c Keyed[K, V]) ZeroValue(t *testing.T) {
	t.Helper()
	c.supervise(t, stuckAfter, (*keyedTrial[K, V]).zeroValue)
}

func (r *keyedTrial[K, V]) zeroValue() {
	r.firstUses(func(workers int) int {
		a, handles := &keyedArena[K, V]{m: r.c.Zero(), workers: workers}, r.rng.Uint32()
		a.contests, a.clears = r.rng.Perm(specimen.Limited(len(r.keys.Values), 2)), a.m.Clear != nil
		r.deal(a)
		r.together(workers, func(worker int, meet func()) {
			meet()
			m, release := a.m.attach(handles>>worker&1 == 1)
			for i := worker * roundLength / workers; i < (worker+1)*roundLength/workers; i++ {
				r.performEvent(a, &m, i)
			}
			release()
		})
		return r.judge(a)
	})
}

// ZeroValue checks rounds in which goroutines race to be the first to use a zero value.
func (c Tool[T, R]) ZeroValue(t *testing.T) {
	t.Helper()
	c.supervise(t, stuckAfter, (*toolTrial[T, R]).zeroValue)
}

func (r *toolTrial[T, R]) zeroValue() {
	var checker linear.Checker
	r.firstUses(func(workers int) int {
		workers = r.crowd(workers)
		stages, plans := make([]*recorder, workers), make([][]model.Operation, workers)
		r.deal(stages, plans)
		r.calls = r.c.Zero()
		r.together(workers, func(worker int, meet func()) {
			meet()
			r.playRound(r.player(worker, workers, stages[worker]), plans[worker])
		})
		return r.judge(&checker, stages)
	})
}
