// Package stall is a locked queue whose fault needs a long run of calls while
// another call is under way.
package stall

import (
	"sync"
	"sync/atomic"
)

type Queue struct {
	calls atomic.Int32
	mu    sync.Mutex
	items []int
}

func (q *Queue) begin() {
	if before := q.calls.Add(1); q.calls.Load()-before >= 8 {
		panic("lapped")
	}
	q.mu.Lock()
}

func (q *Queue) Enqueue(v int) {
	q.begin()
	defer q.mu.Unlock()
	q.items = append(q.items, v)
}

func (q *Queue) TryDequeue() (v int, ok bool) {
	q.begin()
	defer q.mu.Unlock()
	if ok = len(q.items) > 0; ok {
		v, q.items = q.items[0], q.items[1:]
	}
	return v, ok
}
