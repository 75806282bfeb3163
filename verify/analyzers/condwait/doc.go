// Package condwait reports a sync.Cond's Wait after which the condition is not tested again.
//
// Between the signal and the return from Wait, another goroutine can take the lock and make the
// condition false again. Wrong:
//
//	if len(q.items) == 0 {
//		q.filled.Wait()
//	}
//	item := q.items[0]
//
// Right:
//
//	for len(q.items) == 0 {
//		q.filled.Wait()
//	}
//	item := q.items[0]
package condwait

import _ "embed"

//go:embed doc.go
var docFile string
