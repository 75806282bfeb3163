// Package modelcheck explores the schedules of a concurrent structure, as it
// stands on disk, and checks what its spec and its annotations claim.
//
// A pass means that no violation was found within the bounds that the report
// states. It is not a proof. docs/verify.md describes the checks and their limits.
package modelcheck

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/verify/internal/workspace"
)

// Options set how much is explored. Start from [Defaults].
type Options struct {
	// Preemptions is the bound up to which the small scenarios must be searched.
	Preemptions int
	// Schedules is the budget for searching larger scenarios.
	Schedules int
	// Samples is how many random schedules to run, on the largest.
	Samples int
	Seed    uint64
	// Timeout, if not zero, ends each spec's exploration early.
	Timeout time.Duration
	// Shard says which share of the work to do, from 1 to Shards.
	Shard, Shards int
	// Replay, if not empty, is the token of the one schedule to run.
	Replay string
	// Unreduced turns partial-order reduction off.
	Unreduced bool
	Workers   int
	// Progress, if not nil, is told now and then what is going on.
	Progress func(status string)
}

// Defaults returns options that take about ten seconds for a generated structure.
func Defaults() Options {
	return Options{Preemptions: 3, Schedules: 300_000, Samples: 40_000, Seed: 1, Shard: 1, Shards: 1, Workers: runtime.GOMAXPROCS(0)}
}

func (o Options) validate() error {
	switch {
	case o.Preemptions < 0 || o.Schedules < 0 || o.Samples < 0 || o.Timeout < 0:
		return errors.New("bounds and budgets cannot be negative")
	case o.Shard < 1 || o.Shard > o.Shards:
		return fmt.Errorf("there is no shard %d of %d; they count from 1", o.Shard, o.Shards)
	case o.Workers < 1:
		return errors.New("at least one worker is needed")
	}
	return nil
}

// Specs checks the spec at path, or each one in that folder and below, and passes
// on each report as soon as it is ready. A spec's code is beside it, or at the
// matching place under out if that is not empty.
//
// The error is about specs that could not be checked. The others still are.
func Specs(ctx context.Context, path, out string, options Options, emit func(*Report)) error {
	if err := options.validate(); err != nil {
		return err
	}
	found, err := spec.Find(path, out)
	if err != nil {
		return err
	}
	if options.Replay != "" && len(found) > 1 {
		return fmt.Errorf("%s holds several specs, and a replay token belongs to one; name that one", path)
	}
	var failures []error
	for _, location := range found {
		if location.Unrelated {
			continue
		}
		report, err := check(ctx, location, options)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		} else if err != nil {
			failures = append(failures, err)
		} else {
			emit(report)
		}
	}
	return errors.Join(failures...)
}

const doesNotInstrument = "the code compiles, but not once it is instrumented:\n"

func check(ctx context.Context, location spec.Location, options Options) (*Report, error) {
	s, problems := spec.Load(location.File)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	var replay *replayToken
	if options.Replay != "" {
		var err error
		if replay, err = parseToken(options.Replay, operationsOf(s.Structure.Value.Description())); errors.Is(err, errForeignToken) {
			return nil, fmt.Errorf("%s: %w", s.File, err)
		} else if err != nil {
			return nil, err
		}
	}
	scratch, err := os.MkdirTemp("", "concgen-verify")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)

	e := &exploration{Options: options, report: &Report{Spec: s.File, Dir: location.PackageDir, Name: s.Name.Value, Structure: string(s.Structure.Value)}}
	e.status("building")
	e.subject, err = build(ctx, s, location.PackageDir, scratch)
	if unbuilt, ok := errors.AsType[*workspace.BuildError](err); ok {
		e.report.Verdict = Inconclusive
		e.report.Doubts = []string{doesNotInstrument + unbuilt.Output}
		return e.report, nil
	} else if err != nil {
		return nil, err
	}

	e.pool = newPool(ctx, e.subject.worker, &e.subject.Subject, options.Workers)
	defer e.pool.close()
	if replay != nil {
		return e.report, e.replay(replay)
	}
	e.explore()
	return e.report, nil
}
