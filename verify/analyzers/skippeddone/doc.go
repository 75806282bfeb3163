// Package skippeddone reports a path that skips the Done which a sync.WaitGroup is waiting for.
//
// The count then never reaches zero, and Wait blocks for ever. Wrong:
//
//	wg.Add(1)
//	go func() {
//		if err := work(); err != nil {
//			return
//		}
//		wg.Done()
//	}()
//
// Right:
//
//	wg.Go(func() { work() })
//
// A defer of Done, at the top of the goroutine, is right too.
package skippeddone

import _ "embed"

//go:embed doc.go
var docFile string
