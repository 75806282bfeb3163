// Package rlockwrite reports a write that is made under a read lock.
//
// Any number of goroutines may hold a read lock at once, so the write races with them. If it is
// to a map, the runtime may end the program. Wrong:
//
//	c.mu.RLock()
//	defer c.mu.RUnlock()
//	c.hits[key]++
//
// Right:
//
//	c.mu.Lock()
//	defer c.mu.Unlock()
//	c.hits[key]++
package rlockwrite

import _ "embed"

//go:embed doc.go
var docFile string
