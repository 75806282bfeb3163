// Package unguarded reports an access to a field without the mutex that guards it.
//
// The guard is the mutex that nearly all other accesses hold, as in Blackshear and others'
// RacerD (2018), or the one that a concgen:guardedby directive on the field names. Wrong:
//
//	func (f *File) Append(p []byte) { f.WriteAt(p, f.size) }
//
// Right:
//
//	func (f *File) Append(p []byte) {
//		f.mu.Lock()
//		defer f.mu.Unlock()
//		f.writeAtLocked(p, f.size)
//	}
//
// Setting up a new object needs no lock. Nor does reading a field that no longer changes, or a
// helper whose callers all hold the lock.
package unguarded

import _ "embed"

//go:embed doc.go
var docFile string
