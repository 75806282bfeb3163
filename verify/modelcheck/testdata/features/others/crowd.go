package others

import (
	"os"
	"sync"
)

// A Crowd is a set that starts a goroutine for each shard.
type Crowd struct {
	mu     sync.Mutex
	shards [32]map[int]bool
}

func (c *Crowd) Add(key int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	var wg sync.WaitGroup
	for i := range c.shards {
		wg.Go(func() {
			if c.shards[i] == nil {
				c.shards[i] = map[int]bool{}
			}
		})
	}
	wg.Wait()
	was := c.shards[key][key]
	c.shards[key][key] = true
	return !was
}

// Stream holds the lock until its caller has received.
func (c *Crowd) Stream() <-chan int {
	stream := make(chan int)
	go func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		stream <- len(c.shards)
	}()
	return stream
}

func (c *Crowd) Save(filename string) error { return os.WriteFile(filename, nil, 0o666) }
