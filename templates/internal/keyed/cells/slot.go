// Package cells is the template for holding keys and values where readers can look
// at them with no lock. The spec's types choose among its variants.
package cells

import "sync/atomic"

//template:if slotted
//template:if !inline-values

// A Slot points to a key and a value that never change, so that a reader gets both
// in one step.
type Slot[K comparable, V any] struct{ entry atomic.Pointer[pair[K, V]] }

type pair[K comparable, V any] struct {
	key   K
	value V
}

// Read returns the value if the slot has that key. The slot may be empty.
func (s *Slot[K, V]) Read(key K) (value V, ok bool) {
	if p := s.entry.Load(); p != nil && p.key == key {
		return p.value, true
	}
	return value, false
}

func (s *Slot[K, V]) Key() K { return s.entry.Load().key }

func (s *Slot[K, V]) Value() V { return s.entry.Load().value }

func (s *Slot[K, V]) Fill(key K, value V) { s.entry.Store(&pair[K, V]{key, value}) }

// Update replaces the key too, as a built-in map does: 0 and -0 are equal, but not the same.
func (s *Slot[K, V]) Update(key K, value V) { s.Fill(key, value) }

func (s *Slot[K, V]) CopyFrom(other *Slot[K, V]) { s.entry.Store(other.entry.Load()) }

func (s *Slot[K, V]) Forget() { s.entry.Store(nil) }

//template:end
//template:if inline-values

// A Slot has its value in place, so that an update allocates nothing.
//
//template:as Slot
type Inline[K comparable, V any] struct {
	valueCell ValueCell[V]
	keyCell   KeyCell[K]
}

// Read returns the value if the slot has that key. If the slot is emptied meanwhile,
// the value may be another key's.
func (s *Inline[K, V]) Read(key K) (value V, ok bool) {
	if s.keyCell.Holds(key) {
		return s.valueCell.Load(), true
	}
	return value, false
}

func (s *Inline[K, V]) Key() K { return s.keyCell.Load() }

func (s *Inline[K, V]) Value() V { return s.valueCell.Load() }

func (s *Inline[K, V]) Fill(key K, value V) {
	s.keyCell.Store(key)
	s.valueCell.Store(value)
}

func (s *Inline[K, V]) Update(_ K, value V) { s.valueCell.Store(value) }

func (s *Inline[K, V]) CopyFrom(other *Inline[K, V]) {
	s.keyCell.CopyKey(&other.keyCell)
	s.valueCell.Store(other.valueCell.Load())
}

// Forget lets go of whatever the collector could free.
func (s *Inline[K, V]) Forget() {
	//template:if !key-integer
	s.keyCell.Drop()
	//template:end
	//template:if value-pointer
	var none V
	s.valueCell.Store(none)
	//template:end
}

//template:end
//template:end
