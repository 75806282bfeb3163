package a

import "sync"

type Watcher struct {
	mu     sync.Mutex
	events chan int
	ended  chan struct{}
	seen   int
}

func NewWatcher() *Watcher {
	w := &Watcher{events: make(chan int), ended: make(chan struct{})}
	go w.run()
	return w
}

func (w *Watcher) run() {
	defer close(w.ended)
	for e := range w.events {
		w.note(e)
	}
}

func (w *Watcher) note(e int) { w.mu.Lock(); defer w.mu.Unlock(); w.seen += e }

func (w *Watcher) Notify(e int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.events <- e // want `this send waits while w.mu is held \(wrong.go:\d+\), but the goroutine that would receive \(wrong.go:\d+\) may be waiting for that lock`
}

func (w *Watcher) Stop() {
	w.mu.Lock()
	defer w.mu.Unlock()
	close(w.events)
	<-w.ended // want `this receive waits while w.mu is held`
}

func (w *Watcher) NotifyThroughHelper() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.emit()
}

func (w *Watcher) emit() {
	w.events <- 0 // want `this send waits while w.mu is held`
}

func (w *Watcher) Seen() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	result := make(chan int)
	go func() {
		w.note(0)
		result <- 1
	}()
	return <-result // want `this receive waits while w.mu is held`
}

// Log's buffer only puts the deadlock off.
type Log struct {
	mu      sync.Mutex
	lines   chan string
	written int
}

func NewLog() *Log {
	l := &Log{lines: make(chan string, 64)}
	go l.run()
	return l
}

func (l *Log) run() {
	for range l.lines {
		l.mu.Lock()
		l.written++
		l.mu.Unlock()
	}
}

func (l *Log) Print(line string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lines <- line // want `this send waits while l.mu is held`
}
