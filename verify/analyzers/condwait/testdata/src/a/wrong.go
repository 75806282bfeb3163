package a

import "sync"

type Queue struct {
	mu            sync.Mutex
	filled, freed *sync.Cond
	items         []int
	limit         int
}

func (q *Queue) Take() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) == 0 {
		q.filled.Wait() // want `the condition is not tested again after this Wait`
	}
	item := q.items[0]
	q.items = q.items[1:]
	q.freed.Signal()
	return item
}

func (q *Queue) isFull() bool { return len(q.items) == q.limit }

func (q *Queue) Put(item int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.isFull() {
		q.freed.Wait() // want `the condition is not tested again`
	}
	q.items = append(q.items, item)
	q.filled.Signal()
}

// PutAll's loop is over something else.
func (q *Queue) PutAll(items []int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, item := range items {
		if q.isFull() {
			q.freed.Wait() // want `the condition is not tested again`
		}
		q.items = append(q.items, item)
	}
}

func (q *Queue) AwaitItem() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.filled.Wait() // want `the condition is not tested again`
}

// Only half of the condition is tested again.
func (q *Queue) TakeUnlessClosed() (item int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) == 0 && q.limit > 0 {
		q.filled.Wait() // want `the condition is not tested again`
	}
	if q.limit > 0 {
		item, q.items = q.items[0], q.items[1:]
	}
	return item
}
