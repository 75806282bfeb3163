// Package striped is the template for a counter whose additions scale.
package striped

import (
	"github.com/concgen/concgen/templates/internal/locality/stripes"
	"github.com/concgen/concgen/templates/internal/spin"
)

// An addition is one atomic step, which leaves none for finding stripes that another goroutine
// has allocated. So a counter that no constructor has made uses a few that it holds in place.

// Counter is an integer that many goroutines add to, seldom touching the same memory. It
// wraps around as its type does, and takes about 2 KiB for each processor, up to 16 of
// them, and 1 KiB more. The zero value is 0. It spreads additions over 8 cache lines, so
// where more processors add at once, make it by [New]. It must not be copied.
//
//concgen:type counter progress=wait-free zero=ready
type Counter[T ~int64] struct {
	allocated []stripes.Stripe // fixed by the constructor; nil in the zero value
	_         spin.Padding
	inPlace   [stripesInPlace]stripes.Stripe
}

// stripesInPlace is a power of two.
//
//concgen:shrink 2
const stripesInPlace = 8

// New returns a counter at 0.
func New[T ~int64]() *Counter[T] { return &Counter[T]{allocated: stripes.MakeStripes()} }

// Add adds delta. It is bounded wait-free.
//
//concgen:op add progress=bounded-wait-free steps=1
func (c *Counter[T]) Add(delta T) {
	//concgen:lp ok
	stripes.Near(c.parts(), 0).Word.Add(uint64(delta))
}

// Sum returns the total. It is wait-free, and not linearizable: it includes every addition
// that ended before it began, and any selection of those that overlap it. So it may be a
// total that the counter never had.
//
//concgen:op sum unfixed=ok
func (c *Counter[T]) Sum() T {
	var sum uint64
	parts := c.parts()
	for i := range parts {
		sum += parts[i].Word.Load()
	}
	return T(sum)
}

func (c *Counter[T]) parts() []stripes.Stripe {
	if c.allocated == nil {
		return c.inPlace[:]
	}
	return c.allocated
}
