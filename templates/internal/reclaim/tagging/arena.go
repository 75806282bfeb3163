package tagging

import (
	"math/bits"
	"sync/atomic"
)

// The arena grows by pages, and no node ever moves. A guard claims a page before it
// allocates it, so no page is made twice and nobody waits for one. Goroutines race only
// to make a directory, which has one word for each page, or one of the small chunks that
// spare a short structure a whole page.

const (
	//concgen:shrink 2
	pageBits = 6
	pageSize = 1 << pageBits
)

type page[T any] [pageSize]node[T]

func (d *Domain[T]) at(r Ref) *node[T] {
	k := bits.Len32(uint32(r)) - 1
	offset := uint32(r) - 1<<k
	if k < pageBits {
		return &(*d.chunks[k].Load())[offset]
	}
	return &(*d.directories[k].Load())[offset/pageSize].Load()[offset%pageSize]
}

// grow returns a node that has never been used. The guard must have no free node, and
// gets the rest of any page that it adds.
func (g *Guard[T]) grow() Ref {
	d := g.domain
	if index := d.lastIndex.Add(1); index < pageSize {
		if k := bits.Len64(index) - 1; d.chunks[k].Load() == nil {
			chunk := make([]node[T], 1<<k)
			d.chunks[k].CompareAndSwap(nil, &chunk)
		}
		return Ref(index)
	}
	first := d.addPage()
	for r := first + pageSize - 1; r > first; r-- {
		g.free = append(g.free, r)
	}
	return first
}

// addPage returns the first node of a new page.
func (d *Domain[T]) addPage() Ref {
	first := d.lastPage.Add(1) * pageSize
	if first > indexMask {
		panic("{name}: the arena is full; tagging allows 2^32-1 nodes")
	}
	k := bits.Len64(first) - 1
	if d.directories[k].Load() == nil {
		directory := make([]atomic.Pointer[page[T]], 1<<(k-pageBits))
		d.directories[k].CompareAndSwap(nil, &directory)
	}
	(*d.directories[k].Load())[(first-1<<k)/pageSize].Store(&page[T]{})
	return Ref(first)
}
