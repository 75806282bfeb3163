package hook

import "unsafe"

// An AtomicOp is a method of an atomic variable.
type AtomicOp uint8

const (
	Load AtomicOp = iota
	Store
	Swap
	CompareAndSwap
	Add
	And
	Or
)

// A RawWord is an atomic variable of any type.
type RawWord struct {
	Site Site
	Size uint8
	// TagBits is how many of the top bits are a tag, for traces, or else [IsBool].
	TagBits uint8
	// Typed is the pointer to it.
	Typed any
}

// IsBool, in place of a tag's width, has traces show true or false.
const IsBool = 255

// A Word stands in for an atomic variable that holds a T.
type Word[T comparable] struct {
	site    Site
	tagBits uint8
	p       *T
}

type integer interface {
	~int32 | ~int64 | ~uint32 | ~uint64 | ~uintptr
}

// An Integer is a [Word] with arithmetic.
type Integer[T integer] struct{ Word[T] }

// At takes the argument of a function such as atomic.AddInt32.
func At[T integer](s Site, p *T) Integer[T] { return Integer[T]{Word[T]{site: s, p: p}} }

// PointerAt takes the argument of a function such as atomic.LoadPointer.
func PointerAt(s Site, p *unsafe.Pointer) Word[unsafe.Pointer] {
	return Word[unsafe.Pointer]{site: s, p: p}
}

// An atomicOf is a type of sync/atomic. Each keeps its value at its own address.
type atomicOf[A, T any] interface {
	*A
	Load() T
}

// AtomicInteger takes a variable such as an atomic.Int32.
func AtomicInteger[A any, T integer, P atomicOf[A, T]](s Site, p P) Integer[T] {
	return At(s, (*T)(unsafe.Pointer(p)))
}

// AtomicPointer takes an atomic.Pointer.
func AtomicPointer[A, T any, P atomicOf[A, *T]](s Site, p P) Word[*T] {
	return Word[*T]{site: s, p: (**T)(unsafe.Pointer(p))}
}

// AtomicBool takes an atomic.Bool.
func AtomicBool[A any](s Site, p *A) Bool {
	return Bool{Word[uint32]{s, IsBool, (*uint32)(unsafe.Pointer(p))}}
}

// Tagged has traces show the word as a node and a tag.
func (n Integer[T]) Tagged(bits uint8) Integer[T] {
	n.tagBits = bits
	return n
}

// step passes pointers as numbers, which is safe since the collector is off during a run.
func (w Word[T]) step(op AtomicOp, a, b T) (old T) {
	raw := RawWord{w.site, uint8(unsafe.Sizeof(a)), w.tagBits, w.p}
	if raw.Size == 4 {
		*(*uint32)(unsafe.Pointer(&old)) = uint32(Sim.Atomic(raw, op, uint64(*(*uint32)(unsafe.Pointer(&a))), uint64(*(*uint32)(unsafe.Pointer(&b)))))
	} else {
		*(*uint64)(unsafe.Pointer(&old)) = Sim.Atomic(raw, op, *(*uint64)(unsafe.Pointer(&a)), *(*uint64)(unsafe.Pointer(&b)))
	}
	return old
}

func (w Word[T]) Load() (value T) {
	if Current == Running {
		return w.step(Load, value, value)
	}
	return *w.p
}

func (w Word[T]) Store(value T) {
	if Current == Running {
		w.step(Store, value, value)
	} else {
		*w.p = value
	}
}

func (w Word[T]) Swap(value T) (old T) {
	if Current == Running {
		return w.step(Swap, value, value)
	}
	old, *w.p = *w.p, value
	return old
}

func (w Word[T]) CompareAndSwap(old, value T) bool {
	if Current == Running {
		return w.step(CompareAndSwap, value, old) == old
	}
	swapped := *w.p == old
	if swapped {
		*w.p = value
	}
	return swapped
}

func (n Integer[T]) Add(delta T) T {
	if Current == Running {
		return n.step(Add, delta, 0) + delta
	}
	*n.p += delta
	return *n.p
}

func (n Integer[T]) And(mask T) (old T) {
	if Current == Running {
		return n.step(And, mask, 0)
	}
	old, *n.p = *n.p, *n.p&mask
	return old
}

func (n Integer[T]) Or(mask T) (old T) {
	if Current == Running {
		return n.step(Or, mask, 0)
	}
	old, *n.p = *n.p, *n.p|mask
	return old
}

// Bool stands in for an atomic.Bool.
type Bool struct{ word Word[uint32] }

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

func (b Bool) Load() bool           { return b.word.Load() != 0 }
func (b Bool) Store(value bool)     { b.word.Store(bit(value)) }
func (b Bool) Swap(value bool) bool { return b.word.Swap(bit(value)) != 0 }
func (b Bool) CompareAndSwap(old, value bool) bool {
	return b.word.CompareAndSwap(bit(old), bit(value))
}

// These stand in for a function of sync/atomic that is used as a value, and which gives them its type.

func LoadFunc[T comparable](s Site, _ func(*T) T) func(*T) T {
	return func(p *T) T { return Word[T]{site: s, p: p}.Load() }
}

func StoreFunc[T comparable](s Site, _ func(*T, T)) func(*T, T) {
	return func(p *T, value T) { Word[T]{site: s, p: p}.Store(value) }
}

func SwapFunc[T comparable](s Site, _ func(*T, T) T) func(*T, T) T {
	return func(p *T, value T) T { return Word[T]{site: s, p: p}.Swap(value) }
}

func CompareAndSwapFunc[T comparable](s Site, _ func(*T, T, T) bool) func(*T, T, T) bool {
	return func(p *T, old, value T) bool { return Word[T]{site: s, p: p}.CompareAndSwap(old, value) }
}

func AddFunc[T integer](s Site, _ func(*T, T) T) func(*T, T) T {
	return func(p *T, delta T) T { return At(s, p).Add(delta) }
}

func AndFunc[T integer](s Site, _ func(*T, T) T) func(*T, T) T {
	return func(p *T, mask T) T { return At(s, p).And(mask) }
}

func OrFunc[T integer](s Site, _ func(*T, T) T) func(*T, T) T {
	return func(p *T, mask T) T { return At(s, p).Or(mask) }
}
