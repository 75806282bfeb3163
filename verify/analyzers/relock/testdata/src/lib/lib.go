package lib

import "sync"

type Table struct {
	sync.RWMutex
	rows int
}

func (t *Table) Rows() int {
	t.RLock()
	defer t.RUnlock()
	return t.rows
}

func With(mu *sync.Mutex) {
	mu.Lock()
	mu.Unlock()
}
