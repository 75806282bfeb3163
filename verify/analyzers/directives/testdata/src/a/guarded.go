package a

import "sync"

var tableMu sync.Mutex

type Guarded struct {
	mu sync.RWMutex
	//concgen:guardedby mu
	own int
	//concgen:guardedby tableMu
	row int
	/* want `there is no mutex mux in this struct or its package; use mu or tableMu` */ //concgen:guardedby mux
	misspelt int
	/* want `there is no mutex own in this struct or its package` */ //concgen:guardedby own
	notALock int
}
