// Package handle is the part that every algorithm with a handle includes.
package handle

import "github.com/concgen/concgen/templates/internal/reclaim"

// Release ends the use of h. A second call does nothing. It is bounded wait-free.
func (h *Handle[T]) Release() {
	if h.guard != nil {
		h.guard.Release()
		h.guard = nil
	}
}

func (h *Handle[T]) held() *reclaim.Guard[node[T]] {
	if h.guard == nil {
		panic("{name}: handle used after Release, or not made by {name}.Handle")
	}
	return h.guard
}
