package a

import (
	"sync"
	"sync/atomic"
)

type node struct {
	value int
	next  *node
}

type Stack struct {
	top, free, hazard atomic.Pointer[node]
	pool              sync.Pool
	spare             []*node
	last              *node
	mu                sync.Mutex
}

func (s *Stack) Pooled() {
	for {
		top := s.top.Load()
		if s.top.CompareAndSwap(top, top.next) { // want `is recycled \(a.go:25\) .*\(ABA\)`
			s.pool.Put(top)
			return
		}
	}
}

func (s *Stack) recycle(n *node) {
	for {
		n.next = s.free.Load()
		if s.free.CompareAndSwap(n.next, n) {
			return
		}
	}
}

func (s *Stack) Listed() {
	if top := s.top.Load(); s.top.CompareAndSwap(top, top.next) { // want `ABA`
		s.recycle(top)
	}
}

func (s *Stack) Reuse() *node {
	for {
		if n := s.free.Load(); s.free.CompareAndSwap(n, n.next) { // want `ABA`
			return n
		}
	}
}

func (s *Stack) take() *node {
	for {
		if top := s.top.Load(); s.top.CompareAndSwap(top, top.next) { // want `ABA`
			return top
		}
	}
}

func (s *Stack) ByCaller() {
	n := s.take()
	s.mu.Lock()
	s.spare = append(s.spare, n)
	s.mu.Unlock()
}

// The rest is right.

func (s *Stack) Collected() int {
	if top := s.top.Load(); s.top.CompareAndSwap(top, top.next) {
		s.last = top
		return top.value
	}
	return 0
}

func (s *Stack) Protected() {
	top := s.top.Load()
	s.hazard.Store(top)
	if s.top.Load() == top && s.top.CompareAndSwap(top, top.next) {
		s.spare = append(s.spare, top)
	}
}

func (s *Stack) OnePopper() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if top := s.top.Load(); s.top.CompareAndSwap(top, top.next) {
		s.pool.Put(top)
	}
}

func (s *Stack) TakesAll() {
	if top := s.top.Load(); s.top.CompareAndSwap(top, nil) {
		s.pool.Put(top)
	}
}
