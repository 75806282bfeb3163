package main

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
)

// processorCounts are the values of GOMAXPROCS at which ordinary use is measured.
var processorCounts = []int{1, 2, 8}

// An entrant is one column of a scorecard.
type entrant[S any] struct {
	name    string
	subject S
}

// A situation is one workload of a scorecard. Its measure returns a cost in nanoseconds.
type situation[S any] struct {
	name    string
	measure func(S) float64
}

// A scorecard sets one of ours against the best of its peers, in each situation and at
// each of [processorCounts].
type scorecard[S any] struct {
	title      string
	peers      []entrant[S]
	ours       entrant[S]
	situations []situation[S]
}

func (c scorecard[S]) run(s *settings) {
	entrants := append(slices.Clone(c.peers), c.ours)
	heading := []string{"ns", "GOMAXPROCS"}
	for i, e := range entrants {
		heading = append(heading, shownName(e.name, i < len(c.peers)))
	}
	fmt.Printf("\n### %s\n\n", c.title)
	printHeading(append(heading, "against the best peer"))
	ratios := tally{}
	for _, situation := range c.situations {
		if !s.workloads.MatchString(situation.name) {
			continue
		}
		for _, processors := range s.processors {
			costs := situation.measureAll(entrants, processors, s.rounds)
			cells := []string{situation.name, fmt.Sprint(processors)}
			for _, cost := range costs {
				cells = append(cells, cost.String())
			}
			ratio := bestOver(costs[:len(c.peers)], costs[len(c.peers)])
			ratios[processors] = append(ratios[processors], ratio)
			printRow(append(cells, fmt.Sprintf("%.2fx", ratio)))
		}
	}
	ratios.print()
}

func (s situation[S]) measureAll(entrants []entrant[S], processors, rounds int) []sample {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
	costs := make([]sample, len(entrants))
	for range rounds {
		for i, e := range entrants {
			runtime.GC()
			costs[i] = append(costs[i], s.measure(e.subject))
		}
	}
	return costs
}

// clampedMean keeps any one ratio from counting as more than 3 or less than a third.
func clampedMean(ratios []float64) float64 {
	clamped := make([]float64, len(ratios))
	for i, ratio := range ratios {
		clamped[i] = min(max(ratio, 1.0/3), 3)
	}
	return geometricMean(clamped)
}

// A tally holds a table's ratios, by GOMAXPROCS.
type tally map[int][]float64

// print writes the lines that the README's table is checked against.
func (t tally) print() {
	var all []float64
	var each []string
	for _, processors := range slices.Sorted(maps.Keys(t)) {
		all = append(all, t[processors]...)
		each = append(each, fmt.Sprintf("%s at %d", meanAndWorst(clampedMean, t[processors]), processors))
	}
	if len(all) > 0 {
		fmt.Printf("\nMean (worst): %s.\nBy GOMAXPROCS: %s.\n", meanAndWorst(clampedMean, all), strings.Join(each, ", "))
	}
}

func meanAndWorst(mean func([]float64) float64, ratios []float64) string {
	return fmt.Sprintf("%.2fx (%.2fx)", mean(ratios), slices.Min(ratios))
}

func printHeading(cells []string) {
	printRow(cells)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}
