// Package chanlock reports a blocking send or receive under a lock that the other side needs.
//
// The other side waits for the lock, and the lock's holder waits for the other side. Wrong:
//
//	w.mu.Lock()
//	defer w.mu.Unlock()
//	w.events <- e // the loop that receives them locks w.mu for each
//
// Right:
//
//	w.mu.Lock()
//	events := w.events
//	w.mu.Unlock()
//	events <- e
package chanlock

import _ "embed"

//go:embed doc.go
var docFile string
