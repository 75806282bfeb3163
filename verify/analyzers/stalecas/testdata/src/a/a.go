package a

import "sync/atomic"

func Double(n *atomic.Int64) {
	old := n.Load()
	for !n.CompareAndSwap(old, old*2) { // want `retried with the value that n had before the loop \(a.go:6\)`
	}
}

type node[T any] struct{ next *node[T] }

type Stack[T any] struct {
	top   atomic.Pointer[node[T]]
	state int32
}

func (s *Stack[T]) Push(n *node[T]) {
	top := s.top.Load()
	for {
		n.next = top
		if s.top.CompareAndSwap(top, n) { // want `the value that s.top had`
			return
		}
	}
}

func (s *Stack[T]) Shadowed() {
	old := atomic.LoadInt32(&s.state)
	for range 10 {
		if atomic.CompareAndSwapInt32(&s.state, old, old+1) { // want `the value that s.state had`
			break
		}
		old := atomic.LoadInt32(&s.state)
		_ = old
	}
}

// The rest is right.

func Reloads(n *atomic.Int64) {
	for {
		if old := n.Load(); n.CompareAndSwap(old, old*2) {
			return
		}
	}
}

func ReloadsLast(n *atomic.Int64) {
	for old := n.Load(); !n.CompareAndSwap(old, old*2); old = n.Load() {
	}
}

func SpinLock(n *atomic.Int32) {
	for !n.CompareAndSwap(0, 1) {
	}
}

func AwaitsTurn(turn, mine *atomic.Int32) {
	ticket := mine.Load()
	for !turn.CompareAndSwap(ticket, ticket+1) {
	}
}

func Once(n *atomic.Int32) bool {
	old := n.Load()
	return n.CompareAndSwap(old, old+1)
}

func EachOnce(all []atomic.Int32) (missed int) {
	for i := range all {
		if old := all[i].Load(); !all[i].CompareAndSwap(old, 0) {
			missed++
		}
	}
	return missed
}
