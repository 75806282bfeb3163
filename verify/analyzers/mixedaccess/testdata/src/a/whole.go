package a

import "sync/atomic"

type traffic struct{ sent int64 }

type Link struct{ traffic traffic }

func (l *Link) Send() { atomic.AddInt64(&l.traffic.sent, 1) }

func (l *Link) Traffic() traffic {
	return l.traffic // want `sent is read plainly here, with the rest of its struct`
}

func (l *Link) Snapshot() traffic {
	snapshot := traffic{sent: atomic.LoadInt64(&l.traffic.sent)}
	return snapshot
}

func (l *Link) Reset() {
	l.traffic = traffic{} // want `sent is written plainly here, with the rest of its struct`
}

func (t *traffic) recycle() { *t = traffic{} }

type inflow struct{ received int64 }

type Monitor struct{ live, last *inflow }

func (m *Monitor) Receive() { atomic.AddInt64(&m.live.received, 1) }
func (m *Monitor) Sample()  { m.last = &inflow{received: atomic.LoadInt64(&m.live.received)} }

func (m *Monitor) SinceSample() int64 {
	last := m.last.received
	return m.live.received - last // want `received is read plainly here`
}

type Tally struct{ keys int64 }

func (t *Tally) Merge(part *Tally) { atomic.AddInt64(&t.keys, part.keys) }
func (t *Tally) Total() int64      { return t.keys }

func SumInParallel(parts []int64) int64 {
	var sum int64
	done := make(chan bool)
	for _, part := range parts {
		go func() { atomic.AddInt64(&sum, part); done <- true }()
	}
	for i := 0; i < len(parts); i++ {
		<-done
	}
	return sum
}
