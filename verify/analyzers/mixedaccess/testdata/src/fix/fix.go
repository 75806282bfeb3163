package fix

import "sync/atomic"

type Stats struct{ hits uint32 }

func (s *Stats) Hit() { atomic.AddUint32(&s.hits, 1) }

func (s *Stats) Total() uint32 {
	return s.hits // want `read plainly`
}

func (s *Stats) Reset() {
	s.hits = 0 // want `written plainly`
}

func (s *Stats) Double() {
	s.hits *= 2 // want `written plainly`
}
