// Package twophase is the template for transactions by two-phase locking.
package twophase

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/hooks"
	"github.com/concgen/concgen/templates/internal/spin"
)

// Two-phase locking, from Eswaran, Gray, Lorie and Traiger, "The Notions of Consistency and
// Predicate Locks in a Database System" (1976).
//
// A call takes all its locks before it touches a cell, and takes effect while it has them.
// It gathers them as a set of bits and goes from the lowest up, so it takes none twice, and
// no two calls can wait for each other.

// Transaction updates several of its cells at once. Its operations are serializable, in an
// order that respects real time, and cannot deadlock among themselves. It must be made by
// [New], and not copied.
//
//concgen:type transaction progress=blocking
type Transaction[T any] struct {
	clone   func(T) T     // fixed by the constructor; nil in the zero value
	made    atomic.Uint32 // counts the cells, to deal them out among the stripes
	stripes [stripeCount]struct {
		mu sync.Mutex
		_  spin.Padding
	}
}

//concgen:shrink 2
const stripeCount = 64

// A Cell is one of the values that its [Transaction] updates.
type Cell[T any] struct {
	owner *Transaction[T]
	// The lock with this number guards the fields below.
	stripe uint32
	value  T
	draft  *T // nil outside an update
}

// New returns a transaction manager with no cells.
func New[T any]() *Transaction[T] { return NewHooked[T](hooks.SpecClone[T]) }

// NewHooked lets tests use values that cannot be cloned.
func NewHooked[T any](clone func(T) T) *Transaction[T] { return &Transaction[T]{clone: clone} }

// NewCell returns a cell that holds initial, which the caller must not change afterwards.
// It is bounded wait-free.
func (t *Transaction[T]) NewCell(initial T) *Cell[T] {
	t.checkMade()
	return &Cell[T]{owner: t, stripe: t.made.Add(1) % stripeCount, value: initial}
}

// Update calls change once, with a copy of each cell's value, in the order given. A cell that
// is named twice has one copy. If change returns nil, the copies replace the values, all at
// once. If it returns an error or panics, nothing changes, and the caller gets that. Change
// must not call Update or [Transaction.Snapshot], or keep the copies. It is blocking.
//
//concgen:op update
func (t *Transaction[T]) Update(change func(values []*T) error, cells ...*Cell[T]) error {
	defer t.unlock(t.lock(cells))
	defer func() {
		for _, cell := range cells {
			cell.draft = nil
		}
	}()
	values := make([]*T, len(cells))
	for i, cell := range cells {
		if cell.draft == nil {
			draft := t.clone(cell.value)
			cell.draft = &draft
		}
		values[i] = cell.draft
	}
	//concgen:lp ok
	if err := change(values); err != nil {
		return err
	}
	for _, cell := range cells {
		cell.value = *cell.draft
	}
	return nil
}

// Snapshot returns the values that the cells had at one instant. The caller must not change
// what they refer to. It is blocking.
//
//concgen:op snapshot
func (t *Transaction[T]) Snapshot(cells ...*Cell[T]) []T {
	defer t.unlock(t.lock(cells))
	//concgen:lp ok
	values := make([]T, len(cells))
	for i, cell := range cells {
		values[i] = cell.value
	}
	return values
}

// lock returns the set of locks that it has taken, which is never empty.
func (t *Transaction[T]) lock(cells []*Cell[T]) (set uint64) {
	t.checkMade()
	for _, cell := range cells {
		if cell == nil || cell.owner != t {
			panic("{name}: a cell was not made by this one's NewCell")
		}
		set |= 1 << cell.stripe
	}
	if set == 0 {
		set = 1
	}
	for left := set; ; {
		t.stripes[bits.TrailingZeros64(left)].mu.Lock()
		left &= left - 1
		if left == 0 {
			return set
		}
	}
}

func (t *Transaction[T]) checkMade() {
	if t.clone == nil {
		panic("{name}: not made by {new}")
	}
}

func (t *Transaction[T]) unlock(set uint64) {
	for ; set != 0; set &= set - 1 {
		t.stripes[bits.TrailingZeros64(set)].mu.Unlock()
	}
}
