// Philosophers shows a deadlock that plain tests rarely meet, and its cure.
//
//	concgen test                             # passes
//	concgen test --tags naive --run Naive    # prints the wait-for cycle
package main

import (
	"fmt"
	"sync"
)

type table struct {
	forks []sync.Mutex
	// ordered has each philosopher take the lower-numbered fork first. Otherwise each begins on the left.
	ordered bool
}

func (t *table) eat(philosopher int) {
	first, second := philosopher, (philosopher+1)%len(t.forks)
	if t.ordered && second < first {
		first, second = second, first
	}
	t.forks[first].Lock()
	defer t.forks[first].Unlock()
	t.forks[second].Lock()
	defer t.forks[second].Unlock()
}

// dine returns how many meals each philosopher has had.
func dine(seats, courses int, ordered bool) []int {
	t, meals := &table{make([]sync.Mutex, seats), ordered}, make([]int, seats)
	var dining sync.WaitGroup
	for philosopher := range seats {
		dining.Go(func() {
			for range courses {
				t.eat(philosopher)
				meals[philosopher]++
			}
		})
	}
	dining.Wait()
	return meals
}

func main() { fmt.Println(dine(5, 1000, true)) }
