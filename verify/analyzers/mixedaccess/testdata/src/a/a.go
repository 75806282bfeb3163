package a

import (
	"sync"
	"sync/atomic"
	"time"

	"lib"
)

type Stats struct {
	hits, limit, cursor, guarded int64
	buckets                      [4]uint32
	mu                           sync.Mutex
}

func (s *Stats) Hit(i int) bool {
	atomic.AddUint32(&s.buckets[i], 1)
	return atomic.AddInt64(&s.hits, 1) < atomic.LoadInt64(&s.limit)
}

func (s *Stats) Total() int64 { return s.hits } // want `hits is read plainly here and accessed atomically at a.go:19`

func (s *Stats) Miss() { s.hits-- } // want `hits is written plainly`

func (s *Stats) Bucket(i int) uint32 { return s.buckets[i] } // want `an element of buckets is read plainly`

func (s *Stats) SetLimit(n int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.limit = n // want `limit is written plainly`
}

func Foreign() int64 { return lib.Requests } // want `Requests is read plainly here and accessed atomically at lib.go:7`

func AfterSleep() int32 {
	var n int32
	go func() { atomic.AddInt32(&n, 1) }()
	time.Sleep(time.Second)
	return n // want `n is read plainly`
}

func AfterSharing() {
	s := &Stats{}
	go s.Hit(0)
	s.hits = 5 // want `hits is written plainly`
}

func TwoGoroutines() {
	var n int32
	go func() { atomic.AddInt32(&n, 1) }()
	go func() { n = 0 }() // want `n is written plainly`
}

// The rest is right.

func New(limit int64) *Stats {
	s := &Stats{hits: 1}
	s.limit = limit
	s.setUp()
	go s.Hit(0)
	return s
}

func (s *Stats) setUp() { s.hits = 0 }

func (s *Stats) Init() { s.hits = 0 }

func (s *Stats) OnlyReads() int64 { return s.limit }

func (s *Stats) Snapshot() Stats { return Stats{hits: atomic.LoadInt64(&s.hits)} }

func OfCopy(s *Stats) int64 {
	snapshot := s.Snapshot()
	return snapshot.hits
}

// Advance is the cursor's only writer.
func (s *Stats) Advance() { atomic.StoreInt64(&s.cursor, s.cursor+1) }

func (s *Stats) Guarded() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	atomic.AddInt64(&s.guarded, 1)
	return s.guarded
}

func AfterJoin() int32 {
	n := int32(1)
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() { atomic.AddInt32(&n, 1) })
	}
	wg.Wait()
	return n
}

func AfterPolling() {
	var n int32
	go atomic.AddInt32(&n, 1)
	go func() { atomic.AddInt32(&n, 1) }()
	for atomic.LoadInt32(&n) < 2 {
	}
	n = 0
}

var level int32

func init() { level = 3 }

func Level() int32 { return atomic.LoadInt32(&level) }
