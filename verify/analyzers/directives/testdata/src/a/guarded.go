package a

import "sync"

var tableMu sync.Mutex

type Guarded struct {
	mu sync.RWMutex
	//concgen:guardedby mu
	own int
	//concgen:guardedby tableMu
	row int
	//concgen:guardedby mux // want `there is no mutex mux in this struct or its package; use mu or tableMu`
	misspelt int
	//concgen:guardedby own // want `there is no mutex own in this struct or its package`
	notALock int
}
