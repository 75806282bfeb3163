// Package old is in a module from before loop variables and timers changed.
package old

import (
	"testing"
	"time"
)

// want data race
func TestLoopVariableIsShared(t *testing.T) {
	done := make(chan int, 2)
	for i := 0; i < 2; i++ {
		go func() { done <- i }()
	}
	<-done
	<-done
}

// want failed test: stale
func TestResetLeavesStaleTick(t *testing.T) {
	timer := time.NewTimer(time.Millisecond)
	time.Sleep(20 * time.Millisecond)
	timer.Reset(time.Hour)
	select {
	case <-timer.C:
		t.Error("stale")
	default:
	}
}
