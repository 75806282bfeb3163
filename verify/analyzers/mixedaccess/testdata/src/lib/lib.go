package lib

import "sync/atomic"

var Requests int64

func Serve() { atomic.AddInt64(&Requests, 1) }
