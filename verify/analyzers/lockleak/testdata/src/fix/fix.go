package fix

import "sync"

type Counter struct {
	mu sync.Mutex
	n  int
}

func (c *Counter) Safe(limit int) bool {
	c.mu.Lock()
	if c.n > limit {
		return false // want `this return`
	}
	c.mu.Unlock()
	return true
}

func (c *Counter) Loop(limit int) {
	for range limit {
		c.mu.Lock()
		if c.n > limit {
			continue // want `this continue`
		}
		c.mu.Unlock()
	}
}

func (c *Counter) ReadsGuarded(limit int) int {
	c.mu.Lock()
	if c.n > limit {
		return c.n // want `this return`
	}
	c.mu.Unlock()
	return 0
}

func (c *Counter) Shadowed(other *Counter) {
	c.mu.Lock()
	if c := other; c != nil {
		return // want `this return`
	}
	c.mu.Unlock()
}
