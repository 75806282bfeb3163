// Package gotest is the body of the worker that explores a package's tests. It takes the place of
// package testing's runner, whose locks would order the test's goroutines and whose steps would
// swell the search.
//
// Like package sim it is copied beside the code under test, under the same rules.
package gotest

import (
	"flag"
	"os"
	"regexp"
	"strings"
	"testing"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/worker"
)

// A runner runs one top-level test at a time.
type runner struct {
	functions map[string]func(*testing.T)
	x         *sim.Execution
	subject   protocol.Subject
	// subtests holds the pattern for each level below the top.
	subtests []*regexp.Regexp
	runState
}

// runState starts afresh in each run.
type runState struct {
	tests     []*test
	log       []string
	isSkipped bool
	// folders are those of TempDir.
	folders []string
	helpers map[string]bool
	// isPastLongTimer reports that a long timer has expired since the test returned.
	isPastLongTimer bool
}

// Main serves jobs on some tests. testMain is nil if the package has none. Otherwise it runs once,
// and its call of Run does the serving.
func Main(functions map[string]func(*testing.T), testMain func(*testing.M)) {
	r := &runner{functions: functions}
	hook.Tests = r
	testing.Init()
	if testMain == nil {
		r.serve()
	} else {
		testMain(new(testing.M))
	}
}

func (r *runner) serve() {
	if !flag.Parsed() {
		flag.Parse()
	}
	worker.ServeJobs(func(subject protocol.Subject) worker.JobDoer {
		r.subject, r.x = subject, sim.New(subject)
		r.x.Excuses = func(kind protocol.Kind) bool { return r.isPastLongTimer && kind != protocol.LeakedGoroutine }
		for _, pattern := range subject.Subtests {
			r.subtests = append(r.subtests, regexp.MustCompile(pattern))
		}
		return r.do
	})
}

func (r *runner) do(job *protocol.Job, chores *worker.Housekeeping) protocol.Result {
	defer r.removeFolders()
	r.x.StepLimit = job.StepLimit
	main := func() {
		r.removeFolders()
		r.runState = runState{tests: r.tests[:0]}
		top := r.newTest(nil, strings.TrimSpace(job.Test))
		r.run(top, r.functions[job.Test])
	}
	result := worker.Explore(r.x, job, chores, main, func() sched.Scheduler { return nil })
	result.Log, result.IsSkipped = r.log, r.isSkipped
	return result
}

func (r *runner) removeFolders() {
	for _, folder := range r.folders {
		_ = os.RemoveAll(folder) // what is left goes with the worker's own folder
	}
	r.folders = nil
}

// find returns the test at an address. One that the user has made, as a mock, gets a state of its own.
func (r *runner) find(p unsafe.Pointer) *test {
	for i := len(r.tests) - 1; i >= 0; i-- {
		if unsafe.Pointer(r.tests[i].t) == p {
			return r.tests[i]
		}
	}
	mock := &test{t: (*testing.T)(p), isMock: true}
	r.tests = append(r.tests, mock)
	return mock
}
