package a

import (
	"sync"
	"sync/atomic"
)

type node struct {
	value int
	next  *node
	link  atomic.Pointer[node]
	done  chan struct{}
}

func (n *node) set(v int) { n.value = v }

type List struct {
	head  atomic.Pointer[node]
	index sync.Map
	pool  sync.Pool
	mu    sync.Mutex
}

func (l *List) Peek() int { return l.head.Load().value }

func (l *List) AfterStore(v int) {
	n := &node{}
	l.head.Store(n)
	n.value = v // want `already been published \(a.go:28\)`
}

func (l *List) AfterSwap() {
	n := l.pool.Get().(*node)
	for {
		old := l.head.Load()
		if l.head.CompareAndSwap(old, n) {
			n.next = old // want `already been published`
			return
		}
	}
}

func (l *List) publish(n *node) { l.head.Store(n) }

func (l *List) ThroughCalls(v int) {
	n := new(node)
	l.publish(n)
	n.set(v) // want `already been published`
}

func (l *List) InMap(k string, v int) {
	n := &node{}
	l.index.Store(k, n)
	n.value = v // want `already been published`
}

func (l *List) ReadersTakeNoLock(v int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	n := &node{}
	l.head.Store(n)
	n.value = v // want `already been published`
}

// The rest is right.

func (l *List) Retry(v int) {
	n := &node{value: v}
	for {
		n.next = l.head.Load()
		if l.head.CompareAndSwap(n.next, n) {
			return
		}
	}
}

func (l *List) EachNew(values []int) {
	for _, v := range values {
		n := &node{}
		n.value = v
		l.head.Store(n)
	}
}

func (l *List) AtomicField() {
	n := &node{}
	previous := l.head.Swap(n)
	n.link.Store(previous)
}

func (l *List) Future(compute func() int) {
	n := &node{done: make(chan struct{})}
	l.head.Store(n)
	n.value = compute()
	close(n.done)
}

func BeforeSharing(v int) *List {
	l, n := &List{}, &node{}
	l.head.Store(n)
	n.value = v
	return l
}

func (l *List) Moved() {
	head := l.head.Load()
	if next := head.link.Load(); l.head.CompareAndSwap(head, next) {
		next.value = 0
	}
}
