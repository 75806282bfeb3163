// Package freelist is the template for a pool.
package freelist

import "github.com/concgen/concgen/templates/internal/stack/treiber"

// A pool is a stack, so that what comes out is the likeliest to be in a cache. Each
// operation is one of the stack's, and takes effect where that does.

// Pool keeps spare values for any number of goroutines. Unlike sync.Pool it is typed, and
// keeps each until it is taken, whatever the collector does. Its operations are
// linearizable and lock-free, leaving aside Go's allocator, collector and scheduler. The zero
// value is an empty pool with no function to create values. It must not be copied after
// first use.
//
//concgen:type pool reclamation=gc progress=lock-free
type Pool[T any] struct {
	spares treiber.Stack[T]
	create func() T
}

// Make returns an empty pool. Create, which may be nil, is for [Pool.Get].
func Make[T any](create func() T) *Pool[T] { return &Pool[T]{create: create} }

// Put adds v. It is lock-free.
//
//concgen:op put unfixed=ok
func (p *Pool[T]) Put(v T) { p.spares.Push(v) }

// TryGet removes and returns the value that was put last. It returns false only if the pool
// was empty at some instant during the call. It is lock-free.
//
//concgen:op tryget unfixed=ok,empty
func (p *Pool[T]) TryGet() (T, bool) { return p.spares.TryPop() }

// Get is [Pool.TryGet], but from an empty pool it returns a new value, or the zero value if
// it has no function to create one. It is lock-free, leaving that function aside.
func (p *Pool[T]) Get() T {
	v, ok := p.TryGet()
	if !ok && p.create != nil {
		return p.create()
	}
	return v
}
