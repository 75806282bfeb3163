package a

import "sync"

func EarlyReturn(jobs []func() error) {
	var wg sync.WaitGroup
	for _, job := range jobs {
		wg.Add(1)
		go func() {
			if job() != nil {
				return // want `this path skips the call \(wrong.go:\d+\) of wg.Done`
			}
			wg.Done()
		}()
	}
	wg.Wait()
}

func LateDefer(open func() error) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		if open() != nil {
			return // want `this path skips the call`
		}
		defer wg.Done()
	}()
	wg.Wait()
}

func OnlyOnSuccess(job func() error) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		if job() == nil {
			wg.Done() // want `some path skips this call of wg.Done`
		}
	}()
	wg.Wait()
}

type Server struct {
	running sync.WaitGroup
	stop    chan struct{}
	jobs    chan func() error
}

func (s *Server) Start() {
	s.running.Add(1)
	go s.serve()
}

func (s *Server) serve() {
	for {
		select {
		case <-s.stop:
			s.running.Done()
			return
		case job := <-s.jobs:
			if job() != nil {
				return // want `this path skips the call \(wrong.go:\d+\) of s.running.Done`
			}
		}
	}
}

func (s *Server) Handle(job func() error) {
	s.running.Add(1)
	if job == nil {
		return // want `this path leaves after s.running.Add \(wrong.go:\d+\) without starting the goroutine`
	}
	go func() { defer s.running.Done(); job() }()
}

func SkipsNil(jobs []func()) {
	var wg sync.WaitGroup
	for _, job := range jobs {
		wg.Add(1)
		if job == nil {
			continue // want `this path leaves after wg.Add`
		}
		go func() { defer wg.Done(); job() }()
	}
	wg.Wait()
}

func Work(jobs chan func() error, pending *sync.WaitGroup) {
	for job := range jobs {
		if job() != nil {
			continue // want `this path skips the call`
		}
		pending.Done()
	}
}

func CountedAtOnce(jobs []func()) {
	var wg sync.WaitGroup
	wg.Add(len(jobs))
	for _, job := range jobs {
		if job == nil {
			continue // want `this path leaves after wg.Add`
		}
		go func() { defer wg.Done(); job() }()
	}
	wg.Wait()
}

func (s *Server) HandleInPlace(job func() error) error {
	s.running.Add(1)
	if err := job(); err != nil {
		return err // want `this path skips the call \(wrong.go:\d+\) of s.running.Done`
	}
	s.running.Done()
	return nil
}
