// Package hashing is the template for hashing keys. Each structure has a seed of its own,
// so keys that collide in one do not in the next.
package hashing

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
)

const rootOfTwo = 0x6A09E667F3BCC909

// fold mixes two words by a wide product, as wyhash does. That takes no call into the runtime.
func fold(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

//template:if !key-integer
//template:if !key-string

type Hasher[K comparable] struct {
	seed maphash.Seed
	mask uint64
}

func NewHasher[K comparable](mask uint64) Hasher[K] { return Hasher[K]{maphash.MakeSeed(), mask} }

func (h *Hasher[K]) Hash(key K) uint64 { return maphash.Comparable(h.seed, key) & h.mask }

//template:end
//template:end
//template:if key-integer

//template:as Hasher
type ForIntegers[K cells.Integer] struct{ seed, mask uint64 }

//template:as NewHasher
func SeedIntegers[K cells.Integer](mask uint64) ForIntegers[K] {
	return ForIntegers[K]{rand.Uint64(), mask}
}

func (h *ForIntegers[K]) Hash(key K) uint64 {
	const goldenRatio = 0x9E3779B97F4A7C15
	return fold(fold(uint64(key)^h.seed, goldenRatio), rootOfTwo) & h.mask
}

//template:end
//template:if key-string

//template:as Hasher
type ForStrings[K ~string] struct {
	seed    maphash.Seed
	secrets [4]uint64
	mask    uint64
}

//template:as NewHasher
func SeedStrings[K ~string](mask uint64) ForStrings[K] {
	h := ForStrings[K]{seed: maphash.MakeSeed(), mask: mask}
	for i := range h.secrets {
		h.secrets[i] = maphash.Comparable(h.seed, i)
	}
	return h
}

// Hash reads a short key from both ends, which may overlap. The runtime is faster for a long one.
func (h *ForStrings[K]) Hash(key K) uint64 {
	var mixed uint64
	switch s, n := string(key), len(key); {
	case n > 32 || n < 4:
		return maphash.String(h.seed, s) & h.mask
	case n > 16:
		mixed = fold(word(s)^h.secrets[0], word(s[8:])^h.secrets[1]) + fold(word(s[n-16:])^h.secrets[2], word(s[n-8:])^h.secrets[3])
	case n >= 8:
		mixed = fold(word(s)^h.secrets[0], word(s[n-8:])^h.secrets[1])
	default:
		mixed = fold(halfWord(s)^h.secrets[0], halfWord(s[n-4:])^h.secrets[1])
	}
	return fold(mixed+uint64(len(key)), rootOfTwo) & h.mask
}

// word compiles to one load.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func halfWord(s string) uint64 {
	_ = s[3]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24
}

//template:end
