package a

import "sync/atomic"

type traffic struct{ sent, received int64 }

type Link struct{ traffic traffic }

func (l *Link) Send() { atomic.AddInt64(&l.traffic.sent, 1) }

func (l *Link) Traffic() traffic {
	return l.traffic // want `sent is read plainly here, with the rest of its struct`
}

func (l *Link) Snapshot() traffic {
	snapshot := traffic{sent: atomic.LoadInt64(&l.traffic.sent)}
	return snapshot
}
