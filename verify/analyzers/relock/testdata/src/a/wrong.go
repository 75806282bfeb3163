package a

import (
	"iter"
	"sync"

	"lib"
)

type Cache[K comparable] struct {
	mu      sync.Mutex
	entries map[K]int
	parent  *Cache[K]
}

func (c *Cache[K]) Put(k K) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[k]++
}

func (c *Cache[K]) fill(k K) { c.Put(k) }

func (c *Cache[K]) Direct() {
	c.mu.Lock()
	c.mu.Lock() // want `c.mu is held \(wrong.go:25\) and then locked again, so`
}

func (c *Cache[K]) ThroughCalls(k K) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.fill(k) // want `locked again by Cache.fill → Cache.Put \(wrong.go:17\)`
}

func (c *Cache[K]) DeferredLock() {
	c.mu.Lock()
	defer c.mu.Lock() // want `locked again`
}

func (c *Cache[K]) DeferredInLoop(keys []K) {
	for range keys {
		c.mu.Lock() // want `locked again`
		defer c.mu.Unlock()
	}
}

func (c *Cache[K]) InClosure(k K) {
	put := func() { c.Put(k) }
	c.mu.Lock()
	put() // want `locked again by a function literal → Cache.Put`
	c.mu.Unlock()
}

func (c *Cache[K]) ByMethodValue(k K) {
	put := c.Put
	c.mu.Lock()
	put(k) // want `locked again by Cache.Put`
	c.mu.Unlock()
}

func (c *Cache[K]) InRangeOverFunc(keys iter.Seq[K]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for k := range keys { // want `locked again by Cache.Put`
		c.Put(k)
	}
}

func (c *Cache[K]) Recursive(depth int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if depth > 0 {
		c.Recursive(depth - 1) // want `locked again by Cache.Recursive`
	}
}

func (c *Cache[K]) AfterTry(k K) {
	if c.mu.TryLock() {
		c.Put(k) // want `locked again`
		c.mu.Unlock()
	}
}

func (c *Cache[K]) WrongFlag() {
	c.mu.Lock()
	c.size(true) // want `locked again by Cache.size`
	c.mu.Unlock()
}

func RecursiveRead(t *lib.Table) int {
	t.RLock()
	defer t.RUnlock()
	return t.Rows() // want `t is read-locked .* again by Table.Rows .* if a writer arrives`
}

func Upgrade(t *lib.Table) {
	t.RLock()
	t.Lock() // want `t is held`
}

var global sync.Mutex

func Passed() {
	global.Lock()
	lib.With(&global) // want `global is held .* by With`
	global.Unlock()
}
