package a

import (
	"sync"
	"sync/atomic"
)

type Writer struct {
	mu        sync.Mutex
	once      sync.Once
	stop      chan struct{}
	isStopped atomic.Bool
}

func (w *Writer) CloseUnderLock() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.shut()
}

func (w *Writer) shut() {
	select {
	case <-w.stop:
	default:
		close(w.stop)
	}
}

func (w *Writer) CloseOnce() { w.once.Do(func() { close(w.stop) }) }

func (w *Writer) CloseIfFirst() {
	if !w.isStopped.Swap(true) {
		close(w.stop)
	}
}

func LastCloses(jobs []func()) {
	done := make(chan struct{})
	var left atomic.Int64
	left.Store(int64(len(jobs)))
	for _, job := range jobs {
		go func() {
			job()
			if left.Add(-1) == 0 {
				close(done)
			}
		}()
	}
	<-done
}

func OneEach(jobs []func()) (all []chan struct{}) {
	for _, job := range jobs {
		done := make(chan struct{})
		go func() { job(); close(done) }()
		all = append(all, done)
	}
	return all
}

func OneOrTheOther(isUp bool, up, down func()) {
	done := make(chan struct{})
	if isUp {
		go func() { up(); close(done) }()
	} else {
		go func() { down(); close(done) }()
	}
	<-done
}

func OneGoroutine(events chan int) chan struct{} {
	first := make(chan struct{})
	go func() {
		for range events {
			select {
			case <-first:
			default:
				close(first)
			}
		}
	}()
	return first
}

func (s *Session) CloseAfterSecondLook() {
	if s.IsClosed() {
		return
	}
	s.mu.Lock()
	if s.isClosed {
		s.mu.Unlock()
		return
	}
	s.isClosed = true
	s.mu.Unlock()
	close(s.done)
}

func (s *Session) CloseAfterClaim() {
	if s.IsClosed() {
		return
	}
	s.mu.Lock()
	was := s.isClosed
	s.isClosed = true
	s.mu.Unlock()
	if !was {
		close(s.done)
	}
}
