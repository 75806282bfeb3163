// Package doubleclose reports a channel that two goroutines can both close.
//
// The second close panics. A select with a default does not prevent it, since both goroutines
// can find the channel open. Wrong:
//
//	select {
//	case <-r.stop:
//	default:
//		close(r.stop)
//	}
//
// Right:
//
//	r.stopOnce.Do(func() { close(r.stop) })
package doubleclose

import _ "embed"

//go:embed doc.go
var docFile string
