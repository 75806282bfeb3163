// Package seqlock is the template for a sequence lock.
package seqlock

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/concgen/concgen/templates/internal/spin"
)

// A sequence lock whose data is atomic, as Boehm advises in "Can Seqlocks Get Along with
// Programming Language Memory Models?" (2012), so that a reader never races.
//
// The sequence is odd while the words change. A reader that finds the same even number
// before and after its copy has seen one whole value, which was still there at the second
// look. A write takes effect when it makes the number even.
//
// A writer may lose its processor halfway. So a reader that keeps failing sleeps on the mutex
// under which the words change, and copies them there.
//
// Only unsafe can take any type apart into words. That would hide a pointer from the
// collector, so the type has none.

// Register holds one value, in place. A reader writes nothing unless it keeps meeting writes,
// and writers allocate nothing. Its operations are linearizable. The zero value holds its
// element's zero value. It must not be copied.
//
//concgen:type register progress=blocking
type Register struct {
	sequence atomic.Uint64
	words    [wordCount]atomic.Uint64
	// writing keeps writers apart, for the whole of their calls.
	writing sync.Mutex
	// changing is held, inside writing, only while sequence and words change. So a reader that
	// takes it never waits for the function given to Update.
	changing sync.Mutex
}

//template:hole
type Element = [2]uint64

// An image is a value that is aligned like the words, and padded to a whole number of them.
type image struct {
	_     [0]atomic.Uint64
	value Element
}

const wordCount = unsafe.Sizeof(image{}) / 8

func (i *image) words() *[wordCount]uint64 { return (*[wordCount]uint64)(unsafe.Pointer(i)) }

// New returns a register that holds initial.
func New(initial Element) *Register {
	r := &Register{}
	r.write(initial)
	return r
}

// Load returns the value. It is blocking: it waits while a write is under way.
//
//concgen:op load
func (r *Register) Load() Element {
	var copied image
	var patience spin.Patience
	for trying := true; trying; trying = patience.Wait() {
		if before := r.sequence.Load(); before%2 == 0 {
			r.read(&copied)
			//concgen:lp ok
			if r.sequence.Load() == before {
				return copied.value
			}
		}
	}
	r.changing.Lock()
	defer r.changing.Unlock()
	//concgen:lp ok
	r.read(&copied)
	return copied.value
}

// Store replaces the value. It is blocking.
//
//concgen:op store
func (r *Register) Store(v Element) {
	r.writing.Lock()
	defer r.writing.Unlock()
	r.write(v)
}

// Update replaces the value with what change makes of it. Change runs once, holds up only
// other writers, and must not write to the register. It is blocking.
//
//concgen:op update
func (r *Register) Update(change func(Element) Element) {
	r.writing.Lock()
	defer r.writing.Unlock()
	var old image
	r.read(&old)
	r.write(change(old.value))
}

// UpdateIf is like [Register.Update], but changes nothing if change returns false. It reports
// whether it has replaced the value. It is blocking.
//
//concgen:op updateif
func (r *Register) UpdateIf(change func(Element) (Element, bool)) bool {
	r.writing.Lock()
	defer r.writing.Unlock()
	var old image
	r.read(&old)
	//concgen:lp mismatch
	changed, isWanted := change(old.value)
	if isWanted {
		r.write(changed)
	}
	return isWanted
}

func (r *Register) read(into *image) {
	words := into.words()
	for i := range words {
		words[i] = r.words[i].Load()
	}
}

func (r *Register) write(v Element) {
	words := (&image{value: v}).words()
	r.changing.Lock()
	r.sequence.Add(1)
	for i := range words {
		r.words[i].Store(words[i])
	}
	//concgen:lp ok
	r.sequence.Add(1)
	r.changing.Unlock()
}
