package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A comparison is one table. Its first contender is the baseline.
type comparison[T any] struct {
	title      string
	contenders []contender[T]
	workloads  []workload
	values     []T
	work       int
}

// A row is one contender's measurements.
type row struct {
	name               string
	peer               bool
	times, allocations []sample // by workload
	slow               sample
	retained           float64
}

// A table is the rows of one comparison.
type table struct {
	title     string
	workloads []workload
	rows      []row
}

func (c comparison[T]) run(s *settings) {
	t := table{title: c.title, workloads: slices.DeleteFunc(slices.Clone(c.workloads), func(w workload) bool { return !s.workloads.MatchString(w.name) })}
	if len(t.workloads) == 0 {
		return
	}
	var trials []*trial[T]
	for i, contender := range c.contenders {
		if i == 0 || s.only.MatchString(contender.name) {
			trials = append(trials, &trial[T]{contender, c.values, c.work})
			t.rows = append(t.rows, row{name: contender.name, peer: contender.peer, times: make([]sample, len(t.workloads)), allocations: make([]sample, len(t.workloads))})
		}
	}
	items := s.items
	if c.work > 0 {
		items /= 4
	}
	// The slowest calls are measured on two goroutines, in pairs where roles allow.
	contended := c.workloads[min(1, len(c.workloads)-1)]
	for range s.rounds {
		for j, w := range t.workloads {
			for i, trial := range trials {
				nanoseconds, allocations := trial.measure(w, items)
				t.rows[i].times[j] = append(t.rows[i].times[j], nanoseconds)
				t.rows[i].allocations[j] = append(t.rows[i].allocations[j], allocations)
			}
		}
		for i, trial := range trials {
			if trial.make != nil {
				t.rows[i].slow = append(t.rows[i].slow, trial.slowCall(contended, items))
			}
		}
	}
	for i, trial := range trials {
		burst := items / 2
		if trial.bounded {
			burst = ringSize - 1
		}
		if trial.make != nil {
			t.rows[i].retained = trial.retained(burst)
		}
	}
	t.print()
	s.tables = append(s.tables, t)
}

// against returns a row's throughput on each workload, as a multiple of the best
// among the rows that count.
func (t table) against(r row, counts func(i int) bool) []float64 {
	ratios := make([]float64, len(t.workloads))
	for j := range ratios {
		var others []sample
		for i, other := range t.rows {
			if counts(i) {
				others = append(others, other.times[j])
			}
		}
		ratios[j] = bestOver(others, r.times[j])
	}
	return ratios
}

func (t table) againstBaseline(r row) []float64 {
	return t.against(r, func(i int) bool { return i == 0 })
}

func geometricMean(ratios []float64) float64 {
	product := 1.0
	for _, ratio := range ratios {
		product *= ratio
	}
	return math.Pow(product, 1/float64(len(ratios)))
}

func (t table) print() {
	fmt.Printf("\n### %s\n\n", t.title)
	heading := []string{"ns an item"}
	for _, w := range t.workloads {
		heading = append(heading, w.name)
	}
	heading = append(heading, "against the best peer (worst)", "allocations", "99.9%, µs", "kept, KiB")
	printHeading(heading)
	for _, r := range t.rows {
		cells := []string{shownName(r.name, r.peer)}
		allocations := 0.0
		for j, w := range t.workloads {
			cells = append(cells, r.times[j].String())
			// Only there is the length steady. Elsewhere producers can run ahead.
			if w.both > 0 || len(t.workloads) == 1 {
				allocations = max(allocations, r.allocations[j].median())
			}
		}
		ratios := t.against(r, func(i int) bool { return t.rows[i].peer })
		cells = append(cells, meanAndWorst(geometricMean, ratios), fmt.Sprintf("%.3f", allocations), "", "")
		if r.slow != nil {
			cells[len(cells)-2], cells[len(cells)-1] = fmt.Sprintf("%.1f", r.slow.median()/1000), fmt.Sprintf("%.0f", r.retained/1024)
		}
		printRow(cells)
	}
}

func printRow(cells []string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func shownName(name string, peer bool) string {
	if peer {
		return "*" + name + "*"
	}
	return name
}
