package lib

import "sync"

var Outer, Inner sync.Mutex

var private sync.Mutex

func Both() {
	Outer.Lock()
	defer Outer.Unlock()
	Inner.Lock()
	Inner.Unlock()
}

var Journal sync.Mutex

func Log() {
	private.Lock()
	Journal.Lock()
	Journal.Unlock()
	private.Unlock()
}
