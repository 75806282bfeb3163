// Package stress is the body of every generated test. docs/generated-tests.md says what each checks.
//
// It is copied into users' tests, so it keeps to the rules in the documentation of package support.
package stress

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

// Subject describes the type under test.
type Subject struct {
	Rules                          *model.Rules
	Kinds                          []string // the operations that it has
	Looks                          []string // those of a container's that change nothing
	Size                           int      // a fixed capacity, or number of permits or parties
	IsSized                        bool     // New is given a size
	Participants                   int      // how many there are, if the methods take a number
	SingleProducer, SingleConsumer bool
	IsSlow                         bool // a call may take time in proportion to the size
	HasSampledKeys                 bool
	Keys, Values                   Elements // nil if it has none
	New, Zero                      func(model.Setting) model.Instance
	Prepare                        func(*Trial) // runs before a test of moves
	ErrClosed                      interface{ Error() string }
	startsFromZero                 bool
}

// Trial is one run of one test. Its calls are on goroutines of their own, since one may never return.
type Trial struct {
	Subject
	t       testing.TB
	seed    uint64
	rng     *rand.Rand
	began   time.Time
	soak    time.Duration
	reports chan func()  // run on the test's goroutine; nil when the test has passed
	beats   atomic.Int64 // grows while the test makes progress
	stopped atomic.Bool

	// One goroutine at a time sets the rest, while the others wait.
	instance     model.Instance
	size         int
	keys, values int           // how many distinct ones there are
	audit        func(*worker) // runs when all calls have returned; may be nil
	checker      linear.Checker
	overlaps     int
}

// stuckAfter is generous, because a loaded machine must not fail a correct structure.
var stuckAfter = 30 * time.Second

// Run runs a check, and reports its first failure, panic or lack of progress.
func (s Subject) Run(t testing.TB, check func(*Trial)) {
	t.Helper()
	seed, err := strconv.ParseUint(cmp.Or(os.Getenv("CONCGEN_SEED"), fmt.Sprint(rand.Uint32())), 10, 64)
	if err != nil {
		t.Fatalf("CONCGEN_SEED=%q is not a seed; use a whole number from 0 up, such as 42", os.Getenv("CONCGEN_SEED"))
	}
	soak, _ := time.ParseDuration(os.Getenv("CONCGEN_SOAK"))
	if text := os.Getenv("CONCGEN_SOAK"); text != "" && soak <= 0 {
		t.Fatalf("CONCGEN_SOAK=%q is not a positive duration; use one such as 30s or 5m", text)
	}
	r := &Trial{Subject: s, t: t, rng: rand.New(rand.NewPCG(seed, 0)), began: time.Now(), soak: soak, seed: seed, reports: make(chan func(), 1)}
	defer r.stopped.Store(true)
	go r.guard(func() { check(r); r.reports <- nil })

	const ticks = 30 // counted, since a process that was suspended has missed them
	ticker := time.NewTicker(stuckAfter / ticks)
	defer ticker.Stop()
	for idle := 0; idle < ticks; {
		select {
		case report := <-r.reports:
			if report == nil {
				return
			}
			report()
		case <-ticker.C:
			idle++
			if r.beats.Swap(0) > 0 {
				idle = 0
			}
		}
	}
	stacks := make([]byte, 32<<10)
	t.Fatalf("no progress for %v: an operation does not return (CONCGEN_SEED=%d)\n%s", stuckAfter, seed, stacks[:runtime.Stack(stacks, true)])
}

// RunFromZero is like Run, but gives each round an untouched zero value, which goroutines race to use.
func (s Subject) RunFromZero(t testing.TB, check func(*Trial)) {
	t.Helper()
	s.New, s.startsFromZero = s.Zero, true
	s.Run(t, check)
}

func (r *Trial) logf(format string, args ...interface{}) {
	r.reports <- func() { r.t.Logf(format, args...) }
}

// failf ends the test and the calling goroutine.
func (r *Trial) failf(format string, args ...interface{}) {
	if !r.stopped.Swap(true) {
		r.reports <- func() {
			r.t.Fatalf("%s\nCONCGEN_SEED=%d repeats the operations, though not their timing", fmt.Sprintf(format, args...), r.seed)
		}
	}
	runtime.Goexit()
}

func (r *Trial) guard(work func()) {
	if message := panicIn(work); message != "" {
		r.failf("%s", message)
	}
}

// panicIn returns the value and the stack of a panic in work, or "".
func panicIn(work func()) (message string) {
	defer func() {
		if value := recover(); value != nil {
			message = fmt.Sprintf("panic: %v\n%s", value, debug.Stack())
		}
	}()
	work()
	return ""
}

// within reports whether the test has run for less than budget, or than a soak.
func (r *Trial) within(budget time.Duration) bool {
	if testing.Short() {
		budget /= 15
	}
	return time.Since(r.began) < cmp.Or(r.soak, budget)
}

// racing reports whether to go on. On a busy machine there is overtime, until enough calls have overlapped.
func (r *Trial) racing(wanted int) bool {
	if testing.Short() {
		wanted = 1 + wanted/100
	}
	return r.within(300*time.Millisecond) || r.overlaps < wanted && !r.startsFromZero && runtime.GOMAXPROCS(0) > 1 && r.within(2400*time.Millisecond)
}

// briefly is like racing, for a test whose goroutines take turns even on one core.
func (r *Trial) briefly() bool { return r.within(100 * time.Millisecond) }

// open makes a new instance, of that size unless the type has its own.
func (r *Trial) open(setting model.Setting) {
	if !r.IsSized {
		setting.Size = r.Size
	}
	r.instance, r.size = r.New(setting), setting.Size
	r.beats.Add(1)
}
