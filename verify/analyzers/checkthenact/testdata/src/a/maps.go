package a

import (
	"sync"
	"sync/atomic"
)

type hits struct{ n int64 }

type Counters struct{ byName, aliases sync.Map }

func (c *Counters) Count(name string) {
	v, ok := c.byName.Load(name)
	if !ok {
		v = new(hits)
		c.byName.Store(name, v) // want `this Store depends on an earlier Load of the same key`
	}
	atomic.AddInt64(&v.(*hits).n, 1)
}

func (c *Counters) CountAlias(name string) {
	v, ok := c.aliases.Load(name)
	if !ok {
		v, ok = c.byName.Load(name)
	}
	if !ok {
		v = new(int64)
		c.byName.Store(name, v) // want `this Store depends on an earlier Load of the same key`
	}
	atomic.AddInt64(v.(*int64), 1)
}

func (c *Counters) CountRightly(name string) {
	v, ok := c.byName.Load(name)
	if !ok {
		v, _ = c.byName.LoadOrStore(name, new(hits))
	}
	atomic.AddInt64(&v.(*hits).n, 1)
}
