package stress

import (
	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/specimen"
)

// Ends are the operations that never wait. Only Put and Take are always there.
type Ends[T interface{}] struct {
	Put                 func(T) bool // always true when unbounded
	Take                func() (T, bool)
	Steal               func() (T, bool)
	PutBatch, TakeBatch func([]T) int
}

// Instance is one stack, queue, deque or channel.
type Instance[T interface{}] struct {
	Shared Ends[T]
	Handle func() (ends Ends[T], release func()) // for one goroutine; nil when the type has no handles
	Waits  Waiting[T]                            // for a channel
}

// Container describes the type of an [Instance]. Its methods are the tests.
type Container[T interface{}] struct {
	LIFO                           bool // a stack; otherwise a queue
	Stealing                       bool // a deque: its one producer takes as from a stack, and the rest steal
	Batched                        bool // it has PutBatch and TakeBatch
	Capacity                       int  // a fixed, exact capacity, or 0
	RuntimeCapacity                bool // New's argument is the capacity
	SingleProducer, SingleConsumer bool
	New                            func(capacity int) Instance[T]
	Zero                           func() Instance[T] // nil unless the zero value is ready to use
	Sample                         func(int) T        // the user's distinct elements; may be nil
	Fresh                          func(int) T        // new pointers, when T is an interface with methods
}

// attach returns a new handle if one is wanted and the type has them, and
// otherwise the plain methods.
func (s Instance[T]) attach(handle bool) (ends Ends[T], release func()) {
	if handle && s.Handle != nil {
		return s.Handle()
	}
	return s.Shared, func() {}
}

// stealing returns ends that take from the far end of a deque.
func (e Ends[T]) stealing() Ends[T] { return Ends[T]{Put: e.Put, Take: e.Steal} }

// capacityFor is the capacity of an instance for which a test would like want.
func (c Container[T]) capacityFor(want int) int {
	if c.RuntimeCapacity {
		return specimen.Fitting[T](want)
	}
	return c.Capacity
}

func (c Container[T]) specFor(capacity int) model.Model {
	switch {
	case c.Stealing:
		return model.DequeModel{}
	case c.LIFO:
		return model.Stack{Capacity: capacity}
	case c.Batched:
		return model.BatchModel{Capacity: capacity}
	}
	return model.Queue{Capacity: capacity}
}
