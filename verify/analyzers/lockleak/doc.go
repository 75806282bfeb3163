// Package lockleak reports a path that leaves a mutex held by mistake.
//
// Either other paths release it, or none does. The next goroutine to lock it waits for ever. Wrong:
//
//	s.mu.Lock()
//	if s.closed {
//		return ErrClosed
//	}
//	s.mu.Unlock()
//
// Right:
//
//	s.mu.Lock()
//	defer s.mu.Unlock()
//	if s.closed {
//		return ErrClosed
//	}
//
// A function may return with the lock held on success, if its result tells the caller so, and
// either the package unlocks it elsewhere, or the function has no callers there and is named
// for locking.
package lockleak

import _ "embed"

//go:embed doc.go
var docFile string
