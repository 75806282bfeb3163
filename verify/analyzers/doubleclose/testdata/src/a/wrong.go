package a

import (
	"sync"
	"sync/atomic"
)

type Reader struct {
	stop      chan struct{}
	isStopped atomic.Bool
}

func (r *Reader) Close() {
	select {
	case <-r.stop:
	default:
		close(r.stop) // want `two goroutines can both pass the test \(wrong.go:\d+\) that this channel is still open`
	}
}

func (r *Reader) CloseAfterReturn() {
	select {
	case <-r.stop:
		return
	default:
	}
	close(r.stop) // want `two goroutines can both pass the test`
}

func (r *Reader) isClosed() bool {
	select {
	case <-r.stop:
		return true
	default:
		return false
	}
}

func (r *Reader) CloseThroughHelper() {
	if !r.isClosed() {
		close(r.stop) // want `two goroutines can both pass the test`
	}
}

func (r *Reader) CloseByFlag() {
	if !r.isStopped.Load() {
		r.isStopped.Store(true)
		close(r.stop) // want `two goroutines can both pass the test`
	}
}

func FirstFailure(jobs []func() error) {
	failed := make(chan struct{})
	for _, job := range jobs {
		go func() {
			if job() != nil {
				close(failed) // want `another goroutine \(started at wrong.go:\d+\) closes this channel too`
			}
		}()
	}
	<-failed
}

func EitherEnd(up, down func()) {
	done := make(chan struct{})
	go func() { up(); close(done) }()
	go func() { down(); close(done) }() // want `another goroutine \(started at wrong.go:\d+\) closes`
	<-done
}

type Session struct {
	mu       sync.Mutex
	isClosed bool
	done     chan struct{}
}

func (s *Session) IsClosed() bool { s.mu.Lock(); defer s.mu.Unlock(); return s.isClosed }

func (s *Session) Close() {
	if s.IsClosed() {
		return
	}
	s.mu.Lock()
	s.isClosed = true
	s.mu.Unlock()
	close(s.done) // want `two goroutines can both pass the test`
}
