// Package directory is the template for keeping something for each key that is in use.
package directory

import (
	"context"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/templates/internal/keyed/hashing"
	"github.com/concgen/concgen/templates/internal/waiting"
)

// A Directory has an entry for each key in use. It is split into shards, each a chained hash table
// under a mutex that also guards its entries.
type Directory[K hashing.Hashable] struct {
	shared atomic.Pointer[shards[K]] // set once
}

//concgen:shrink 1
const shardCount = 32

type shards[K hashing.Hashable] struct {
	hasher hashing.Hasher[K]
	// bound is never joined. It only records where the directory was made.
	bound waiting.Line
	_     [64]byte // a cache line
	all   [shardCount]Shard[K]
}

// A Shard's fields need its mutex.
type Shard[K hashing.Hashable] struct {
	Mu sync.Mutex
	// chains has a length that is a power of two, or is empty.
	chains []*Entry[K]
	count  int
	// spare has no key, and saves the next one an allocation.
	spare *Entry[K]
	bound *waiting.Line
	_     [64]byte // a cache line
}

// An Entry needs its shard's mutex.
type Entry[K hashing.Hashable] struct {
	key      K
	hash     uint64
	next     *Entry[K]
	isListed bool
	Line     waiting.Line

	Users        int                // the goroutines that hold or await the key
	IsHeld       bool               // stays set during a hand-over
	HasContender bool               // set while a waiter has been woken to compete, and has yet to do so
	Cancel       context.CancelFunc // nil if the function runs on its first caller's goroutine
}

// Open is for a constructor. Otherwise the first call does it.
func (d *Directory[K]) Open(isBound bool) *shards[K] {
	fresh := &shards[K]{hasher: hashing.NewHasher[K](^uint64(0))}
	if isBound {
		fresh.bound.Bind()
	}
	for i := range fresh.all {
		fresh.all[i].bound = &fresh.bound
	}
	d.shared.CompareAndSwap(nil, fresh)
	return d.shared.Load()
}

// Locate returns the shard for a key, and its hash.
func (d *Directory[K]) Locate(key K) (*Shard[K], uint64) {
	shared := d.shared.Load()
	if shared == nil {
		shared = d.Open(false)
	}
	hash := shared.hasher.Hash(key)
	index, _ := bits.Mul64(hash, shardCount)
	return &shared.all[index], hash & hashMask
}

// hashMask is 0 for the model checker, so that keys share a chain.
//
//concgen:shrink 0
const hashMask = 1<<32 - 1

func (s *Shard[K]) chainFor(hash uint64) **Entry[K] { return &s.chains[hash&uint64(len(s.chains)-1)] }

// Find returns nil if the key has no entry.
func (s *Shard[K]) Find(key K, hash uint64) *Entry[K] {
	if s.count == 0 {
		return nil
	}
	e := *s.chainFor(hash)
	for e != nil && (e.hash != hash || e.key != key) {
		e = e.next
	}
	return e
}

// Add is for a key that has no entry.
func (s *Shard[K]) Add(key K, hash uint64) *Entry[K] {
	e := s.spare
	s.spare = nil
	if e == nil {
		e = &Entry[K]{}
		e.Line.BindLike(s.bound)
	}
	if s.count == len(s.chains) {
		s.rehash(2 * s.count)
	}
	chain := s.chainFor(hash)
	e.key, e.hash, e.next, e.isListed = key, hash, *chain, true
	*chain = e
	s.count++
	return e
}

// Remove does nothing to an entry that has been removed already.
func (s *Shard[K]) Remove(e *Entry[K]) {
	if !e.isListed {
		return
	}
	link := s.chainFor(e.hash)
	for *link != e {
		link = &(*link).next
	}
	*link = e.next
	var none K
	e.key, e.next, e.isListed = none, nil, false
	s.count--
	if len(s.chains) > fewestChains && s.count < len(s.chains)/4 {
		s.rehash(len(s.chains) / 2)
	}
}

// Discard removes an entry that no goroutine will use again.
func (s *Shard[K]) Discard(e *Entry[K]) {
	s.Remove(e)
	s.spare = e
}

// fewestChains fills a cache line.
//
//concgen:shrink 1
const fewestChains = 8

func (s *Shard[K]) rehash(length int) {
	if length < fewestChains {
		length = fewestChains
	}
	old := s.chains
	s.chains = make([]*Entry[K], length)
	for _, e := range old {
		for e != nil {
			next, chain := e.next, s.chainFor(e.hash)
			e.next, *chain = *chain, e
			e = next
		}
	}
}
