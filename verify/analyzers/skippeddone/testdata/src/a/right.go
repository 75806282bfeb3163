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
