//go:build !amd64 || purego

// Package twin has assembly, and Go that does the same.
package twin

func Sum(a, b int) int { return a + b }
