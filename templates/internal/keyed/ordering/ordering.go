// Package ordering is the template for comparing keys.
package ordering

import "cmp"

//template:if !custom-order

//template:inline
func Compare[K cmp.Ordered](a, b K) int { return cmp.Compare(a, b) }

//template:inline
func Less[K cmp.Ordered](a, b K) bool { return cmp.Less(a, b) }

//template:end
//template:if custom-order

//template:as Compare
func ThreeWay[K any](a, b K) int { return SpecOrder[K](a, b) }

//template:as Less
func Precedes[K any](a, b K) bool { return ThreeWay[K](a, b) < 0 }

//template:hole
func SpecOrder[K any](a, b K) int { panic("the spec's compare takes its place") }

//template:end
