package hook

import "unsafe"

func accessAll[E any](s Site, elements []E, writes bool) {
	if Current == Running && len(elements) > 0 {
		Sim.Access(s, unsafe.Pointer(&elements[0]), uintptr(len(elements))*unsafe.Sizeof(elements[0]), writes)
	}
}

// ReadAll reports a read of every element, and returns the slice.
func ReadAll[S ~[]E, E any](s Site, elements S) S {
	accessAll(s, elements, false)
	return elements
}

// WriteAll reports a write to every element, and returns the slice.
func WriteAll[S ~[]E, E any](s Site, elements S) S {
	accessAll(s, elements, true)
	return elements
}

// A SliceWriter is a slice about to be appended to, copied into or cleared.
type SliceWriter[S ~[]E, E any] struct {
	site     Site
	elements S
}

func Slice[S ~[]E, E any](s Site, elements S) SliceWriter[S, E] {
	return SliceWriter[S, E]{s, elements}
}

func (w SliceWriter[S, E]) Append(more ...E) S {
	old := len(w.elements)
	if len(more) <= cap(w.elements)-old {
		accessAll(w.site, w.elements[old:old+len(more)], true)
	} else {
		accessAll(w.site, w.elements, false)
	}
	return append(w.elements, more...)
}

// A SliceVariable is one about to be appended to. The compiler reads it after the calls beside it.
type SliceVariable[S ~[]E, E any] struct {
	site Site
	p    *S
}

func SliceAt[S ~[]E, E any](s Site, p *S) SliceVariable[S, E] { return SliceVariable[S, E]{s, p} }

func (v SliceVariable[S, E]) Append(more ...E) S {
	return Slice(v.site, *Read(v.site, v.p)).Append(more...)
}

func (w SliceWriter[S, E]) Copy(from []E) int {
	n := min(len(w.elements), len(from))
	accessAll(w.site, from[:n], false)
	accessAll(w.site, w.elements[:n], true)
	return copy(w.elements, from)
}

func (w SliceWriter[S, E]) Clear() { clear(WriteAll(w.site, w.elements)) }

// BytesOf lets a string, or a type parameter that may be one, be appended or copied as a slice.
func BytesOf[T ~string | ~[]byte](text T) []byte {
	return unsafe.Slice(*(**byte)(unsafe.Pointer(&text)), len(text))
}

// BytesAt returns a range of memory.
func BytesAt(p unsafe.Pointer, size uintptr) []byte { return unsafe.Slice((*byte)(p), size) }

// A SliceCursor reports the reads that a range statement makes, as it makes them.
type SliceCursor struct {
	first        unsafe.Pointer
	offset, size uintptr
}

// Elements starts a range, and returns the slice.
func Elements[S ~[]E, E any](c *SliceCursor, elements S) S {
	var element E
	*c = SliceCursor{first: unsafe.Pointer(unsafe.SliceData(elements)), size: unsafe.Sizeof(element)}
	return elements
}

// Next comes at the top of the loop's body.
func (c *SliceCursor) Next(s Site) {
	if Current == Running {
		Sim.Access(s, unsafe.Add(c.first, c.offset), c.size, false)
	}
	c.offset += c.size
}
