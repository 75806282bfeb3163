package main

import (
	"errors"
	"flag"
	"fmt"
	"strconv"
	"strings"

	"github.com/concgen/concgen/verify/modelcheck"
)

// reportOutput is where the reports of an exploration go.
type reportOutput struct {
	asJSON bool
	html   string
}

// defineExploration defines the flags that verify and test share. unit is what a timeout is for, and
// search what the budget of schedules is.
func defineExploration(flags *flag.FlagSet, options *modelcheck.Options, unit, search string) *reportOutput {
	output := &reportOutput{}
	flags.BoolVar(&output.asJSON, "json", false, "print JSON")
	flags.StringVar(&output.html, "html", "", "also draw the reports as a page in `FILE`")
	defineCount(flags, &options.Schedules, "schedules", "spend about `N` schedules on "+search)
	defineCount(flags, &options.Samples, "samples", "run `N` random schedules")
	flags.IntVar(&options.Workers, "workers", options.Workers, "run `N` schedules at a time (default: one a core)")
	flags.Uint64Var(&options.Seed, "seed", options.Seed, "the `SEED` of the random schedules (default 1)")
	flags.DurationVar(&options.Timeout, "timeout", 0, "explore each "+unit+" for at most `DURATION`, such as 30s")
	flags.StringVar(&options.Replay, "replay", "", "run the schedule of a report's `TOKEN`")
	flags.BoolVar(&options.Unreduced, "unreduced", false, "turn partial-order reduction off")
	flags.Func("shard", "do share `I/N` of the work, counting from 1", func(text string) error {
		shard, shards, _ := strings.Cut(text, "/")
		i, iErr := strconv.Atoi(shard)
		n, nErr := strconv.Atoi(shards)
		if iErr != nil || nErr != nil || i < 1 || i > n {
			return errors.New("write it as 1/4, 2/4, 3/4 or 4/4")
		}
		options.Shard, options.Shards = i, n
		return nil
	})
	return output
}

func defineCount(flags *flag.FlagSet, into *int, name, usage string) {
	flags.IntVar(into, name, *into, fmt.Sprintf("%s (default %d)", usage, *into))
}

// after returns the status once there is one more verdict.
func (s status) after(verdict modelcheck.Verdict) status {
	switch {
	case verdict == modelcheck.Failed:
		return finding
	case verdict == modelcheck.Inconclusive && s == fine:
		return inconclusive
	}
	return s
}
