// Package abandonedsend reports a goroutine that is left sending on an unbuffered channel.
//
// If the receiver times out or returns early, the send never ends, and the goroutine leaks with
// all that it refers to. Wrong:
//
//	result := make(chan error)
//	go func() { result <- work() }()
//	select {
//	case err := <-result:
//		return err
//	case <-ctx.Done():
//		return ctx.Err()
//	}
//
// Right:
//
//	result := make(chan error, 1)
package abandonedsend

import _ "embed"

//go:embed doc.go
var docFile string
