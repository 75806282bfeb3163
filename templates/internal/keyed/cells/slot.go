// Package cells is the template for holding keys and values where readers can look
// at them with no lock. The spec's types choose among its variants.
package cells

import "sync/atomic"

//template:if slotted
//template:if !inline

// A Slot points to a pair whose key never changes, so a reader cannot get another's value.
type Slot[K comparable, V any] struct{ entry atomic.Pointer[pair[K, V]] }

type pair[K comparable, V any] struct {
	//template:if word-values
	cell ValueCell[V]
	//template:end
	//template:if !word-values
	value V
	//template:end
	key K
}

// Read returns the value if the slot has that key. The slot may be empty.
func (s *Slot[K, V]) Read(key K) (value V, ok bool) {
	if p := s.entry.Load(); p != nil && p.key == key {
		return p.pairValue(), true
	}
	return value, false
}

// A Sighting is what a slot held at one instant.
type Sighting[K comparable, V any] struct{ entry *pair[K, V] }

func (s *Slot[K, V]) Look() Sighting[K, V] { return Sighting[K, V]{s.entry.Load()} }

func (s Sighting[K, V]) IsEmpty() bool { return s.entry == nil }

func (s Sighting[K, V]) Key() K { return s.entry.key }

func (s Sighting[K, V]) Value() V { return s.entry.pairValue() }

func (s *Slot[K, V]) Adopt(seen Sighting[K, V]) { s.entry.Store(seen.entry) }

func (s *Slot[K, V]) Forget() { s.entry.Store(nil) }

//template:if !word-values

//template:inline
func (p *pair[K, V]) pairValue() V { return p.value }

func (s *Slot[K, V]) Fill(key K, value V) { s.entry.Store(&pair[K, V]{value: value, key: key}) }

// Update replaces the key too, as a built-in map does: 0 and -0 are equal, but not the same.
func (s *Slot[K, V]) Update(key K, value V) { s.Fill(key, value) }

//template:end
//template:if word-values

//template:inline
//template:as pairValue
func (p *pair[K, V]) LoadWord() V { return p.cell.Load() }

//template:as Fill
func (s *Slot[K, V]) StartWord(key K, value V) {
	p := &pair[K, V]{key: key}
	p.cell.Store(value)
	s.entry.Store(p)
}

// Update allocates nothing.
//
//template:as Update
func (s *Slot[K, V]) StoreWord(_ K, value V) { s.entry.Load().cell.Store(value) }

//template:end
//template:end
//template:if inline

// A Slot has its key and its value in place, so that nothing is allocated for an entry.
//
//template:as Slot
type InPlace[K comparable, V any] struct {
	valueCell ValueCell[V]
	keyCell   KeyCell[K]
}

// Read returns the value if the slot has that key. If the slot is emptied meanwhile,
// the value may be another key's.
func (s *InPlace[K, V]) Read(key K) (value V, ok bool) {
	if s.keyCell.Load() == key {
		return s.valueCell.Load(), true
	}
	return value, false
}

// A Sighting is a copy of a slot's contents.
//
//template:as Sighting
type Copied[K comparable, V any] struct {
	value V
	key   K
}

// Look may mix two entries, as Read may.
func (s *InPlace[K, V]) Look() Copied[K, V] {
	return Copied[K, V]{key: s.keyCell.Load(), value: s.valueCell.Load()}
}

func (s Copied[K, V]) Key() K { return s.key }

func (s Copied[K, V]) Value() V { return s.value }

func (s *InPlace[K, V]) Fill(key K, value V) {
	s.keyCell.Store(key)
	s.valueCell.Store(value)
}

func (s *InPlace[K, V]) Update(_ K, value V) { s.valueCell.Store(value) }

func (s *InPlace[K, V]) Adopt(seen Copied[K, V]) { s.Fill(seen.key, seen.value) }

//template:if value-pointer

func (s *InPlace[K, V]) Forget() {
	var none V
	s.valueCell.Store(none)
}

//template:end
//template:end
//template:end
