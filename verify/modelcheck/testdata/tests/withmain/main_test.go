// Package withmain starts goroutines, timers and contexts before any test.
package withmain

import (
	"context"
	"os"
	"testing"
	"time"
)

var (
	requests    = make(chan chan int)
	ctx, cancel = context.WithCancel(context.Background())
	ticks       = time.Tick(time.Second)
	first       int
)

func TestMain(m *testing.M) {
	ready := make(chan int)
	go func() { ready <- 7 }()
	first = <-ready
	go func() {
		for n := first; ; n++ {
			<-requests <- n
		}
	}()
	os.Exit(m.Run())
}

// want pass: ^exhaustive
func TestServerStartsAfresh(t *testing.T) {
	answer := make(chan int)
	requests <- answer
	<-ticks
	if n := <-answer; n != 7 || ctx.Err() != nil {
		t.Error(n, ctx.Err())
	}
	cancel()
	<-ctx.Done()
}
