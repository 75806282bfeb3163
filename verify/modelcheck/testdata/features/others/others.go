// Package others has stacks with methods that no model has.
package others

import "sync"

type stack struct {
	mu    sync.Mutex
	items []int
}

func (s *stack) Push(v int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.items = append(s.items, v)
}

func (s *stack) TryPop() (v int, ok bool) {
	s.mu.Lock() // @again
	defer s.mu.Unlock()
	if n := len(s.items); n > 0 {
		v, ok, s.items[n-1] = s.items[n-1], true, 0
		s.items = s.items[:n-1]
	}
	return v, ok
}

type Aliased struct{ stack }

func (s *Aliased) Values() []int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.items
}

type Relocking struct{ stack }

func (s *Relocking) Discard() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.TryPop()
}

// Strict has only methods that are right when they are used as they say.
type Strict struct{ stack }

func (s *Strict) Close() {
	s.items = nil // @close
}

// Sort is not safe for concurrent use.
func (s *Strict) Sort() { s.items = append([]int(nil), s.items...) }

// Top panics on an empty stack, with the lock held.
func (s *Strict) Top() int {
	s.mu.Lock()
	top := s.items[len(s.items)-1]
	s.mu.Unlock()
	return top
}

func (s *Strict) Clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.items = nil
}

func (s *Strict) WaitForEver() { select {} }

const spillAt = 1 << 20

type Spilling struct {
	stack
	pushes, spills int
}

func (s *Spilling) Push(v int) {
	s.stack.Push(v)
	s.mu.Lock()
	s.pushes++
	isOver := s.pushes > spillAt
	s.mu.Unlock()
	if isOver {
		s.spills++ // @spill
	}
}
