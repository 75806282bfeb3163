// Package lagging is a locked queue whose tail moves after the lock is released.
package lagging

import (
	"sync"
	"sync/atomic"
)

//concgen:node
type node struct {
	value int
	next  *node
}

type Queue struct {
	helps, stores bool

	mu   sync.Mutex
	head *node
	tail atomic.Pointer[node]
}

func New(helps, stores bool) *Queue {
	q := &Queue{helps: helps, stores: stores, head: allocate()}
	q.tail.Store(q.head)
	return q
}

//concgen:allocate
func allocate() *node { return new(node) }

//concgen:retire
func retire(n *node) {} // @retire

func (q *Queue) Enqueue(v int) {
	fresh := allocate()
	fresh.value = v
	q.mu.Lock()
	last := q.tail.Load()
	for ; last.next != nil; last = last.next {
		q.tail.CompareAndSwap(last, last.next)
	}
	last.next = fresh
	q.mu.Unlock()
	if q.stores {
		q.tail.Store(fresh) // @store
	} else {
		q.tail.CompareAndSwap(last, fresh)
	}
}

func (q *Queue) TryDequeue() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	old := q.head
	if old.next == nil {
		return 0, false
	}
	if q.head = old.next; q.helps {
		q.tail.CompareAndSwap(old, q.head)
	}
	retire(old)
	return q.head.value, true
}
