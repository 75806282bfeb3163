// Package mesa is the template for a monitor.
package mesa

import (
	"context"
	"sync"

	"github.com/concgen/concgen/templates/internal/waiting"
)

// A monitor as in Lampson and Redell, "Experience with Processes and Monitors in Mesa"
// (1980): waking is a hint, and the condition is tested again.
//
// Every change wakes every waiter, so no caller can forget to signal. Each call takes
// effect in the critical section in which it runs its function. A waiter looks at its context
// in that same section, so it never acts on a change made after the context was done.

// Monitor is a value that is reached only under a lock, and on which goroutines can wait.
// The functions given to it must not use the monitor, or keep their pointer. If one
// panics, the lock is released and its changes stay. The zero value holds its element's
// zero value. It must not be copied.
//
//concgen:type monitor progress=blocking
type Monitor[T any] struct {
	mu    sync.Mutex // guards the fields below
	value T
	line  waiting.Line
}

// New returns a monitor that holds initial.
func New[T any](initial T) *Monitor[T] {
	m := &Monitor[T]{value: initial}
	m.line.Bind()
	return m
}

// Do runs action under the lock. It is blocking.
//
//concgen:op do
func (m *Monitor[T]) Do(action func(*T)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.act(action)
}

// When waits until ready is true, and runs action in the same critical section. If ctx is
// done first, it returns ctx's error without running action. Ready is called again after
// every change, must make none, and must depend on the value alone. It is blocking.
//
//concgen:op when
func (m *Monitor[T]) When(ctx context.Context, ready func(*T) bool, action func(*T)) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	for ctx.Err() == nil {
		if ready(&m.value) {
			m.act(action)
			return nil
		}
		m.line.Await(&m.mu, ctx.Done())
	}
	return ctx.Err()
}

// act wakes the waiters even if action panics, since it may have changed something.
func (m *Monitor[T]) act(action func(*T)) {
	defer m.line.WakeAll()
	//concgen:lp ok
	action(&m.value)
}
