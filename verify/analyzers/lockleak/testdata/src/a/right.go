package a

import (
	"log"
	"sync"
	"testing"
)

type List struct {
	mu         sync.Mutex
	next       *List
	key        int
	safe, held bool
}

func (l *List) HandOverHand(key int) bool {
	l.mu.Lock()
	for l.next != nil {
		next := l.next
		next.mu.Lock()
		if next.key == key {
			next.mu.Unlock()
			l.mu.Unlock()
			return true
		}
		l.mu.Unlock()
		l = next
	}
	l.mu.Unlock()
	return false
}

func (l *List) lock() { l.mu.Lock() }

// lockIfOpen returns with the lock held, unless it fails.
func (l *List) lockIfOpen() error {
	l.mu.Lock()
	if l.next == nil {
		l.mu.Unlock()
		return ErrClosed
	}
	return nil
}

func (l *List) lockLast() *List {
	for {
		last := l.next
		last.mu.Lock()
		if last.next == nil {
			return last
		}
		last.mu.Unlock()
	}
}

func (l *List) Use() error {
	if err := l.lockIfOpen(); err != nil {
		return err
	}
	l.mu.Unlock()
	l.lockLast().mu.Unlock()
	return nil
}

func (l *List) dropAndRetake(work func() bool) {
	l.mu.Unlock()
	if work() {
		l.mu.Lock()
		return
	}
	l.mu.Lock()
}

func (l *List) Correlated() {
	if l.safe {
		l.lock()
	}
	l.key++
	if l.safe {
		l.mu.Unlock()
	}
}

func (l *List) Flagged() {
	l.mu.Lock()
	locked := true
	if l.key > 0 {
		l.mu.Unlock()
		locked = false
	}
	if locked {
		l.mu.Unlock()
	}
}

func (l *List) FlaggedForDefer() {
	l.mu.Lock()
	locked := true
	defer func() {
		if locked {
			l.mu.Unlock()
		}
	}()
	if l.key > 0 {
		return
	}
	locked = false
	l.mu.Unlock()
}

func (l *List) Keep() {
	l.mu.Lock()
	if l.key > 0 {
		l.held = true
		return
	}
	l.mu.Unlock()
}

func (l *List) Done() {
	if l.held {
		l.mu.Unlock()
	}
}

type Gate struct {
	mu   sync.Mutex
	shut bool
}

func (g *Gate) Enter() (leave func()) {
	g.mu.Lock()
	if g.shut {
		g.mu.Unlock()
		return nil
	}
	return g.mu.Unlock
}

func (s *Server) Dies(t testing.TB) {
	s.Lock()
	switch {
	case s.closed:
		log.Fatal("closed")
		return
	case s.next == nil:
		t.Fatal("last")
		return
	}
	s.Unlock()
}

func (s *Server) LockIfOpen() bool {
	s.Lock()
	if s.closed {
		s.Unlock()
		return false
	}
	return true
}

func (s *Server) Try() bool {
	if !s.TryLock() {
		return false
	}
	s.Unlock()
	return true
}

type State int

const (
	Open State = iota
	Shut
)

func (s *Server) Exhaustive(state State) {
	s.Lock()
	switch state {
	case Open:
		s.Unlock()
	case Shut:
		s.Unlock()
	}
}
