package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/concgen/concgen/verify/analyzers"
	"github.com/concgen/concgen/verify/vet"
)

var vetCommand = command{
	name:      "vet",
	arguments: "[--json] [--fix] [--CHECK[=false]] [PACKAGES]",
	summary:   "find concurrency faults without running the code",
	details: `It finds misuse of atomics, locks and generated types in any Go code, and holds
annotated code to its annotations. PACKAGES are patterns such as ./..., and
default to the package in the current folder.

--CHECK=false turns a check off, and --CHECK runs only the checks so named. To
silence one line, put this on it or above it:

  //concgen:ignore CHECK REASON

Results are cached, so a second run checks only what has changed. The go
command can run the same checks:

  go vet -vettool=$(which concgen) ./...`,
	define: func(flags *flag.FlagSet) action {
		asJSON := flags.Bool("json", false, "print JSON")
		fix := flags.Bool("fix", false, "apply the suggested fixes, and report what remains")
		chosen := defineChecks(flags)
		return func(patterns []string) (status, error) {
			if len(patterns) == 0 {
				patterns = []string{"."}
			}
			report, err := vet.Check(vet.Options{Checks: chosen(), Dir: ".", Fix: *fix}, patterns...)
			for _, f := range report.Fixed {
				fmt.Fprintf(os.Stderr, "%s:%d:%d: fixed: %s (%s)\n", f.File, f.Line, f.Column, f.Fix, f.Check)
			}
			if err != nil {
				return cannotRun, err
			}
			for _, note := range report.Notes {
				fmt.Fprintln(os.Stderr, note)
			}
			noteLeftOut(patterns)
			result := fine
			if len(report.Findings) > 0 {
				result = finding
			}
			if *asJSON {
				return result, printJSON(report.Findings)
			}
			for _, f := range report.Findings {
				fmt.Println(f)
			}
			return result, nil
		}
	},
}

// defineChecks gives each check a flag with the meaning that go vet gives it.
func defineChecks(flags *flag.FlagSet) (chosen func() []*analysis.Analyzer) {
	wanted := map[string]*bool{}
	for _, check := range analyzers.All {
		summary, _, _ := strings.Cut(check.Doc, "\n")
		wanted[check.Name] = flags.Bool(check.Name, false, summary)
	}
	return func() []*analysis.Analyzer {
		given := map[string]bool{}
		flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
		onlySome := slices.ContainsFunc(analyzers.All, func(check *analysis.Analyzer) bool { return *wanted[check.Name] })
		return slices.DeleteFunc(slices.Clone(analyzers.All), func(check *analysis.Analyzer) bool {
			return !*wanted[check.Name] && (onlySome || given[check.Name])
		})
	}
}
