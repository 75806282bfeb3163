package a

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

type Job struct {
	ready  bool
	queue  []int
	done   atomic.Bool
	mu     sync.Mutex
	cond   *sync.Cond
	parent *Job
}

func (j *Job) Bare() {
	for !j.ready { // want `waits for j.ready to change`
	}
}

func (j *Job) Yielding() {
	for len(j.queue) == 0 { // want `waits for j.queue`
		runtime.Gosched()
	}
}

func (j *Job) isReady() bool { return j.ready }

func (j *Job) ByGetter() {
	for !j.isReady() { // want `waits for j.isReady`
	}
}

var stop bool

func WithTimeout() {
	for range 100 {
		if stop { // want `waits for stop`
			return
		}
		time.Sleep(time.Millisecond)
	}
}

func Captured() {
	var done bool
	go func() { done = true }()
	for !done { // want `waits for done`
	}
}

// The rest is right.

func (j *Job) Atomic() {
	for !j.done.Load() {
		runtime.Gosched()
	}
}

func (j *Job) OnCond() {
	for !j.ready {
		j.cond.Wait()
	}
}

func (j *Job) Relocking() {
	for !j.ready {
		j.mu.Unlock()
		time.Sleep(time.Millisecond)
		j.mu.Lock()
	}
}

func (j *Job) Root() *Job {
	for j.parent != nil {
		j = j.parent
	}
	return j
}

func (j *Job) Drain() {
	for len(j.queue) > 0 {
		j.queue = j.queue[1:]
	}
}

func (j *Job) Count(n int) (i int) {
	for j.ready && i < n {
		i++
	}
	return i
}

func OnChannel(c chan int, j *Job) {
	for len(c) > 0 {
	}
	for !j.ready {
		<-c
	}
}
