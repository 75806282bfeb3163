package cells

import "sync/atomic"

// Integer is the types that fit a word without losing anything.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

//template:if speculates
//template:if !key-integer

// A KeyCell may be read while it is being reused. So it points to a copy of the key
// that never changes.
type KeyCell[K comparable] struct{ box atomic.Pointer[K] }

func (c *KeyCell[K]) Load() (key K) {
	if held := c.box.Load(); held != nil {
		key = *held
	}
	return key
}

func (c *KeyCell[K]) Store(key K) { c.box.Store(&key) }

func (c *KeyCell[K]) Drop() { c.box.Store(nil) }

//template:end
//template:if key-integer

// A KeyCell may be read while it is being reused.
//
//template:as KeyCell
type IntegerKey[K Integer] struct{ word atomic.Uint64 }

func (c *IntegerKey[K]) Load() K { return K(c.word.Load()) }

func (c *IntegerKey[K]) Store(key K) { c.word.Store(uint64(key)) }

//template:end
//template:end
