package a

import (
	"context"
	"time"
)

func Cancelled(ctx context.Context, work func() error) error {
	result := make(chan error)
	go func() { result <- work() }() // want `this send blocks for ever if the receiver gives up \(wrong.go:\d+\), since the channel \(wrong.go:\d+\) has no buffer`
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func ReturnsEarly(work, other func() error) error {
	result := make(chan error)
	go func() { result <- work() }() // want `this send blocks for ever`
	if err := other(); err != nil {
		return err
	}
	return <-result
}

func start(work func() int) <-chan int {
	result := make(chan int)
	go func() { result <- work() }() // want `this send blocks for ever`
	return result
}

func ThroughResult(work func() int) int {
	select {
	case n := <-start(work):
		return n
	case <-time.After(time.Second):
		return 0
	}
}

func report(done chan<- bool) {
	done <- true // want `this send blocks for ever`
}

func ThroughParameter() {
	done := make(chan bool)
	go report(done)
	select {
	case <-done:
	case <-time.After(time.Second):
	}
}

func Fastest(replicas []func() int) int {
	answers := make(chan int)
	for _, replica := range replicas {
		go func() { answers <- replica() }() // want `this send blocks for ever`
	}
	return <-answers
}

func FirstError(jobs []func() error) error {
	errs := make(chan error)
	for _, job := range jobs {
		go func() { errs <- job() }() // want `this send blocks for ever`
	}
	for range jobs {
		if err := <-errs; err != nil {
			return err
		}
	}
	return nil
}

func EitherDirection(up, down func() error) error {
	errs := make(chan error)
	run := func(direction func() error) {
		errs <- direction() // want `this send blocks for ever`
	}
	go run(up)
	go run(down)
	return <-errs
}

func UpToZero(items []int) (sum int) {
	values := make(chan int)
	go func() {
		defer close(values)
		for _, item := range items {
			values <- item // want `this send blocks for ever`
		}
	}()
	for v := range values {
		if v == 0 {
			break
		}
		sum += v
	}
	return sum
}
