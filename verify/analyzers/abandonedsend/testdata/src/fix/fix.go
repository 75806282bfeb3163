package fix

import "context"

func One(ctx context.Context, work func() error) error {
	result := make(chan error)
	go func() { result <- work() }() // want `this send blocks for ever`
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// A buffer of one would not be enough, so this has no fix.
func Many(replicas []func() int) int {
	answers := make(chan int)
	for _, replica := range replicas {
		go func() { answers <- replica() }() // want `this send blocks for ever`
	}
	return <-answers
}
