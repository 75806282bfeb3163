// Package speed is for a benchmark.
package speed

import (
	"sync"
	"testing"
)

func TestFourGoroutines(t *testing.T) {
	var mu sync.Mutex
	var wg sync.WaitGroup
	total := 0
	for range 4 {
		wg.Go(func() {
			for range 2 {
				mu.Lock()
				total++
				mu.Unlock()
			}
		})
	}
	wg.Wait()
	if total != 8 {
		t.Error(total)
	}
}
