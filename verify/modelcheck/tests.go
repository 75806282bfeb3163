package modelcheck

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/verify/internal/instrument"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/workspace"
)

// TestOptions say which tests to explore, and how much. Start from [TestDefaults]. The budgets and
// the timeout are for each test, and shards divide the tests among them.
type TestOptions struct {
	Options
	// Dir is where the package patterns are read, or "" for the working directory.
	Dir string
	// Run selects tests and subtests, as the flag of "go test" does.
	Run  string
	Tags []string
	// Leaks makes it a violation to leave a goroutine blocked for ever.
	Leaks bool
}

// AnyPreemptions, as [Options.Preemptions] of a test, raises the bound for as long as the budget lasts.
const AnyPreemptions = protocol.Unbounded

// TestDefaults returns options that take a few seconds for a test.
func TestDefaults() TestOptions {
	options := Defaults()
	options.Preemptions = AnyPreemptions
	return TestOptions{Options: options, Leaks: true}
}

// A TestedPackage is one whose tests have all been reported.
type TestedPackage struct {
	Path     string
	HasTests bool
	Reports  []*TestReport
}

// Tests explores the schedules of the tests in some packages. It passes on each report as soon as
// it is ready, and each package once it is done.
//
// The error is about packages that could not be checked. The others still are.
func Tests(ctx context.Context, patterns []string, options TestOptions, emit func(*TestReport), done func(TestedPackage)) error {
	if err := options.validate(); err != nil {
		return err
	}
	run := &testRun{TestOptions: options, emit: emit, patterns: patterns}
	if err := run.parseSelection(); err != nil {
		return err
	}
	packages, err := golist.Match(ctx, options.Dir, patterns, options.Tags)
	if err != nil {
		return err
	} else if len(packages) == 0 {
		return fmt.Errorf("%s matches no package", strings.Join(patterns, " "))
	} else if options.Replay != "" && len(packages) > 1 {
		return errors.New("a replay token belongs to one test; name only its package")
	}
	var failures []error
	for _, pkg := range packages {
		tested := TestedPackage{Path: pkg.ImportPath, HasTests: len(pkg.TestGoFiles)+len(pkg.XTestGoFiles) > 0}
		var err error
		if pkg.Error != nil {
			err = errors.New(strings.TrimSpace(pkg.Error.Err))
		} else if tested.HasTests {
			tested.Reports, err = run.checkPackage(ctx, pkg)
		}
		if ctx.Err() != nil {
			return errors.New("interrupted")
		} else if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", pkg.ImportPath, err))
		} else {
			done(tested)
		}
	}
	return errors.Join(failures...)
}

// A testRun is one call of [Tests].
type testRun struct {
	TestOptions
	emit     func(*TestReport)
	patterns []string
	// selection has a pattern for the tests, and one for each level of subtests.
	selection []*regexp.Regexp
	token     *testToken
	// dealt counts the tests so far, which go to the shards in turn.
	dealt int
}

func (run *testRun) parseSelection() (err error) {
	for _, pattern := range splitLevels(run.Run) {
		compiled, err := regexp.Compile(pattern)
		if err != nil {
			return fmt.Errorf("the pattern %q for tests is no regular expression: %w", run.Run, err)
		}
		run.selection = append(run.selection, compiled)
	}
	if run.Replay != "" {
		run.token, err = parseTestToken(run.Replay)
	}
	return err
}

// splitLevels splits a pattern at the slashes that are in no bracket.
func splitLevels(pattern string) (levels []string) {
	depth, start := 0, 0
	for i := 0; i < len(pattern); i++ {
		switch pattern[i] {
		case '\\':
			i++
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		case '/':
			if depth == 0 {
				levels, start = append(levels, pattern[start:i]), i+1
			}
		}
	}
	return append(levels, pattern[start:])
}

func (run *testRun) status(text string) {
	if run.Progress != nil {
		run.Progress(text)
	}
}

func (run *testRun) choose(all []workspace.TestFunction) (chosen []workspace.TestFunction) {
	for _, test := range all {
		if test.Name == "" || !run.selection[0].MatchString(test.Name) {
			continue
		}
		if run.dealt%run.Shards == run.Shard-1 {
			chosen = append(chosen, test)
		}
		run.dealt++
	}
	return chosen
}

// A testBinary is a package's tests, ready to be explored.
type testBinary struct {
	*testRun
	pkg   *golist.Package
	sites []instrument.Site
	pool  *pool
	notes []string
}

func (run *testRun) checkPackage(ctx context.Context, pkg *golist.Package) ([]*TestReport, error) {
	run.status(pkg.ImportPath + ": building")
	program, err := workspace.LoadTests(ctx, run.Dir, pkg, run.Tags)
	if err != nil {
		return nil, err
	}
	tests := run.choose(program.Tests)
	if run.token != nil && len(tests) != 1 {
		return nil, fmt.Errorf("a replay token belongs to one test, and --run selects %d; use the command in its report", len(tests))
	} else if len(tests) == 0 {
		return nil, nil
	}
	scratch, err := os.MkdirTemp("", "concgen-test")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	b, err := run.build(ctx, pkg, program, scratch, min(run.Workers, len(tests)))
	if unbuilt, ok := errors.AsType[*workspace.BuildError](err); ok {
		return run.reportUnbuilt(ctx, pkg, tests, unbuilt)
	} else if err != nil {
		return nil, err
	}
	defer b.pool.close()
	return b.exploreAll(ctx, tests), nil
}

func (run *testRun) build(ctx context.Context, pkg *golist.Package, program *workspace.Program, scratch string, workers int) (*testBinary, error) {
	result, err := instrument.Program(program.Fset, program.Packages, instrument.Options{SimPath: workspace.SimPath})
	if err != nil {
		return nil, err
	}
	worker, err := program.Build(ctx, scratch, program.TestsMain())
	if err != nil {
		return nil, err
	}
	subject := &protocol.Subject{IsTest: true, ChecksLeaks: run.Leaks, TempDir: filepath.Join(scratch, "_tmp")}
	if err := os.Mkdir(subject.TempDir, 0o777); err != nil {
		return nil, err
	}
	subject.Subtests = splitLevels(run.Run)[1:]
	for _, loaded := range program.Packages {
		subject.Packages = append(subject.Packages, loaded.Path)
	}
	b := &testBinary{testRun: run, pkg: pkg, sites: result.Sites, notes: twinNotes(program)}
	b.pool = newPool(ctx, workerCommand{path: worker, dir: pkg.Dir, tidiesUp: true}, subject, workers)
	return b, nil
}

func twinNotes(program *workspace.Program) (notes []string) {
	for _, path := range program.Twins {
		notes = append(notes, "package "+path+" has assembly, so its build without any was checked")
	}
	return notes
}

func (run *testRun) reportUnbuilt(ctx context.Context, pkg *golist.Package, tests []workspace.TestFunction, unbuilt *workspace.BuildError) (reports []*TestReport, err error) {
	if _, err := golist.Run(ctx, run.Dir, run.goTest(pkg, "-c", "-o", os.DevNull)...); err != nil {
		return nil, fmt.Errorf("its tests do not compile: %w", err)
	}
	for _, test := range tests {
		report := &TestReport{Package: pkg.ImportPath, Test: test.Name, Verdict: Inconclusive, Doubts: []string{doesNotInstrument + unbuilt.Output}}
		run.emit(report)
		reports = append(reports, report)
	}
	return reports, nil
}

// goTest returns the arguments of a plain "go test".
func (run *testRun) goTest(pkg *golist.Package, flags ...string) []string {
	if len(run.Tags) > 0 {
		flags = append(flags, "-tags="+strings.Join(run.Tags, ","))
	}
	target := []string{pkg.ImportPath}
	if pkg.ImportPath == golist.Files {
		target = run.patterns
	}
	return slices.Concat([]string{"test", "-vet=off"}, flags, target)
}

// exploreAll gives each worker a test at a time, and reports them in order.
func (b *testBinary) exploreAll(ctx context.Context, tests []workspace.TestFunction) []*TestReport {
	reports, ready := make([]*TestReport, len(tests)), make([]chan struct{}, len(tests))
	next := make(chan int, len(tests))
	for i := range tests {
		ready[i] = make(chan struct{})
		next <- i
	}
	close(next)
	statuses := make(chan string)
	var explorers sync.WaitGroup
	defer explorers.Wait()
	for range b.pool.size {
		explorers.Go(func() {
			for i := range next {
				reports[i] = b.explore(ctx, tests[i], func(text string) { statuses <- text })
				close(ready[i])
			}
		})
	}
	for i := 0; i < len(tests); {
		select {
		case text := <-statuses:
			b.status(text)
		case <-ready[i]:
			if ctx.Err() == nil {
				b.emit(reports[i])
			}
			i++
		}
	}
	return reports
}
