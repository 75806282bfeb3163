// Package fetchadd is the template for a counter in one word.
package fetchadd

import "sync/atomic"

// Counter is an integer for any number of goroutines. It wraps around as its type does. Each
// operation is one atomic step, so is linearizable and bounded wait-free. The zero value is
// 0. It must not be copied.
//
//concgen:type counter progress=bounded-wait-free zero=ready
type Counter[T ~int64] struct{ word atomic.Uint64 }

// New returns a counter at 0.
func New[T ~int64]() *Counter[T] { return &Counter[T]{} }

// Add adds delta, and returns the new value. It is bounded wait-free.
//
//concgen:op add steps=1
func (c *Counter[T]) Add(delta T) T {
	//concgen:lp ok
	return T(c.word.Add(uint64(delta)))
}

// Load returns the value. It is bounded wait-free.
//
//concgen:op load steps=1
func (c *Counter[T]) Load() T {
	//concgen:lp ok
	return T(c.word.Load())
}

// Store replaces the value. It is bounded wait-free.
//
//concgen:op store steps=1
func (c *Counter[T]) Store(v T) {
	//concgen:lp ok
	c.word.Store(uint64(v))
}
