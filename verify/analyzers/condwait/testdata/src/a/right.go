package a

import "sync"

func (q *Queue) Peek() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.items) == 0 {
		q.filled.Wait()
	}
	return q.items[0]
}

func (q *Queue) PeekInEndlessLoop() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		if len(q.items) > 0 {
			return q.items[0]
		}
		q.filled.Wait()
	}
}

func (q *Queue) TryPeek() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) == 0 {
		q.filled.Wait()
	}
	if len(q.items) == 0 {
		return 0, false
	}
	return q.items[0], true
}

func (q *Queue) pause() { q.filled.Wait() }

func (q *Queue) PeekThroughHelper() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.items) == 0 {
		q.pause()
	}
	return q.items[0]
}

// Go's Wait never returns without a signal, and a Latch never closes again.
type Latch struct {
	opened *sync.Cond
	isOpen bool
}

func (l *Latch) Open() {
	l.opened.L.Lock()
	defer l.opened.L.Unlock()
	l.isOpen = true
	l.opened.Broadcast()
}

func (l *Latch) Await() {
	l.opened.L.Lock()
	defer l.opened.L.Unlock()
	if !l.isOpen {
		l.opened.Wait()
	}
}

func RunAndAwait(done *sync.Cond, work func()) {
	done.L.Lock()
	defer done.L.Unlock()
	go func() {
		work()
		done.L.Lock()
		defer done.L.Unlock()
		done.Signal()
	}()
	done.Wait()
}

func (q *Queue) pop() (item int, ok bool) {
	if len(q.items) > 0 {
		item, q.items, ok = q.items[0], q.items[1:], true
	}
	return item, ok
}

func (q *Queue) TakeByTrying() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	for {
		item, ok := q.pop()
		if !ok {
			q.filled.Wait()
			continue
		}
		return item
	}
}
