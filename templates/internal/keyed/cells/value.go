package cells

import (
	"math"
	"sync/atomic"
)

//template:if value-none

// A ValueCell takes no room, since a set has no values.
type ValueCell[V any] struct{ none V }

func (c *ValueCell[V]) Load() V { return c.none }

func (c *ValueCell[V]) Store(none V) { c.none = none }

//template:end
//template:if value-integer

//template:as ValueCell
type IntegerValue[V Integer] struct{ word atomic.Uint64 }

func (c *IntegerValue[V]) Load() V { return V(c.word.Load()) }

func (c *IntegerValue[V]) Store(value V) { c.word.Store(uint64(value)) }

//template:end
//template:if value-float

//template:as ValueCell
type FloatValue[V ~float64] struct{ word atomic.Uint64 }

func (c *FloatValue[V]) Load() V { return V(math.Float64frombits(c.word.Load())) }

func (c *FloatValue[V]) Store(value V) { c.word.Store(math.Float64bits(float64(value))) }

//template:end
//template:if value-boolean

//template:as ValueCell
type BooleanValue[V ~bool] struct{ word atomic.Bool }

func (c *BooleanValue[V]) Load() V { return V(c.word.Load()) }

func (c *BooleanValue[V]) Store(value V) { c.word.Store(bool(value)) }

//template:end
//template:if value-pointer

//template:hole
type Pointee struct{}

//template:as ValueCell
type PointerValue[V ~*Pointee] struct{ word atomic.Pointer[Pointee] }

func (c *PointerValue[V]) Load() V { return c.word.Load() }

func (c *PointerValue[V]) Store(value V) { c.word.Store(value) }

//template:end
