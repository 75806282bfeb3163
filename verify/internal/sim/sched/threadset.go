package sched

import "math/bits"

// A ThreadSet holds thread numbers, as bits.
type ThreadSet []uint64

func (s ThreadSet) Has(id int) bool { return id>>6 < len(s) && s[id>>6]&(1<<(id&63)) != 0 }

func (s *ThreadSet) Add(id int) {
	for id>>6 >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[id>>6] |= 1 << (id & 63)
}

func (s ThreadSet) Remove(id int) {
	if id>>6 < len(s) {
		s[id>>6] &^= 1 << (id & 63)
	}
}

// Assign makes s a copy of other.
func (s *ThreadSet) Assign(other ThreadSet) {
	if len(*s) == 1 && len(other) == 1 {
		(*s)[0] = other[0]
	} else {
		*s = append((*s)[:0], other...)
	}
}

// First returns the lowest thread, or -1.
func (s ThreadSet) First() int {
	for i, word := range s {
		if word != 0 {
			return i<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// Next returns the first thread above id, or -1.
func (s ThreadSet) Next(id int) int {
	for id++; id>>6 < len(s); id = id&^63 + 64 {
		if rest := s[id>>6] >> (id & 63); rest != 0 {
			return id + bits.TrailingZeros64(rest)
		}
	}
	return -1
}

// After returns the first thread above id, or failing that the first of all.
func (s ThreadSet) After(id int) int {
	if later := s.Next(id); later >= 0 {
		return later
	}
	return s.First()
}

// Count returns the number of threads.
func (s ThreadSet) Count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// Low returns the threads below 64.
func (s ThreadSet) Low() uint64 {
	if len(s) == 0 {
		return 0
	}
	return s[0]
}
