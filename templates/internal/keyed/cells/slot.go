// Package cells is the template for holding keys and values where readers can look
// at them with no lock. The spec's types choose among its variants.
package cells

import "sync/atomic"

//template:if slotted
//template:if word-values

// A Draft is a key and a value on their way into a slot.
//
//template:as Draft
type Loose[K comparable, V any] struct {
	value V
	key   K
}

//template:as MakeDraft
func Gather[K comparable, V any](key K, value V) Loose[K, V] { return Loose[K, V]{value, key} }

//template:end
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

// A Draft is a key and a value, made ready before any lock is taken.
type Draft[K comparable, V any] struct{ entry *pair[K, V] }

func MakeDraft[K comparable, V any](key K, value V) Draft[K, V] {
	return Draft[K, V]{&pair[K, V]{value: value, key: key}}
}

func (s *Slot[K, V]) Fill(draft Draft[K, V]) { s.entry.Store(draft.entry) }

// Update replaces the key too, as a built-in map does: 0 and -0 are equal, but not the same.
func (s *Slot[K, V]) Update(draft Draft[K, V]) { s.Fill(draft) }

//template:end
//template:if word-values

//template:inline
//template:as pairValue
func (p *pair[K, V]) LoadWord() V { return p.cell.Load() }

//template:as Fill
func (s *Slot[K, V]) StartWord(draft Loose[K, V]) {
	p := &pair[K, V]{key: draft.key}
	p.cell.Store(draft.value)
	s.entry.Store(p)
}

// Update allocates nothing.
//
//template:as Update
func (s *Slot[K, V]) StoreWord(draft Loose[K, V]) { s.entry.Load().cell.Store(draft.value) }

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

// Look may mix two entries, if the slot is reused meanwhile.
func (s *InPlace[K, V]) Look() Copied[K, V] {
	return Copied[K, V]{key: s.keyCell.Load(), value: s.valueCell.Load()}
}

func (s Copied[K, V]) Key() K { return s.key }

func (s Copied[K, V]) Value() V { return s.value }

func (s *InPlace[K, V]) Fill(draft Loose[K, V]) {
	s.keyCell.Store(draft.key)
	s.valueCell.Store(draft.value)
}

func (s *InPlace[K, V]) Update(draft Loose[K, V]) { s.valueCell.Store(draft.value) }

func (s *InPlace[K, V]) Adopt(seen Copied[K, V]) { s.Fill(Loose[K, V](seen)) }

//template:if value-pointer

func (s *InPlace[K, V]) Forget() {
	var none V
	s.valueCell.Store(none)
}

//template:end
//template:end
//template:end
