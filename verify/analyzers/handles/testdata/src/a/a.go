package a

import "lib"

func Never(s *lib.Stack) {
	h := s.Handle() // want `never released`
	lib.Fill(h)
}

func Unnamed(s *lib.Stack) {
	s.Handle().Push(1) // want `never released`
}

func OnePath(s *lib.Stack, early bool) {
	h := s.Handle() // want `not released before the return at a.go:17`
	if early {
		return
	}
	h.Release()
}

func InClosure(s *lib.Stack) {
	h := s.Handle() // want `never released`
	go func() { h.Push(1) }()
}

func After(s *lib.Stack) {
	h := s.Handle()
	h.Release()
	h.Push(1) // want `has been released \(a.go:29\)`
}

func AfterCall(s *lib.Stack) {
	h := s.Handle()
	lib.Finish(h)
	lib.Fill(h) // want `has been released`
}

func NextTurn(s *lib.Stack) {
	h := s.Handle()
	for {
		h.Push(1) // want `has been released`
		h.Release()
	}
}

// The rest is right.

func Deferred(s *lib.Stack) {
	h := s.Handle()
	defer h.Release()
	h.Push(1)
}

func Twice(s *lib.Stack) {
	h := s.Handle()
	defer func() { h.Release() }()
	h.Push(1)
	h.Release()
}

func Returned(s *lib.Stack) *lib.Handle { return s.Handle() }

func AsValue(s *lib.Stack) func() { return s.Handle().Release }

type Worker struct{ h *lib.Handle }

func (w *Worker) Renew(s *lib.Stack) {
	w.h.Release()
	w.h = s.Handle()
	w.h.Push(1)
}

func EachTurn(s *lib.Stack) {
	for range 3 {
		h := s.Handle()
		h.Push(1)
		lib.Finish(h)
	}
}

func Correlated(s *lib.Stack, skip bool) {
	h := s.Handle()
	defer h.Release()
	if skip {
		h.Release()
	}
	if !skip {
		h.Push(1)
	}
}
