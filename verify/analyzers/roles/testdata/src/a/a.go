package a

import (
	"sync"

	"lib"
)

func inLoop(q *lib.Ring[int], jobs chan int) {
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() { // want `for a single producer, but this starts several that use it \(a.go:14\).*producers: multi`
			for job := range jobs {
				_ = q.TryEnqueue(job)
			}
		})
	}
	wg.Wait()
}

type service struct{ q *lib.Ring[int] }

func (s *service) produce() { _ = s.q.TryEnqueue(1) }

func (s *service) start() { go s.produce() }

func (s *service) two() {
	go s.produce()
	go s.produce() // want `a goroutine started at a.go:28 may still be using it \(a.go:23\)`
}

func (s *service) besideItsOwn() {
	s.start()
	s.produce() // want `single producer`
}

func owners(d *lib.Deque) {
	go d.TryPop()
	d.Push(1) // want `for its one owner`
}

func sharedHandle(s *lib.Stack) {
	h := s.Handle()
	for range 2 {
		go lib.Fill(h) // want `a handle is for one goroutine`
	}
}

// The rest is right.

func manyConsumers(q *lib.Ring[int]) {
	_ = q.TryEnqueue(0)
	go q.TryEnqueue(1)
	for range 4 {
		go q.TryDequeue()
	}
}

func oneEach(s *lib.Stack, queues []*lib.Ring[int]) {
	for _, q := range queues {
		h := s.Handle()
		go func() {
			defer h.Release()
			h.Push(1)
			_ = q.TryEnqueue(1)
		}()
	}
}

func (s *service) underLock(mu *sync.Mutex) {
	for range 4 {
		go func() {
			mu.Lock()
			defer mu.Unlock()
			s.produce()
		}()
	}
}

func (s *service) oneAfterAnother() {
	for range 4 {
		var wg sync.WaitGroup
		wg.Go(s.produce)
		wg.Wait()
	}
	s.produce()
}

func (s *service) handedOver() {
	done := make(chan struct{})
	go func() { s.produce(); close(done) }()
	go func() { <-done; s.produce() }()
}

func firstIsOwner(d *lib.Deque) {
	for i := range 4 {
		go func() {
			if i == 0 {
				d.Push(1)
			} else {
				d.TrySteal()
			}
		}()
	}
}

func (s *service) eitherWay(async bool) {
	if async {
		go s.produce()
	} else {
		s.produce()
	}
}
