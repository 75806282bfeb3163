package a

import (
	"sync"
	"time"
)

func Deferred(job func() error) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		defer wg.Done()
		if job() != nil {
			return
		}
		job()
	}()
	wg.Wait()
}

func OnEveryPath(job func() error) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		if job() != nil {
			wg.Done()
			return
		}
		job()
		wg.Done()
	}()
	wg.Wait()
}

func PassedOn(job func() error, retry func(*sync.WaitGroup)) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		if job() != nil {
			retry(&wg)
			return
		}
		wg.Done()
	}()
	wg.Wait()
}

func Panics(job func() error) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		if err := job(); err != nil {
			panic(err)
		}
		wg.Done()
	}()
	wg.Wait()
}

func notify(wg *sync.WaitGroup) {
	if wg != nil {
		wg.Done()
	}
}

func Optional() {
	var wg sync.WaitGroup
	wg.Add(1)
	go notify(&wg)
	wg.Wait()
}

func (s *Server) Undone(job func() error) {
	s.running.Add(1)
	if job == nil {
		s.running.Done()
		return
	}
	go func() { defer s.running.Done(); job() }()
}

// NobodyWaits leaves its group behind.
func NobodyWaits(open func() error) error {
	var wg sync.WaitGroup
	wg.Add(1)
	if err := open(); err != nil {
		return err
	}
	go func() { defer wg.Done() }()
	wg.Wait()
	return nil
}

func (s *Server) Poll(isOver func() bool) {
	s.running.Add(1)
	go func() {
		for range time.Tick(time.Second) {
			if isOver() {
				s.running.Done()
				return
			}
		}
	}()
}

func CountedAtOnceAndUndone(jobs []func()) {
	var wg sync.WaitGroup
	wg.Add(len(jobs))
	for _, job := range jobs {
		if job == nil {
			wg.Done()
			continue
		}
		go func() { defer wg.Done(); job() }()
	}
	wg.Wait()
}

type Room struct{ inside sync.WaitGroup }

// Enter leaves the count raised if it succeeds, for Leave to lower.
func (r *Room) Enter(admit func() bool) bool {
	r.inside.Add(1)
	if admit() {
		return true
	}
	r.inside.Done()
	return false
}

func (r *Room) Leave() { r.inside.Done() }
