// Package hashset is the template for a set on any hash map.
package hashset

import (
	"iter"

	"github.com/concgen/concgen/templates/internal/keyed/hashing"
	"github.com/concgen/concgen/templates/internal/map/buckets"
)

// A set is the keys of a map with empty values. Each operation is one of the map's, and
// takes effect where that does.

// Set is a hash set for any number of goroutines. Its operations on an element are
// linearizable, and it has the progress of the map that it is built on, leaving aside
// Go's allocator, collector and scheduler. Elements are equal as the keys of a built-in
// map are. The zero value is an empty set. It must not be copied after first use.
//
//concgen:type set progress=blocking zero=ready
type Set[K hashing.Hashable] struct{ members buckets.Map[K, struct{}] }

// Make returns an empty set.
func Make[K hashing.Hashable]() *Set[K] { return MakeMasked[K](^uint64(0)) }

// MakeMasked keeps only some bits of each hash, so that tests can force collisions.
func MakeMasked[K hashing.Hashable](mask uint64) *Set[K] {
	s := &Set[K]{}
	buckets.Initialize[K, struct{}](&s.members, mask)
	return s
}

// Add puts v in the set, and reports whether it was absent. It is {progress}.
//
//concgen:op add unfixed=ok,present
func (s *Set[K]) Add(v K) bool {
	_, present := s.members.LoadOrStore(v, struct{}{})
	return !present
}

// Remove takes v out of the set, and reports whether it was present. It is {progress}.
//
//concgen:op remove unfixed=ok,absent
func (s *Set[K]) Remove(v K) bool {
	_, present := s.members.LoadAndDelete(v)
	return present
}

// Contains reports whether v is in the set. It is lock-free.
//
//concgen:op contains progress=lock-free unfixed=present,absent
func (s *Set[K]) Contains(v K) bool {
	_, present := s.members.Load(v)
	return present
}

// Len returns the number of elements. It is wait-free, and not linearizable: it is exact
// only while nothing is being written.
//
//concgen:op len progress=wait-free unfixed=ok
func (s *Set[K]) Len() int { return s.members.Len() }

// All yields the elements in no particular order, from a random start. It is lock-free, and
// not linearizable: each element was present at some instant of the loop. None comes twice,
// and one that is present throughout comes exactly once. The body of the loop may change the set.
//
//concgen:op all progress=lock-free unfixed=ok
func (s *Set[K]) All() iter.Seq[K] {
	return func(yield func(K) bool) {
		s.members.All()(func(v K, _ struct{}) bool { return yield(v) })
	}
}
