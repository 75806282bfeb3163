package fix

import "lib"

func Simple(s *lib.Stack) {
	h := s.Handle() // want `never released`
	h.Push(1)
}

func InLoop(s *lib.Stack) {
	for range 3 {
		h := s.Handle() // want `never released`
		h.Push(1)
	}
}

func InGoroutine(s *lib.Stack) {
	h := s.Handle() // want `never released`
	go h.Push(1)
}
