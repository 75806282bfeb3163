package fix

import "sync/atomic"

func Typed(n *atomic.Int64, d int64) {
	n.Store(n.Load() + d) // want `computed`
}

func Bare(n *int32) {
	atomic.StoreInt32(n, atomic.LoadInt32(n)+1) // want `computed`
}

func Product(n *atomic.Int64) {
	n.Store(n.Load() * 2) // want `computed`
}
