// Package seats is the template for lending guards to goroutines.
package seats

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/locality"
	"github.com/concgen/concgen/templates/internal/spin"
)

// Go has no goroutine-local storage, so an operation borrows its guard: it
// takes a vacant seat, or adds one. Seats are never removed. Their number
// follows the most operations and handles that were ever live at once.

//concgen:shrink 2
const hintCount = 64

// A Roster lists every seat, newest first.
type Roster[G any] struct {
	Newest atomic.Pointer[Seat[G]]
	// hints remember the seat that a goroutine had last, which is likely to be
	// vacant and still in its processor's cache.
	hints [hintCount]atomic.Pointer[Seat[G]]
}

// A Seat holds a guard, which belongs to whoever set taken.
type Seat[G any] struct {
	Older *Seat[G]    // fixed once the seat is listed
	taken atomic.Bool // set by whoever borrows the guard, and cleared by the same
	Guard G
	_     spin.Padding
}

func (r *Roster[G]) Take() *Seat[G] {
	hint := &r.hints[locality.GoroutineHint()%hintCount]
	if seat := hint.Load(); seat != nil && seat.taken.CompareAndSwap(false, true) {
		return seat
	}
	seat := r.search()
	hint.Store(seat)
	return seat
}

func (r *Roster[G]) search() *Seat[G] {
	for seat := r.Newest.Load(); seat != nil; seat = seat.Older {
		if !seat.taken.Load() && seat.taken.CompareAndSwap(false, true) {
			return seat
		}
	}
	seat := &Seat[G]{}
	seat.taken.Store(true)
	for {
		seat.Older = r.Newest.Load()
		if r.Newest.CompareAndSwap(seat.Older, seat) {
			return seat
		}
	}
}

func (s *Seat[G]) Vacate() { s.taken.Store(false) }
