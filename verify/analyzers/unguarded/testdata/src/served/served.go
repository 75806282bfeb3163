package served

import (
	"sync"

	"http"
)

type Server struct {
	mu   sync.Mutex
	hits int
}

func (s *Server) Count() { s.mu.Lock(); defer s.mu.Unlock(); s.hits++ }
func (s *Server) Reset() { s.mu.Lock(); defer s.mu.Unlock(); s.hits = 0 }

func (s *Server) status(w http.ResponseWriter, _ *http.Request) {
	w.WriteHeader(s.hits) // want `Server.hits is read here without Server.mu`
}

func (s *Server) Routes(mux *http.ServeMux) { mux.HandleFunc("/", s.status) }
