// Package zero has types that set themselves up on first use. Each constructor does that
// beforehand, so only a zero value shows the faults.
package zero

import (
	"sync"
	"sync/atomic"
)

type pile struct {
	mu       sync.Mutex
	elements []int
}

func (p *pile) push(v int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.elements = append(p.elements, v)
}

func (p *pile) pop() (v int, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.elements) == 0 {
		return 0, false
	}
	last := len(p.elements) - 1
	v, p.elements = p.elements[last], p.elements[:last]
	return v, true
}

// Overwriting may replace the pile that another goroutine has just pushed on.
//
//concgen:type stack progress=blocking zero=ready
type Overwriting struct{ pile atomic.Pointer[pile] }

func NewOverwriting() *Overwriting {
	s := &Overwriting{}
	s.ready()
	return s
}

func (s *Overwriting) ready() *pile {
	if s.pile.Load() == nil {
		s.pile.Store(&pile{})
	}
	return s.pile.Load()
}

//concgen:op push unfixed=ok
func (s *Overwriting) Push(v int) { s.ready().push(v) }

//concgen:op pop unfixed=ok,empty
func (s *Overwriting) TryPop() (int, bool) { return s.ready().pop() }

// Swapping keeps the first pile.
//
//concgen:type stack progress=blocking zero=ready
type Swapping struct{ pile atomic.Pointer[pile] }

func (s *Swapping) ready() *pile {
	if s.pile.Load() == nil {
		s.pile.CompareAndSwap(nil, &pile{})
	}
	return s.pile.Load()
}

//concgen:op push unfixed=ok
func (s *Swapping) Push(v int) { s.ready().push(v) }

//concgen:op pop unfixed=ok,empty
func (s *Swapping) TryPop() (int, bool) { return s.ready().pop() }

// Constructed makes no claim about its zero value, which panics.
//
//concgen:type stack progress=blocking
type Constructed struct{ pile *pile }

//concgen:op push unfixed=ok
func (s *Constructed) Push(v int) { s.pile.push(v) }

//concgen:op pop unfixed=ok,empty
func (s *Constructed) TryPop() (int, bool) { return s.pile.pop() }

// labelled has a second field, so the checker cannot know how to fill it in.
type labelled struct {
	*Overwriting
	label string
}
