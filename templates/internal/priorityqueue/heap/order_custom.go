//go:build custom_order

package heap

import (
	"cmp"

	"github.com/concgen/concgen/templates/internal/keyed/ordering"
)

// arity is the number of children. Two take the fewest comparisons.
const arity = 2

func leastOf[T cmp.Ordered](children *[arity]T) int {
	return oneIf(ordering.Less[T](children[1], children[0]))
}
