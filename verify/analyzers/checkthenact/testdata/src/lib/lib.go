package lib

//concgen:type map progress=blocking
type Map[K comparable, V any] struct{}

//concgen:op load
func (*Map[K, V]) Load(K) (v V, ok bool) { return }

//concgen:op store
func (*Map[K, V]) Store(K, V) {}

//concgen:type set progress=blocking
type Set struct{}

//concgen:op contains
func (*Set) Contains(int) bool { return false }

//concgen:op add
func (*Set) Add(int) bool { return false }
