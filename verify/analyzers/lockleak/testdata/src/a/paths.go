package a

import "sync"

type Mode int

const (
	Oldest Mode = iota
	Newest
)

type Node struct {
	mu   sync.Mutex
	Mode Mode
	n    int
	jobs chan int
}

// The hand-off here hides no leak elsewhere.
func (n *Node) Open() {
	n.mu.Lock()
	go func() { defer n.mu.Unlock(); n.n++ }()
}

func (n *Node) Flush(skip bool) {
	n.mu.Lock()
	if skip {
		return // want `this return leaves n.mu locked`
	}
	n.mu.Unlock()
}

func (n *Node) OpenUnlessSkipped(skip bool) {
	n.mu.Lock()
	if skip {
		return // want `this return leaves n.mu locked`
	}
	go func() { defer n.mu.Unlock(); n.n++ }()
}

func (n *Node) Take() bool {
	n.mu.Lock()
	switch n.Mode {
	case Oldest:
		n.n++
	case Newest:
		n.n--
	default:
		return false // want `this return leaves n.mu locked`
	}
	n.mu.Unlock()
	return true
}

func (n *Node) Start() {
	go n.serve()
	go n.check()
	go func() {
		n.mu.Lock()
		if n.n == 0 {
			return // want `this return leaves n.mu locked`
		}
		n.mu.Unlock()
	}()
}

func (n *Node) serve() {
	for job := range n.jobs {
		n.mu.Lock()
		if job < 0 {
			return // want `this return leaves n.mu locked`
		}
		n.mu.Unlock()
	}
}

func (n *Node) check() {
	for {
		n.mu.Lock()
		if n.n == 0 {
			return // want `this return leaves n.mu locked`
		}
		n.n--
		n.mu.Unlock()
	}
}

type Tally struct {
	mu sync.Mutex
	n  int
}

func (t *Tally) Add() {
	t.mu.Lock() // want `t.mu is locked here and unlocked on no path`
	t.n++
}

func (t *Tally) Get() int { t.mu.Lock(); defer t.mu.Unlock(); return t.n }

// Freeze holds the lock for ever.
func (t *Tally) Freeze() { t.mu.Lock() }

type Transaction struct{ mu sync.Mutex }

func (t *Transaction) Begin()  { t.mu.Lock() }
func (t *Transaction) Commit() { t.mu.Unlock() }
