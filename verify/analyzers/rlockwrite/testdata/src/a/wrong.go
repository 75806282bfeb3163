package a

import (
	"container/list"
	"math/rand"
	"slices"
	"sync"
)

type entry struct{ uses int }

type Cache struct {
	mu      sync.RWMutex
	hits    int
	entries map[string]*entry
	order   *list.List
}

func (c *Cache) Count() {
	c.mu.RLock()
	defer c.mu.RUnlock()
	c.hits++ // want `Cache.hits is written while c.mu is only read-locked \(wrong.go:\d+\)`
}

func (c *Cache) Insert(k string) {
	c.mu.RLock()
	c.entries[k] = new(entry) // want `Cache.entries is written while`
	c.mu.RUnlock()
}

func (c *Cache) Expire(k string) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	delete(c.entries, k) // want `Cache.entries is written while`
}

func (c *Cache) Use(k string) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if e, ok := c.entries[k]; ok {
		e.uses++ // want `entry.uses is written while`
	}
}

func (c *Cache) Touch(e *list.Element) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	c.promote(e)
}

func (c *Cache) promote(e *list.Element) {
	c.order.MoveToFront(e) // want `Cache.order is written while`
}

var (
	namesMu sync.RWMutex
	names   = map[int]string{}
)

func Name(id int) string {
	namesMu.RLock()
	defer namesMu.RUnlock()
	if _, ok := names[id]; !ok {
		names[id] = "unknown" // want `names is written while namesMu is only read-locked`
	}
	return names[id]
}

// A second fault is no excuse for the first.
func (c *Cache) Forget() { c.hits = 0 }

type Balancer struct {
	mu     sync.RWMutex
	hosts  []string
	random *rand.Rand
}

func (b *Balancer) Any() string {
	b.mu.RLock()
	defer b.mu.RUnlock()
	return b.hosts[b.random.Intn(len(b.hosts))] // want `Balancer.random is written while`
}

func (b *Balancer) Least() string {
	b.mu.RLock()
	defer b.mu.RUnlock()
	slices.Sort(b.hosts) // want `an element of Balancer.hosts is written while`
	return b.hosts[0]
}
