// Package hashing is the template for hashing keys.
package hashing

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
)

//template:if !key-integer

// A Hasher has a seed of its own, so keys that collide in one structure do not in
// the next.
type Hasher[K comparable] struct {
	seed maphash.Seed
	mask uint64
}

func NewHasher[K comparable](mask uint64) Hasher[K] { return Hasher[K]{maphash.MakeSeed(), mask} }

func (h *Hasher[K]) Hash(key K) uint64 { return maphash.Comparable(h.seed, key) & h.mask }

//template:end
//template:if key-integer

// A Hasher has a seed of its own, so keys that collide in one structure do not in
// the next.
//
//template:as Hasher
type ForIntegers[K cells.Integer] struct{ seed, mask uint64 }

//template:as NewHasher
func SeedIntegers[K cells.Integer](mask uint64) ForIntegers[K] {
	return ForIntegers[K]{rand.Uint64(), mask}
}

// Hash folds a wide product twice, as wyhash does. That takes no call into the runtime.
func (h *ForIntegers[K]) Hash(key K) uint64 {
	const goldenRatio, rootOfTwo = 0x9E3779B97F4A7C15, 0x6A09E667F3BCC909
	high, low := bits.Mul64(uint64(key)^h.seed, goldenRatio)
	high, low = bits.Mul64(high^low, rootOfTwo)
	return (high ^ low) & h.mask
}

//template:end
