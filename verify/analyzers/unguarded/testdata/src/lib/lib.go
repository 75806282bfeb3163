package lib

import "sync"

type Table struct {
	Mu sync.Mutex
	//concgen:guardedby Mu
	Rows int
}
