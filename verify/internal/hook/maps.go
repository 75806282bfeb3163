package hook

import "unsafe"

// A map counts as one variable, as it does for Go's race detector.
func mapAddress[M any](m M) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&m)) }

// ReadMap reports a read of a map, and returns it.
func ReadMap[M any](s Site, m M) M {
	if Current == Running {
		Sim.Access(s, mapAddress(m), 1, false)
	}
	return m
}

// WriteMap reports a write to a map, and returns it.
func WriteMap[M any](s Site, m M) M {
	if Current == Running {
		Sim.WriteMap(s, m, false)
	}
	return m
}

// WriteMapLater is to [WriteMap] as [WriteLater] is to [Write].
func WriteMapLater[M any](s Site, m M) M {
	if Current == Running {
		Sim.WriteMap(s, m, true)
	}
	return m
}

// Key returns a key that is about to be stored, and may hold pointers.
func Key[K any](key K) K {
	if Current != Native {
		Sim.Rank(key)
	}
	return key
}

// A MapDeleter is a map about to lose entries. The write is reported when it is
// made, which for a deferred call is long after the map is named.
type MapDeleter[K comparable, V any] struct {
	site Site
	m    map[K]V
}

func DeleteFrom[M ~map[K]V, K comparable, V any](s Site, m M) MapDeleter[K, V] {
	return MapDeleter[K, V]{s, m}
}

func (d MapDeleter[K, V]) Delete(key K) { delete(WriteMap(d.site, d.m), key) }

func (d MapDeleter[K, V]) Clear() { clear(WriteMap(d.site, d.m)) }

// A MapCursor goes through the keys that a map had when a range over it began.
type MapCursor[K comparable, V any] struct {
	site   Site
	m      map[K]V
	keys   []K
	values []V // for the keys that hold a NaN, and so cannot be looked up
	order  []int
	next   int
	key    K
	value  V
}

// Entries starts a range over a map. The zero values are for declaring the loop's variables.
func Entries[M ~map[K]V, K comparable, V any](s Site, m M) (cursor *MapCursor[K, V], key K, value V) {
	c := &MapCursor[K, V]{site: s, m: m, keys: make([]K, 0, len(m)), values: make([]V, 0, len(m))}
	for k, v := range ReadMap(s, c.m) {
		c.keys, c.values = append(c.keys, k), append(c.values, v)
	}
	if Current != Native && len(c.keys) > 1 {
		c.order = Sim.Arrange(s, c.keys)
	}
	return c, key, value
}

// Next moves to the next entry that is still there.
func (c *MapCursor[K, V]) Next() (present bool) {
	for ReadMap(c.site, c.m); !present && c.next < len(c.keys); c.next++ {
		i := c.next
		if c.order != nil {
			i = c.order[i]
		}
		c.key = c.keys[i]
		c.value, present = c.m[c.key]
		if c.key != c.keys[i] {
			c.value, present = c.values[i], len(c.m) > 0
		}
	}
	return present
}

func (c *MapCursor[K, V]) Get() (K, V) { return c.key, c.value }
