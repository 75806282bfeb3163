//go:build !custom_order

package heap

import (
	"cmp"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// arity is the number of children. Four, as in Johnson (1975), halve the depth for a few more comparisons.
const arity = 4

func leastOf[T cmp.Ordered](children *[arity]T) int {
	left := oneIf(ordering.Less[T](children[1], children[0]))
	right := 2 + oneIf(ordering.Less[T](children[3], children[2]))
	return left + (right-left)*oneIf(ordering.Less[T](children[right], children[left]))
}
