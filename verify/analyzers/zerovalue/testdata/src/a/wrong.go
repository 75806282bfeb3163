package a

import "lib"

func Local() {
	var jobs lib.Jobs
	jobs.Enqueue(1) // want `jobs is a zero Jobs, which is unusable, so this call fails; keep the pointer that NewJobs returns`
}

func Allocated() {
	events := new(lib.Events)
	events.Send(1) // want `is a zero Events`
}

var pending lib.Jobs

func Global() {
	pending.Enqueue(1) // want `pending is a zero Jobs`
}

type Server struct {
	jobs   lib.Jobs
	events *lib.Events
}

func NewServer() *Server {
	return &Server{events: &lib.Events{}} // want `this makes a zero Events, which is unusable, so its methods fail; call NewEvents`
}

func (s *Server) Submit() {
	s.jobs.Enqueue(1) // want `s.jobs is a zero Jobs`
}

type Embedding struct{ lib.Jobs }

func (e *Embedding) Submit() {
	e.Enqueue(1) // want `is a zero Jobs`
}
