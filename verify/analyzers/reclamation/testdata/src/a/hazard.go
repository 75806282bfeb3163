package a

import (
	"sync/atomic"
	"unsafe"

	"hp"
)

//concgen:node
type node[T any] struct {
	value T
	next  atomic.Pointer[node[T]]
	plain *node[T]
	hp.Header
}

func (n *node[T]) get() T { return n.value }

type guard[N any] struct {
	slots [2]atomic.Pointer[N]
	local *N
	free  atomic.Pointer[N]
}

//concgen:protect
func (g *guard[N]) protect(slot int, n *N) { g.slots[slot].Store(n) }

//concgen:protect
func (g *guard[N]) whisper(n *N) { g.local = n } // want `guard.whisper is marked concgen:protect but makes no atomic write`

//concgen:exit
func (g *guard[N]) exit() { g.slots[0].Store(nil) }

//concgen:allocate
func (g *guard[N]) allocate() *N { return g.free.Swap(nil) }

func (g *guard[N]) load(slot int, link *atomic.Pointer[N]) *N {
	for n := link.Load(); ; {
		g.protect(slot, n)
		again := link.Load()
		if again == n {
			return again
		}
		n = again
	}
}

//concgen:type queue reclamation=hazard progress=lock-free
type Queue[T any] struct {
	head, tail atomic.Pointer[node[T]]
	raw        unsafe.Pointer
	g          *guard[node[T]]
	foreign    hp.Guard
	visit      func(*node[T])
}

func NewQueue[T any]() *Queue[T] {
	q := &Queue[T]{}
	q.head.Store(new(node[T]))
	q.head.Load().plain = nil
	return q
}

func (q *Queue[T]) ByHelper() T {
	defer q.g.exit()
	return q.g.load(0, &q.head).get()
}

func (q *Queue[T]) ByFlag() T {
	var head *node[T]
	for valid := false; !valid; valid = head == q.head.Load() {
		head = q.head.Load()
		q.g.protect(0, head)
	}
	return head.value
}

func (q *Queue[T]) ByFunctions() (v T) {
	p := atomic.LoadPointer(&q.raw)
	q.foreign.Hold(p, 0)
	switch {
	case p == nil || atomic.LoadPointer(&q.raw) != p:
	default:
		v = (*node[T])(p).value
	}
	q.foreign.Clear()
	return (*node[T])(p).value // want `after its protection ended`
}

func (q *Queue[T]) ByParent() (v T) {
	head := q.g.load(0, &q.head)
	next := head.plain
	q.g.protect(1, next)
	if q.head.Load() == head {
		v = next.value
	}
	return v
}

func (q *Queue[T]) HandOverHand() (v T) {
	for n := q.g.load(0, &q.head); n != nil; {
		v = n.value
		n = q.g.load(1, &n.next)
		q.g.protect(0, n)
	}
	return v
}

func (q *Queue[T]) Exempt(v T) {
	q.g.allocate().value = v
	q.head.Load().Count.Add(1)
}

type holder[T any] struct{ queue *Queue[T] }

func (h *holder[T]) throughField() (v T) {
	head := h.queue.head.Load()
	h.queue.g.protect(0, head)
	if h.queue.head.Load() == head {
		v = head.value
	}
	return head.value // want `before that is validated`
}

func (q *Queue[T]) Unprotected() {
	head := q.head.Load()
	_ = head.value   // want `dereferenced before it is protected`
	_ = *head        // want `dereferenced before it is protected`
	head.next.Load() // want `dereferenced before it is protected`
	head.get()       // want `passed to code that dereferences it before it is protected`
	q.visit(head)    // want `before it is protected`
}

func (q *Queue[T]) WrongScheme(s *Stack) T {
	s.enter()
	defer s.exit()
	return q.head.Load().value // want `before it is protected`
}

func (q *Queue[T]) BadValidations() {
	head := q.head.Load()
	early := q.head.Load()
	q.g.protect(0, head)
	if early == head {
		_ = head.value // want `before that is validated`
	}
	if q.tail.Load() == head {
		_ = head.value // want `before that is validated`
	}
	if q.head.Load() != head {
		_ = head.value // want `before that is validated`
	}
}

func (q *Queue[T]) Successor() {
	head := q.g.load(0, &q.head)
	_ = head.plain.value // want `before it is protected`
	next := head.next.Load()
	q.g.protect(1, next)
	_ = next.value // want `before that is validated`
}

func (q *Queue[T]) Released() {
	head := q.g.load(0, &q.head)
	link := &head.next
	tail := q.g.load(0, &q.tail)
	link.Load() // want `after its protection ended \(hazard.go:\d+\)`
	_ = tail.value
	tail = q.tail.Load()
	_ = tail.value     // want `before it is protected`
	_ = q.peek().value // want `after its protection ended`
}

func (q *Queue[T]) peek() *node[T] {
	defer q.g.exit()
	return q.g.load(0, &q.head)
}

func (q *Queue[T]) DeferOrder() {
	head := q.g.load(0, &q.head)
	defer head.get() // want `after its protection ended`
	defer q.g.exit()
}

func (q *Queue[T]) All() func(func(T) bool) {
	return func(yield func(T) bool) {
		yield(q.head.Load().value) // want `before it is protected`
	}
}

//concgen:type stack progress=lock-free
type Collected struct{ top atomic.Pointer[node[int]] }

func (s *Collected) Peek() int { return s.top.Load().value }

//concgen:op dequeue unfixed=ok,empty
func (q *Queue[T]) TryDequeue() (v T, ok bool) {
	head := q.head.Load()
	q.g.protect(0, head) // want `the return at hazard.go:\d+ leaves without an exit for this protect`
	if q.head.Load() != head {
		return v, false
	}
	defer q.g.exit()
	return head.value, true
}
