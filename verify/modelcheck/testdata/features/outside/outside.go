// Package outside does things that no run can control.
package outside

import (
	"os"
	"sync/atomic"

	. "example.com/features/probe"
)

func Process() *Lock {
	return Each(func() {
		_, _ = os.StartProcess("absent", nil, &os.ProcAttr{}) // @process
	})
}

// Unrepeatable keeps its state in a file, which is not put back between runs.
func Unrepeatable() *Lock {
	earlier, _ := os.ReadFile("runs")
	_ = os.WriteFile("runs", append(earlier, 0), 0o666)
	var word atomic.Int32
	return Each(func() {
		for range len(earlier) % 3 {
			word.Add(1)
		}
	})
}
