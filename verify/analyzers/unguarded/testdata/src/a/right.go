package a

import (
	"sort"
	"sync"
	"sync/atomic"
	"time"
)

type Cache struct {
	mu    sync.Mutex
	limit int
	items map[string]int
	keys  []string
}

type Option func(*Cache)

func WithKeys(keys []string) Option { return func(c *Cache) { c.keys = keys } }

func NewCache(limit int, options ...Option) *Cache {
	c := &Cache{limit: limit}
	c.reset()
	c.items["first"] = 1
	for _, option := range options {
		option(c)
	}
	return c
}

func (c *Cache) reset() { c.items, c.keys = map[string]int{}, nil }

func (c *Cache) Clear() { c.mu.Lock(); defer c.mu.Unlock(); c.reset() }

func (c *Cache) Put(k string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.items) < c.limit {
		c.insert(k)
	}
}

func (c *Cache) insert(k string) {
	c.items[k]++
	c.keys = append(c.keys, k)
	sort.Slice(c.keys, func(i, j int) bool { return c.keys[i] < c.keys[j] })
}

// Limit reads a field that never changes.
func (c *Cache) Limit() int { return c.limit }

func (c *Cache) Get(k string) (v int) {
	c.under(func() { v = c.items[k] })
	return v
}

func (c *Cache) under(f func()) { c.mu.Lock(); defer c.mu.Unlock(); f() }

func (c *Cache) LenLocked() int { return len(c.items) }

// First may be called only while the lock is held.
func (c *Cache) First() string { return c.keys[0] }

func (c *Cache) Clone() *Cache {
	c.mu.Lock()
	keys := c.keys
	c.mu.Unlock()
	clone := NewCache(c.limit)
	clone.keys = keys
	return clone
}

func (c *Cache) Drain(visit func(string)) {
	c.mu.Lock()
	items := c.items
	c.items = map[string]int{}
	c.mu.Unlock()
	for k := range items {
		visit(k)
	}
}

func (c *Cache) Count(isHeld bool) int {
	if !isHeld {
		c.mu.Lock()
		defer c.mu.Unlock()
	}
	return len(c.keys)
}

// Result is read only once it is complete.
type Result struct {
	mu   sync.Mutex
	err  error
	done chan struct{}
}

func (r *Result) Fail(err error) { r.mu.Lock(); defer r.mu.Unlock(); r.err = err; close(r.done) }
func (r *Result) Peek() error    { r.mu.Lock(); defer r.mu.Unlock(); return r.err }
func (r *Result) Wait() error    { <-r.done; return r.err }

// Owned has one writer, which needs no lock to read.
type Owned struct {
	mu    sync.Mutex
	state int
}

func NewOwned() *Owned {
	o := new(Owned)
	go o.run()
	return o
}

func (o *Owned) run() {
	for o.state < 10 {
		o.advance()
	}
}

func (o *Owned) advance()   { o.mu.Lock(); defer o.mu.Unlock(); o.state++ }
func (o *Owned) State() int { o.mu.Lock(); defer o.mu.Unlock(); return o.state }

// Twice is written under two locks, so either is enough to read it.
type Twice struct {
	outer, inner sync.Mutex
	n            int
}

func (t *Twice) Add() {
	t.outer.Lock()
	defer t.outer.Unlock()
	t.inner.Lock()
	defer t.inner.Unlock()
	t.n++
}

func (t *Twice) A() int { t.inner.Lock(); defer t.inner.Unlock(); return t.n }
func (t *Twice) B() int { t.inner.Lock(); defer t.inner.Unlock(); return t.n }
func (t *Twice) C() int { t.outer.Lock(); defer t.outer.Unlock(); return t.n }

// Lazy is set once, by a call that every reader makes first.
type Lazy struct {
	mu    sync.Mutex
	table []int
}

func (l *Lazy) load() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.table == nil {
		l.table = make([]int, 8)
	}
}

func (l *Lazy) IsLoaded() bool { l.mu.Lock(); defer l.mu.Unlock(); return l.table != nil }
func (l *Lazy) At(i int) int   { l.load(); return l.table[i] }

// Fanned is locked for goroutines that its holder waits for.
type Fanned struct {
	mu    sync.Mutex
	total int
}

func (f *Fanned) Add()       { f.mu.Lock(); defer f.mu.Unlock(); f.total++ }
func (f *Fanned) Total() int { f.mu.Lock(); defer f.mu.Unlock(); return f.total }

func (f *Fanned) Report(to func(int)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var wg sync.WaitGroup
	wg.Add(1)
	go func() { defer wg.Done(); to(f.total) }()
	wg.Wait()
}

// Mostly is used without its lock too often for that to be its guard.
type Mostly struct {
	mu   sync.Mutex
	name string
}

func (m *Mostly) SetName(name string) { m.name = name }
func (m *Mostly) Name() string        { return m.name }
func (m *Mostly) Rename()             { m.mu.Lock(); defer m.mu.Unlock(); m.name += "'" }

var (
	codecsMu sync.Mutex
	codecs   map[string]int
)

func init() { codecs = map[string]int{"raw": 0} }

func AddCodec(k string)  { codecsMu.Lock(); defer codecsMu.Unlock(); codecs[k] = len(codecs) }
func Codec(k string) int { codecsMu.Lock(); defer codecsMu.Unlock(); return codecs[k] }

// Stream gets its store once, before anything uses it.
type Stream struct {
	mu    sync.Mutex
	store *Cache
	next  *Stream
	depth int
}

func (s *Stream) setupStore()    { s.mu.Lock(); defer s.mu.Unlock(); s.store = NewCache(1) }
func (s *Stream) Open()          { s.setupStore() }
func (s *Stream) HasStore() bool { s.mu.Lock(); defer s.mu.Unlock(); return s.store != nil }
func (s *Stream) limit() int     { return s.store.Limit() }
func (s *Stream) Limit() int     { return s.limit() }
func (s *Stream) Deepen()        { s.mu.Lock(); defer s.mu.Unlock(); s.depth++ }
func (s *Stream) Depth() int     { s.mu.Lock(); defer s.mu.Unlock(); return s.depth }

func (s *Stream) Extend() {
	s.next = new(Stream)
	s.next.depth = 1
}

// Flusher's goroutine uses what was made for it, and Close stops it before it tidies up.
type Flusher struct {
	mu      sync.Mutex
	ticker  *time.Ticker
	pending []int
}

func (f *Flusher) Add(v int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.pending = append(f.pending, v)
	f.ticker = time.NewTicker(time.Second)
	go func() { <-f.ticker.C }()
}

func (f *Flusher) halt()    { f.mu.Lock(); defer f.mu.Unlock(); f.ticker.Stop() }
func (f *Flusher) Len() int { f.mu.Lock(); defer f.mu.Unlock(); return len(f.pending) }

func (f *Flusher) Close() {
	f.halt()
	f.pending = nil
}

// Resolved announces its value with an atomic flag.
type Resolved struct {
	mu     sync.Mutex
	isDone atomic.Bool
	value  int
}

func (r *Resolved) Resolve(v int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.isDone.Load() {
		r.value = v
		r.isDone.Store(true)
	}
}

func (r *Resolved) Peek() int { r.mu.Lock(); defer r.mu.Unlock(); return r.value }
func (r *Resolved) get() int  { return r.value }
func (r *Resolved) Must() int { return r.get() }

// Served is changed for a caller that waits.
type Served struct {
	mu       sync.Mutex
	isPaused bool
	epoch    int
	requests chan chan bool
}

func (s *Served) Pause() {
	s.mu.Lock()
	s.isPaused = true
	s.epoch++
	s.mu.Unlock()
	done := make(chan bool)
	go s.resume(done)
	<-done
}

func (s *Served) resume(done chan bool) { s.isPaused = false; close(done) }

func (s *Served) State() (bool, int) { s.mu.Lock(); defer s.mu.Unlock(); return s.isPaused, s.epoch }

func (s *Served) EpochOfOwnPause() int {
	// No need to lock, since only this goroutine pauses.
	return s.epoch
}

// The map's length has changed by the second test, which the check must not take for impossible.
func (c *Cache) Remove(k string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.items) == 0 {
		return
	}
	delete(c.items, k)
	if len(c.items) == 0 {
		c.keys = nil
	}
}

// Module is filled in by a method, since something else allocates it.
type Module struct {
	mu     *sync.Mutex
	uses   int
	byName map[string]int
	steps  []step
}

func (m *Module) Boot()            { m.mu, m.uses = new(sync.Mutex), 1 }
func (m *Module) Run()             { m.byName = map[string]int{} }
func (m *Module) Get(k string) int { m.mu.Lock(); defer m.mu.Unlock(); m.uses++; return m.byName[k] }
func (m *Module) Put(k string)     { m.mu.Lock(); defer m.mu.Unlock(); m.uses++; m.byName[k]++ }
func (m *Module) Uses() int        { m.mu.Lock(); defer m.mu.Unlock(); return m.uses }

type step interface{ Apply(*Module) }

type countingStep struct{}

func (countingStep) Apply(m *Module) { m.uses++ }

func (m *Module) ApplyAll() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, s := range m.steps {
		s.Apply(m)
	}
}

// cacheView is a Cache under another name, with the same lock.
type cacheView Cache

func (v *cacheView) Add(k string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	(*Cache)(v).insert(k)
}
