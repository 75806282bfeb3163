//go:build !purego

package twin

func Sum(a, b int) int
