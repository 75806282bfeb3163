package hook

import (
	"runtime"
	"unsafe"
)

// These stand in for the functions of package runtime that have the same names.

func Gosched() {
	if Current != Native {
		Sim.Yield()
	}
	if Current != Running {
		runtime.Gosched()
	}
}

// processors is what the code is told, so that a verdict is the same on any machine.
const processors = 2

func GOMAXPROCS(int) int { return processors }

func NumCPU() int { return processors }

func NumGoroutine() int {
	if Current == Native {
		return runtime.NumGoroutine()
	}
	return Sim.Goroutines()
}

// A coroutine cannot be locked to a thread, and need not be, since a worker has one processor.

func LockOSThread() {}

func UnlockOSThread() {}

// GC does not collect in a run, which knows variables by their addresses.
func GC() {
	if Current == Running {
		Sim.Notice(-1, Collects)
	} else {
		runtime.GC()
	}
}

// SetFinalizer drops the finalizer, which Go does not promise to run.
func SetFinalizer(_, _ any) { Notice(-1, WatchesCollector) }

func AddCleanup[T, S any](_ *T, _ func(S), _ S) runtime.Cleanup {
	Notice(-1, WatchesCollector)
	return runtime.Cleanup{}
}

func Stack(buffer []byte, all bool) int {
	if all {
		Unmodelled(-1, "listing all goroutines")
	}
	return runtime.Stack(buffer, all)
}

// A Timer is one of the runtime's.
type Timer struct {
	Address          unsafe.Pointer
	Duration, Period int64
	// Target is the channel to send on, or the function to start.
	Target any
	// IsBuffered says that its channel can hold a stale value, as before Go 1.23.
	IsBuffered bool
}

// Random stands in for the runtime's source.
func Random(s Site) uint64 {
	if Sim == nil {
		return 1
	}
	return Sim.Random(s)
}

// RandomBelow is [Random] for a number less than n.
func RandomBelow(s Site, n uint64) uint64 { return (Random(s) >> 32) * n >> 32 }

// FillRandom stands in for the system's source.
func FillRandom(s Site, buffer []byte) {
	seed := Mix(Random(s))
	for i := range WriteAll(s, buffer) {
		buffer[i] = byte(Mix(Mix(seed + uint64(i))))
	}
}

// Nanotime stands in for the runtime's clock.
func Nanotime(s Site) int64 {
	if Sim == nil {
		return 0
	}
	return Sim.Now(s)
}

// The real hash functions are keyed afresh in each process, so a schedule found in one would
// not replay in another.

// Mix scrambles a number. Replay tokens depend on its results.
func Mix(x uint64) uint64 {
	x = (x ^ x>>32) * 0x9E3779B97F4A7C15
	return x ^ x>>29
}

// HashString hashes the bytes of text.
func HashString(hash uint64, text string) uint64 {
	for i := range len(text) {
		hash = Mix(hash + uint64(text[i]))
	}
	return Mix(hash + uint64(len(text)))
}

// Memhash stands in for the runtime's hash of memory.
func Memhash(s Site, p unsafe.Pointer, seed, size uintptr) uintptr {
	Access(s, p, size, false)
	return uintptr(HashString(uint64(seed), unsafe.String((*byte)(p), size)))
}

// Strhash stands in for its hash of a string.
func Strhash(p unsafe.Pointer, seed uintptr) uintptr {
	return uintptr(HashString(uint64(seed), *(*string)(p)))
}

// Hash hashes a value that could be a map's key, and panics on any other.
func Hash(seed uint64, value any) uint64 {
	map[any]struct{}{}[value] = struct{}{}
	return Sim.Hash(seed, value)
}

// Typehash stands in for the runtime's hash of a value, given its type's descriptor.
func Typehash(typ, p unsafe.Pointer, seed uintptr) uintptr {
	return uintptr(Sim.Hash(uint64(seed), Indirect{Pack(typ, nil), p}))
}

// An Indirect is the value at Address, of the type that Sample has. Sample must not be read.
type Indirect struct {
	Sample  any
	Address unsafe.Pointer
}

// Hasher returns the hash function for a table with keys of type K, given the real one.
func Hasher[K comparable](real func(unsafe.Pointer, uintptr) uintptr) func(unsafe.Pointer, uintptr) uintptr {
	if Current == Native {
		return real
	}
	return func(p unsafe.Pointer, _ uintptr) uintptr { return uintptr(Hash(0, *(*K)(p))) }
}

// Bare returns a pointer of any type, or an address, as an unsafe.Pointer.
func Bare[P any](p P) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&p)) }
