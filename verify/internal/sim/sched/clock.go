package sched

// A VectorClock says what happens before: each entry counts a thread's releases. Entries past its
// end are zero. A clock owns its memory, so copy it with [VectorClock.Assign].
type VectorClock []uint32

// Of returns one thread's entry.
func (c VectorClock) Of(thread int) uint32 {
	if thread < len(c) {
		return c[thread]
	}
	return 0
}

// Assign makes c a copy of other.
func (c *VectorClock) Assign(other VectorClock) {
	if cap(*c) < len(other) {
		*c = make(VectorClock, len(other), 2*len(other))
	}
	*c = (*c)[:len(other)]
	// Most clocks are too short for copy to pay.
	for i, own := 0, *c; i < len(own); i++ {
		own[i] = other[i]
	}
}

// Join makes c cover all that other does.
func (c *VectorClock) Join(other VectorClock) {
	for len(*c) < len(other) {
		*c = append(*c, 0)
	}
	own := (*c)[:len(other)]
	for i, count := range other {
		own[i] = max(own[i], count)
	}
}

// Acquire orders what the current thread does next after all that clock covers.
func (x *Execution) Acquire(clock VectorClock) { x.Current.Clock.Join(clock) }

// Release adds all that the current thread has done to clock.
func (x *Execution) Release(clock *VectorClock) { x.Current.Release(clock) }

// Release adds all that t has done to clock.
func (t *Thread) Release(clock *VectorClock) {
	clock.Join(t.Clock)
	t.Clock[t.ID]++
}

// Restart orders the current thread after clock and nothing else, as if it were new.
func (x *Execution) Restart(clock VectorClock) {
	t := x.Current
	own := t.Clock[t.ID]
	clear(t.Clock)
	t.Clock[t.ID] = own + 1
	x.Acquire(clock)
}

// A Timestamp is a point in one goroutine's past. The zero value precedes all others.
type Timestamp struct {
	Thread int
	clock  uint32
}

// Now returns the current goroutine's present.
func (x *Execution) Now() Timestamp { return Timestamp{x.Current.ID, x.Current.Clock[x.Current.ID]} }

// IsAfter reports whether the memory model orders the current goroutine after then.
func (x *Execution) IsAfter(then Timestamp) bool {
	return x.Current.Clock.Of(then.Thread) >= then.clock
}
