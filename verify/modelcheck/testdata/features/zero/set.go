package zero

import "sync"

// NilSet writes to a map that only its constructor makes.
//
//concgen:type set progress=blocking zero=ready
type NilSet struct {
	mu   sync.Mutex
	keys map[int]bool
}

//concgen:op add unfixed=ok,present
func (s *NilSet) Add(key int) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	present := s.keys[key]
	s.keys[key] = true // @nil
	return !present
}

// LazySet makes its map under the lock.
//
//concgen:type set progress=blocking zero=ready
type LazySet struct {
	mu   sync.Mutex
	keys map[int]bool
}

//concgen:op add unfixed=ok,present
func (s *LazySet) Add(key int) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.keys == nil {
		s.keys = map[int]bool{}
	}
	present := s.keys[key]
	s.keys[key] = true
	return !present
}
