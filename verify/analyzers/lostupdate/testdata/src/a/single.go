package a

import "sync/atomic"

// Deadline has one writer, whatever its tests start.
type Deadline struct{ until atomic.Int64 }

func (d *Deadline) Start(updates chan int64) {
	go func() {
		for v := range updates {
			d.raise(v)
		}
	}()
}

func (d *Deadline) raise(v int64) {
	if v > d.until.Load() {
		d.until.Store(v)
	}
}
