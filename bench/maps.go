package main

import (
	"sync"

	"github.com/bytedance/gopkg/collection/skipmap"
	"github.com/google/btree"
	"github.com/puzpuzpuz/xsync/v4"

	"github.com/concgen/concgen/generated/hashmap"
	"github.com/concgen/concgen/generated/orderedmap"
)

// A store is a map under test. Every contender is called through these.
type store[K any] struct {
	load   func(K) (uint64, bool)
	store  func(K, uint64)
	delete func(K)
}

type mapContender[K any] struct {
	name string
	peer bool
	make func() store[K]
}

type typedMap[K any] interface {
	Load(K) (uint64, bool)
	Store(K, uint64)
	Delete(K)
}

func typed[K any, M typedMap[K]](name string, peer bool, construct func() M) mapContender[K] {
	return mapContender[K]{name, peer, func() store[K] {
		m := construct()
		return store[K]{m.Load, m.Store, m.Delete}
	}}
}

func xsyncMap[K comparable]() mapContender[K] {
	return typed[K]("xsync", true, func() *xsync.Map[K, uint64] { return xsync.NewMap[K, uint64]() })
}

func syncMap[K comparable]() mapContender[K] {
	return mapContender[K]{"sync.Map", true, func() store[K] {
		var m sync.Map
		return store[K]{
			load: func(key K) (uint64, bool) {
				boxed, ok := m.Load(key)
				value, _ := boxed.(uint64)
				return value, ok
			},
			store:  func(key K, value uint64) { m.Store(key, value) },
			delete: func(key K) { m.Delete(key) },
		}
	}}
}

func skipMap() mapContender[uint64] {
	return mapContender[uint64]{"skipmap", true, func() store[uint64] {
		m := skipmap.NewUint64()
		return store[uint64]{
			load: func(key uint64) (uint64, bool) {
				boxed, ok := m.Load(key)
				value, _ := boxed.(uint64)
				return value, ok
			},
			store:  func(key, value uint64) { m.Store(key, value) },
			delete: func(key uint64) { m.Delete(key) },
		}
	}}
}

func lockedBTree() mapContender[uint64] {
	type item struct{ key, value uint64 }
	return mapContender[uint64]{"btree under RWMutex", true, func() store[uint64] {
		var mu sync.RWMutex
		tree := btree.NewG(32, func(a, b item) bool { return a.key < b.key })
		return store[uint64]{
			load: func(key uint64) (uint64, bool) {
				mu.RLock()
				found, ok := tree.Get(item{key: key})
				mu.RUnlock()
				return found.value, ok
			},
			store:  func(key, value uint64) { mu.Lock(); tree.ReplaceOrInsert(item{key, value}); mu.Unlock() },
			delete: func(key uint64) { mu.Lock(); tree.Delete(item{key: key}); mu.Unlock() },
		}
	}}
}

func compareWordMaps(s *settings) {
	mapComparison[uint64]{"Maps from uint64 to uint64", wordKey, 1, []mapContender[uint64]{
		xsyncMap[uint64](), syncMap[uint64](),
		typed[uint64]("buckets", false, hashmap.NewWords),
		typed[uint64]("buckets, generic", false, hashmap.NewBuckets[uint64, uint64]),
		typed[uint64]("split-ordered", false, hashmap.NewSplitOrdered[uint64, uint64]),
	}}.run(s)
}

func compareStringMaps(s *settings) {
	mapComparison[string]{"Maps from string to uint64", stringKey, 1, []mapContender[string]{
		xsyncMap[string](), syncMap[string](),
		typed[string]("buckets", false, hashmap.NewCounts),
	}}.run(s)
}

func compareOrderedMaps(s *settings) {
	mapComparison[uint64]{"Ordered maps from uint64 to uint64", wordKey, 8, []mapContender[uint64]{
		skipMap(), lockedBTree(),
		typed[uint64]("b-tree", false, orderedmap.NewWords),
		typed[uint64]("skip-list", false, orderedmap.NewSkipList[uint64, uint64]),
		typed[uint64]("hand-over-hand", false, orderedmap.NewHandOverHand[uint64, uint64]),
	}}.run(s)
}
