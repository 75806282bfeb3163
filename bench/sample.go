package main

import (
	"fmt"
	"math"
	"slices"
)

// A sample is one figure, measured once a round.
type sample []float64

func (s *sample) add(figure float64) { *s = append(*s, figure) }

func (s sample) quantile(q float64) float64 {
	return slices.Sorted(slices.Values(s))[int(q*float64(len(s)-1)+0.5)]
}

func (s sample) median() float64 { return s.quantile(0.5) }

// over is the median of the ratios in each round. A shared machine changes speed from second to
// second, so that is steadier than the ratio of the medians.
func (s sample) over(other sample) float64 {
	ratios := make(sample, len(s))
	for i := range s {
		ratios[i] = s[i] / other[i]
	}
	return ratios.median()
}

// bestOver is the cost of the best of some peers, over ours.
func bestOver(peers []sample, ours sample) float64 {
	ratio := math.Inf(1)
	for _, peer := range peers {
		ratio = min(ratio, peer.over(ours))
	}
	return ratio
}

// String gives the median, and half the interquartile range as a share of it.
func (s sample) String() string {
	digits := 0
	if s.median() < 10 {
		digits = 1
	}
	return fmt.Sprintf("%.*f ±%.0f%%", digits, s.median(), 50*(s.quantile(0.75)-s.quantile(0.25))/s.median())
}
