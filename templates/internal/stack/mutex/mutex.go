// Package mutex is the template for a stack under one lock.
package mutex

import "sync"

// A slice under a mutex. Every operation takes effect inside its critical
// section.

// Stack is an unbounded last-in, first-out stack for any number of goroutines.
// Its operations are linearizable and blocking. The zero value is an empty stack.
// It must not be copied after first use.
//
// {notes}
//
//concgen:type stack progress=blocking zero=ready
type Stack[T any] struct {
	mu       sync.Mutex
	elements []T
	peak     int // the most elements that the slice's array has held
}

// keptSize is the size up to which an array is never given back.
//
//concgen:shrink 1
const keptSize = 1024

// New returns an empty stack.
func New[T any]() *Stack[T] { return &Stack[T]{} }

// Push puts v on top of the stack. It is blocking.
//
//concgen:op push
func (s *Stack[T]) Push(v T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	//concgen:lp ok
	s.elements = append(s.elements, v)
	if len(s.elements) > s.peak {
		s.peak = len(s.elements)
	}
}

// TryPop removes and returns the top element. It returns false only if the stack
// was empty at some instant during the call. It is blocking.
//
//concgen:op pop
func (s *Stack[T]) TryPop() (T, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var zero T
	if len(s.elements) == 0 {
		//concgen:lp empty
		return zero, false
	}
	top := len(s.elements) - 1
	v := s.elements[top]
	s.elements[top] = zero // or the array would keep the element alive
	//concgen:lp ok
	s.elements = s.elements[:top]
	// Waiting until three quarters are unused keeps the copying O(1) an operation.
	if s.peak > keptSize && top <= s.peak/4 {
		s.elements = append(make([]T, 0, 2*top), s.elements...)
		s.peak = top
	}
	return v, true
}
