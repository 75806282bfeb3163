package hashing

import "math/rand/v2"

//template:if key-parts

//template:as Hasher
type ForParts[K comparable] struct {
	seed, mask uint64
	//template:if key-strings
	secrets stringSecrets
	//template:end
}

//template:as NewHasher
func SeedParts[K comparable](mask uint64) ForParts[K] {
	h := ForParts[K]{seed: rand.Uint64(), mask: mask}
	//template:if key-strings
	h.secrets = newStringSecrets()
	//template:end
	return h
}

// Hash mixes in each part of the key, which is quicker than a call into the runtime.
func (h *ForParts[K]) Hash(key K) uint64 {
	hash := h.seed
	//template:if key-words
	words := SpecKeyWords[K](key)
	for i := range words {
		hash = fold(hash^words[i], goldenRatio)
	}
	//template:end
	//template:if key-strings
	texts := SpecKeyStrings[K](key)
	for i := range texts {
		hash = fold(hash^h.secrets.hashString(texts[i]), goldenRatio)
	}
	//template:end
	return fold(hash, rootOfTwo) & h.mask
}

//template:hole
func SpecKeyWords[K comparable](K) [1]uint64 { return [1]uint64{} }

//template:hole
func SpecKeyStrings[K comparable](K) [1]string { return [1]string{} }

//template:end
