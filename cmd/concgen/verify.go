package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/concgen/concgen/verify/modelcheck"
)

var verifyCommand = command{
	name:      "verify",
	arguments: "--spec PATH [--out DIR] [FLAGS]",
	summary:   "model-check the code of a spec, as it stands on disk",
	details: `PATH is a spec, or a folder that is searched for specs. The code is generated,
or else named by the spec's "implementation". A pass means that no violation was
found within the bounds reported. Budgets count schedules, so that a verdict is
the same on any machine, unless --timeout is given.`,
	define: func(flags *flag.FlagSet) action {
		options := modelcheck.Defaults()
		paths := defineSpecs(flags)
		out := flags.String("out", "", "the code is in `DIR` rather than beside each spec")
		defineCount(flags, &options.Preemptions, "preemptions", "search every schedule of the small scenarios with up to `N` preemptions")
		output := defineExploration(flags, &options, "spec", "searching larger scenarios")
		return func(arguments []string) (status, error) {
			if err := paths.require(arguments); err != nil {
				return cannotRun, err
			}
			if options.Replay != "" && len(*paths) > 1 {
				return cannotRun, usageError("a replay token belongs to one spec; name only that one")
			}
			if err := checkPagePath(output.html); err != nil {
				return cannotRun, err
			}
			return verify(*paths, *out, options, output.asJSON, output.html)
		}
	},
}

func verify(paths specPaths, out string, options modelcheck.Options, asJSON bool, html string) (status, error) {
	ctx, stop := signal.NotifyContext(context.Background(), interruptions()...)
	defer stop()
	var line statusLine
	if isTerminal(os.Stderr) {
		options.Progress = line.show
	}
	command := func(report *modelcheck.Report) string {
		text := "concgen verify --spec " + quoted(report.Spec)
		if out != "" {
			text += " --out " + quoted(report.Dir)
		}
		return text
	}
	result := fine
	var reports []*modelcheck.Report
	err := checkEach(ctx, paths, out, options, func(report *modelcheck.Report) {
		line.clear()
		result, reports = result.after(report.Verdict), append(reports, report)
		if asJSON {
			return
		}
		if len(reports) > 1 {
			fmt.Println()
		}
		report.WriteText(os.Stdout, command(report))
	})
	line.clear()
	if asJSON && (err == nil || len(reports) > 0) {
		err = errors.Join(err, printJSON(reports))
	}
	if html != "" && len(reports) > 0 {
		err = errors.Join(err, writePage(html, func(w io.Writer) error { return modelcheck.WriteHTML(w, reports, command) }))
	}
	return result, err
}

// interruptions are the signals after which a run tidies up and ends.
func interruptions() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// Listening for an ignored signal would undo nohup.
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

// quoted makes a path one word for a shell.
func quoted(path string) string {
	if strings.ContainsAny(path, " &;()<>|*?#'") {
		return `"` + path + `"`
	}
	return path
}

// checkEach goes on after a path that cannot be checked, as the search of one folder does.
func checkEach(ctx context.Context, paths specPaths, out string, options modelcheck.Options, emit func(*modelcheck.Report)) error {
	var failures []error
	for _, path := range paths {
		failures = append(failures, modelcheck.Specs(ctx, path, out, options, emit))
		if ctx.Err() != nil {
			break
		}
	}
	return errors.Join(failures...)
}
