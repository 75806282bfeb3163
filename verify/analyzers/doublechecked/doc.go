// Package doublechecked reports double-checked locking on a plain variable.
//
// The first test runs with no lock, so it races with the write. A goroutine that passes it may
// see the pointer before it sees what that points to. Wrong:
//
//	if s.index == nil {
//		s.once.Do(func() { s.index = build() })
//	}
//	return s.index
//
// Right:
//
//	s.once.Do(func() { s.index = build() })
//	return s.index
package doublechecked

import _ "embed"

//go:embed doc.go
var docFile string
