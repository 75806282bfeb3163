package a

import (
	"errors"
	"iter"
	"sync"
)

var ErrClosed = errors.New("closed")

type Server struct {
	sync.RWMutex
	closed bool
	next   *Server
}

func (s *Server) Early() error {
	s.Lock()
	if s.closed {
		return ErrClosed // want `this return leaves s locked \(wrong.go:18\), though another path unlocks it \(wrong.go:22\)`
	}
	s.Unlock()
	return nil
}

func (s *Server) Last() error {
	s.RLock()
	if s.closed {
		s.RUnlock()
		return ErrClosed
	}
	return nil // want `this return leaves s locked`
}

func (s *Server) BeforeDefer() {
	s.Lock()
	if s.closed {
		return // want `this return leaves`
	}
	defer s.Unlock()
}

func (s *Server) Continue(n int) {
	for range n {
		s.Lock()
		if s.closed {
			continue // want `this continue leaves s locked`
		}
		s.Unlock()
	}
}

func Each(servers []*Server) {
	for _, s := range servers {
		s.Lock()
		if s.closed {
			continue // want `this continue leaves s locked`
		}
		s.Unlock()
	}
}

func (s *Server) Break(n int) {
	for range n {
		s.Lock()
		switch n {
		case 1:
			break
		}
		if s.closed {
			break // want `this break leaves s locked`
		}
		s.Unlock()
	}
}

func InRangeOverFunc(servers iter.Seq[*Server]) {
	for s := range servers {
		s.Lock()
		if s.closed {
			break // want `this break leaves s locked`
		}
		s.Unlock()
	}
}

func InGoroutine(l sync.Locker, skip func() bool) {
	go func() {
		l.Lock()
		if skip() {
			return // want `this return leaves l locked`
		}
		l.Unlock()
	}()
}

func (s *Server) AtTheEnd() {
	s.Lock() // want `some path from here leaves s locked`
	if s.closed {
		s.Unlock()
	}
}

func (s *Server) MissingCase(state State) {
	s.Lock() // want `some path from here`
	switch state {
	case Open:
		s.Unlock()
	}
}
