package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"

	"github.com/concgen/concgen/internal/golist"

	"github.com/concgen/concgen/verify/modelcheck"
)

var testCommand = command{
	name:      "test",
	arguments: "[FLAGS] [PACKAGES]",
	summary:   "run a package's tests, unchanged, under many schedules",
	details: `PACKAGES are as for "go test", and by default the one in this folder. It finds
failed assertions, panics, data races, deadlocks, livelocks and leaked goroutines.
Time is virtual. Budgets are for each test, and count schedules and their steps, so
that a verdict is the same on any machine, unless --timeout is given.`,
	define: func(flags *flag.FlagSet) action {
		options := modelcheck.TestDefaults()
		flags.StringVar(&options.Run, "run", "", "run only the tests and subtests that match `REGEXP`")
		flags.Func("tags", "build with these `TAGS`, separated by commas", func(text string) error {
			options.Tags = strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' })
			return nil
		})
		flags.BoolVar(&options.Leaks, "leaks", true, "report goroutines that are left blocked for ever; --leaks=false does not")
		flags.Func("preemptions", "search no further than `N` preemptions (default: all that the budget allows)", func(text string) (err error) {
			if options.Preemptions = modelcheck.AnyPreemptions; text != "all" {
				options.Preemptions, err = strconv.Atoi(text)
			}
			if err != nil {
				return errors.New(`write a number, or "all"`)
			}
			return nil
		})
		output := defineExploration(flags, &options.Options, "test", "searching")
		return func(patterns []string) (status, error) {
			if err := checkPagePath(output.html); err != nil {
				return cannotRun, err
			}
			if len(patterns) == 0 {
				patterns = []string{"."}
			}
			return test(patterns, options, output)
		}
	},
}

func test(patterns []string, options modelcheck.TestOptions, output *reportOutput) (status, error) {
	ctx, stop := signal.NotifyContext(context.Background(), interruptions()...)
	defer stop()
	var line statusLine
	if isTerminal(os.Stderr) {
		options.Progress = line.show
	}
	command := func(report *modelcheck.TestReport) string {
		pattern := "^" + report.Test + "$"
		if _, subtests, ok := strings.Cut(options.Run, "/"); ok {
			pattern += "/" + subtests
		}
		text := "concgen test --run '" + pattern + "'"
		if len(options.Tags) > 0 {
			text += " --tags " + strings.Join(options.Tags, ",")
		}
		if !options.Leaks {
			text += " --leaks=false"
		}
		if report.Package == golist.Files {
			return text + " " + strings.Join(patterns, " ")
		}
		return text + " " + report.Package
	}
	result, reports := fine, []*modelcheck.TestReport{}
	err := modelcheck.Tests(ctx, patterns, options, func(report *modelcheck.TestReport) {
		line.clear()
		result, reports = result.after(report.Verdict), append(reports, report)
		if !output.asJSON {
			report.WriteText(os.Stdout, command(report))
		}
	}, func(tested modelcheck.TestedPackage) {
		line.clear()
		if !output.asJSON {
			tested.WriteText(os.Stdout)
		}
	})
	line.clear()
	if output.asJSON && (err == nil || len(reports) > 0) {
		err = errors.Join(err, printJSON(reports))
	}
	if output.html != "" && len(reports) > 0 {
		err = errors.Join(err, writePage(output.html, func(w io.Writer) error { return modelcheck.WriteTestsHTML(w, reports, command) }))
	}
	return result, err
}
