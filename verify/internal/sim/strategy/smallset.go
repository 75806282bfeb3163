package strategy

import "math/bits"

// A smallSet holds thread numbers below 64, which are all that a search branches on.
type smallSet uint64

const smallSetSize = 64

func (s smallSet) Has(id int) bool { return s&(1<<id) != 0 }
func (s *smallSet) Add(id int)     { *s |= 1 << id }
func (s *smallSet) Remove(id int)  { *s &^= 1 << id }
func (s smallSet) First() int      { return bits.TrailingZeros64(uint64(s)) }
func (s smallSet) Single() bool    { return s&(s-1) == 0 }
