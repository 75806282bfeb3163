// Package tally is the template for counting a map's entries without making its writers meet.
package tally

import (
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/locality"
)

// A Tally is one word until two goroutines meet at it, and is then spread over cache lines.
type Tally struct {
	first atomic.Int64
	parts atomic.Pointer[[tallyParts]tallyPart] // set once
}

//concgen:shrink 1
const tallyParts = 16

type tallyPart struct {
	sum atomic.Int64
	_   [56]byte // the rest of a cache line
}

func (t *Tally) Count(change int64) {
	parts := t.parts.Load()
	if parts == nil {
		if first := t.first.Load(); t.first.CompareAndSwap(first, first+change) {
			return
		}
		t.parts.CompareAndSwap(nil, &[tallyParts]tallyPart{})
		parts = t.parts.Load()
	}
	parts[locality.GoroutineHint()%tallyParts].sum.Add(change)
}

func (t *Tally) Total() int {
	total := t.first.Load()
	if parts := t.parts.Load(); parts != nil {
		for i := range parts {
			total += parts[i].sum.Load()
		}
	}
	if total < 0 {
		return 0 // a removal was counted, and not the insertion before it
	}
	return int(total)
}
