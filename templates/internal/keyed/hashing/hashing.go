// Package hashing is the template for hashing keys. Each structure has a seed of its own,
// so keys that collide in one do not in the next.
package hashing

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"

	"github.com/concgen/concgen/templates/internal/keyed/cells"
)

const goldenRatio = 0x9E3779B97F4A7C15

const rootOfTwo = 0x6A09E667F3BCC909

// fold mixes two words by a wide product, as wyhash does. That takes no call into the runtime.
func fold(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

func hashInteger(key, seed uint64) uint64 {
	return fold(fold(key^seed, goldenRatio), rootOfTwo)
}

//template:if !key-integer
//template:if !key-string
//template:if !key-parts

type Hasher[K comparable] struct {
	seed maphash.Seed
	//template:if key-parameter
	integerSeed uint64
	//template:end
	mask uint64
}

func NewHasher[K comparable](mask uint64) Hasher[K] {
	h := Hasher[K]{seed: maphash.MakeSeed(), mask: mask}
	//template:if key-parameter
	h.integerSeed = maphash.Comparable(h.seed, 0)
	//template:end
	return h
}

func (h *Hasher[K]) Hash(key K) uint64 {
	//template:if key-parameter
	if word, isWord := AsWord[K](key); isWord {
		return h.HashWord(word)
	}
	//template:end
	return maphash.Comparable(h.seed, key) & h.mask
}

//template:if key-parameter

// AsWord spares the commonest keys a call into the runtime. A type switch would be slower,
// since it jumps through a table.
func AsWord[K comparable](key K) (word uint64, isWord bool) {
	if integer, ok := interface{}(key).(int); ok {
		return uint64(integer), true
	}
	if integer, ok := interface{}(key).(int64); ok {
		return uint64(integer), true
	}
	word, isWord = interface{}(key).(uint64)
	return word, isWord
}

func (h *Hasher[K]) HashWord(word uint64) uint64 { return hashInteger(word, h.integerSeed) & h.mask }

//template:end
//template:end
//template:end
//template:end
//template:if key-integer

//template:as Hasher
type ForIntegers[K cells.Integer] struct{ seed, mask uint64 }

//template:as NewHasher
func SeedIntegers[K cells.Integer](mask uint64) ForIntegers[K] {
	return ForIntegers[K]{rand.Uint64(), mask}
}

func (h *ForIntegers[K]) Hash(key K) uint64 { return hashInteger(uint64(key), h.seed) & h.mask }

//template:end
//template:if key-string

//template:as Hasher
type ForStrings[K ~string] struct {
	secrets stringSecrets
	mask    uint64
}

//template:as NewHasher
func SeedStrings[K ~string](mask uint64) ForStrings[K] {
	return ForStrings[K]{newStringSecrets(), mask}
}

func (h *ForStrings[K]) Hash(key K) uint64 { return h.secrets.hashString(string(key)) & h.mask }

//template:end
