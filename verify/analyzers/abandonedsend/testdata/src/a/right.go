package a

import (
	"context"
	"errors"
)

func Buffered(ctx context.Context, work func() error) error {
	result := make(chan error, 1)
	go func() { result <- work() }()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func SenderGivesUpToo(ctx context.Context, work func() error) error {
	result := make(chan error)
	go func() {
		select {
		case result <- work():
		case <-ctx.Done():
		}
	}()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func Drained(ctx context.Context, work func() error) error {
	result := make(chan error)
	go func() { result <- work() }()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		<-result
		return ctx.Err()
	}
}

func DrainedLater(ctx context.Context, work func() error) error {
	result := make(chan error)
	go func() { result <- work() }()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		go func() { <-result }()
		return ctx.Err()
	}
}

func ValueOrError(work func() (int, error)) (int, error) {
	values, errs := make(chan int), make(chan error)
	go func() {
		n, err := work()
		if err != nil {
			errs <- err
			return
		}
		values <- n
	}()
	select {
	case n := <-values:
		return n, nil
	case err := <-errs:
		return 0, err
	}
}

func AllErrors(jobs []func() error) (all error) {
	errs := make(chan error)
	for _, job := range jobs {
		go func() { errs <- job() }()
	}
	for range jobs {
		all = errors.Join(all, <-errs)
	}
	return all
}

func UntilClosed(items []int) (sum int) {
	values := make(chan int)
	go func() {
		defer close(values)
		for _, item := range items {
			values <- item
		}
	}()
	for v := range values {
		sum += v
	}
	return sum
}

func KeptElsewhere(ctx context.Context, keep func(chan int)) {
	values := make(chan int)
	keep(values)
	go func() { values <- 1 }()
	select {
	case <-values:
	case <-ctx.Done():
	}
}

func OneDirection(isUp bool, up, down func() error) error {
	errs := make(chan error)
	run := func(direction func() error) { errs <- direction() }
	if isUp {
		go run(up)
	} else {
		go run(down)
	}
	return <-errs
}
