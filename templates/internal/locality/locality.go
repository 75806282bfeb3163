// Package locality is the template for keeping goroutines out of each other's way.
package locality

import "unsafe"

// GoroutineHint hashes the address of the caller's stack. The address is never
// used as one, and a stack that moves costs only speed.
//
//concgen:hint
func GoroutineHint() uint32 {
	var onStack byte
	const smallestStackBits, goldenRatio = 11, 0x9E3779B1
	return uint32(uintptr(unsafe.Pointer(&onStack))>>smallestStackBits) * goldenRatio >> 16
}
