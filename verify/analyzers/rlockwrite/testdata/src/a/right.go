package a

import (
	"sync"
	"sync/atomic"
)

type Index struct {
	mu      sync.RWMutex
	words   map[string]int
	lookups atomic.Int64
	slots   []int

	statsMu sync.Mutex
	misses  int

	once   sync.Once
	sorted []string
}

func (x *Index) Copy(into map[string]int) *Index {
	x.mu.RLock()
	defer x.mu.RUnlock()
	clone := &Index{words: map[string]int{}}
	for word, n := range x.words {
		clone.words[word] = n
		into[word] = n
	}
	return clone
}

func (x *Index) Lookup(word string) int {
	x.mu.RLock()
	defer x.mu.RUnlock()
	x.lookups.Add(1)
	x.statsMu.Lock()
	x.misses++
	x.statsMu.Unlock()
	x.once.Do(func() { x.sorted = []string{word} })
	return x.words[word]
}

func (x *Index) Intern(word string) {
	x.mu.RLock()
	_, ok := x.words[word]
	x.mu.RUnlock()
	if !ok {
		x.mu.Lock()
		x.words[word] = 1
		x.mu.Unlock()
	}
}

// SetOwn is for a slot that only the caller uses. The lock keeps the slice from being replaced.
func (x *Index) SetOwn(slot, v int) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	x.slots[slot] = v
}

func (x *Index) find(word string, add bool) int {
	if add {
		x.words[word]++
	}
	return x.words[word]
}

func (x *Index) Find(word string) int { x.mu.RLock(); defer x.mu.RUnlock(); return x.find(word, false) }
func (x *Index) Add(word string) int  { x.mu.Lock(); defer x.mu.Unlock(); return x.find(word, true) }

// Batcher has one goroutine. Its lock is only for the map, which others look at.
type Batcher struct {
	mu      sync.RWMutex
	batches map[string]*batch
}

type batch struct{ size int }

func (b *batch) Add() { b.size++ }

func (b *Batcher) Flush() {
	b.mu.RLock()
	defer b.mu.RUnlock()
	for _, one := range b.batches {
		one.size = 0
	}
}
