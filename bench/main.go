// Bench compares concgen with its peers, and prints Markdown tables. Contenders
// take turns within each round, so that noise falls on all alike: compare figures
// only within one run.
//
// Usage:
//
//	go run . [FLAGS] [SUITE...]
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

type settings struct {
	rounds, items   int
	only, workloads *regexp.Regexp
	processors      []int
	// tables holds the results so far.
	tables []table
}

type suite struct {
	name string
	run  func(*settings) error
}

func infallible(run func(*settings)) func(*settings) error {
	return func(s *settings) error { run(s); return nil }
}

var suites = []suite{
	{"queue", infallible(scoreQueue)},
	{"ring", infallible(scoreBoundedQueue)},
	{"channel", infallible(scoreChannel)},
	{"lock", infallible(scoreLock)},
	{"map", infallible(scoreMap)},
	{"unbounded", infallible(compareUnbounded)},
	{"bounded", infallible(compareBounded)},
	{"single", infallible(compareSingleRoles)},
	{"channels", infallible(compareChannels)},
	{"variants", infallible(compareVariants)},
	{"stacks", infallible(compareStacks)},
	{"maps", infallible(compareWordMaps)},
	{"strings", infallible(compareStringMaps)},
	{"ordered", infallible(compareOrderedMaps)},
	{"registers", infallible(compareRegisters)},
	{"locks", infallible(compareLocks)},
	{"counters", infallible(compareCounters)},
	{"semaphores", infallible(compareSemaphores)},
	{"singleflight", infallible(compareSingleflights)},
	{"keyed-locks", infallible(compareKeyedLocks)},
	{"priorities", infallible(comparePriorityQueues)},
	{"histories", compareHistoryCheckers},
	{"logs", compareOnLogs},
	{"generate", compareGenerators},
	{"vet", compareLinters},
}

func main() {
	log.SetFlags(0)
	everything := regexp.MustCompile("")
	s := &settings{only: everything, workloads: everything, processors: processorCounts}
	pattern := func(into **regexp.Regexp) func(string) error {
		return func(text string) (err error) {
			*into, err = regexp.Compile(text)
			return err
		}
	}
	flag.IntVar(&s.rounds, "rounds", 5, "how many times to measure everything")
	flag.IntVar(&s.items, "items", 1_000_000, "how many items a measurement moves")
	flag.Func("only", "besides each baseline, run only the contenders that match this `regexp`", pattern(&s.only))
	flag.Func("workloads", "run only the workloads that match this `regexp`", pattern(&s.workloads))
	flag.Func("procs", "measure ordinary use at this GOMAXPROCS `number` alone, and not at 1, 2 and 8", func(text string) error {
		processors, err := strconv.Atoi(text)
		if err != nil || processors < 1 {
			return errors.New("it must be a number, at least 1")
		}
		s.processors = []int{processors}
		return nil
	})
	chart := flag.String("chart", "", "also draw the results in this SVG `file`")
	flag.Parse()
	if s.rounds < 1 || s.items < 1<<19 {
		log.Fatalf("-rounds must be at least 1, and -items at least %d", 1<<19)
	}
	var names []string
	for _, suite := range suites {
		names = append(names, suite.name)
	}
	for _, name := range flag.Args() {
		if !slices.Contains(names, name) {
			log.Fatalf("unknown suite %q; the suites are %s", name, strings.Join(names, ", "))
		}
	}

	fmt.Printf("%s %s/%s, %d cores, median of %d rounds\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), s.rounds)
	for _, suite := range suites {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), suite.name) {
			if err := suite.run(s); err != nil {
				log.Fatal(err)
			}
		}
	}
	if *chart != "" {
		if err := drawChart(*chart, s.tables); err != nil {
			log.Fatal(err)
		}
	}
}
