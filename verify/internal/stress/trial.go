package stress

import (
	"time"

	"github.com/concgen/concgen/verify/internal/specimen"
)

// trial is a session on a [Container].
type trial[T interface{}] struct {
	*session
	c     Container[T]
	table *specimen.Table[T]
	kept  Instance[T] // the one instance, when they are too big to make often
}

func (c Container[T]) supervise(t reporter, patience time.Duration, body func(*trial[T])) {
	t.Helper()
	oversee(t, patience, func(s *session) { body(&trial[T]{session: s, c: c}) })
}

func (r *trial[T]) gather(want int) {
	r.table = gatherTable(r.session, want, "sample", r.c.Sample, r.c.Fresh, nil)
}

// element returns the nth of the table, which repeats.
func (r *trial[T]) element(n int) T { return r.table.Values[n%len(r.table.Values)] }

// open returns an empty instance, provided that the last one was left empty.
func (r *trial[T]) open(capacity int) Instance[T] {
	if r.kept.Shared.Put == nil || r.c.Capacity <= specimen.Fitting[T](specimen.Plenty) {
		r.kept = r.c.New(capacity)
	}
	r.beats.Add(1)
	return r.kept
}

// fillable reports whether a test can afford to reach the capacity.
func (r *trial[T]) fillable(capacity int) bool {
	return 0 < capacity && capacity <= specimen.Limited(specimen.Plenty, 8*specimen.Fitting[T](specimen.Plenty))
}

// quicklyFilled reports whether a test can afford to fill an instance many times.
func (r *trial[T]) quicklyFilled(capacity int) bool {
	return 0 < capacity && capacity <= specimen.Fitting[T](4096)
}
