package fix

import "sync"

type Semaphore struct {
	freed *sync.Cond
	free  int
}

func (s *Semaphore) Acquire() {
	s.freed.L.Lock()
	defer s.freed.L.Unlock()
	if s.free == 0 {
		s.freed.Wait() // want `the condition is not tested again`
	}
	s.free--
}

// A loop on isEmpty would never end, so this has no fix.
func (s *Semaphore) AcquireByCopy() {
	s.freed.L.Lock()
	defer s.freed.L.Unlock()
	isEmpty := s.free == 0
	if isEmpty {
		s.freed.Wait() // want `the condition is not tested again`
	}
	s.free--
}
