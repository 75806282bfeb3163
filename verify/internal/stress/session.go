package stress

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/concgen/concgen/verify/internal/specimen"
)

// stuckAfter is how long a test may make no progress. It is generous because
// a loaded machine must not fail a correct structure.
const stuckAfter = 30 * time.Second

// reporter is the part of [testing.TB] that a [session] needs.
type reporter interface {
	Helper()
	Logf(format string, args ...interface{})
	Fatalf(format string, args ...interface{})
}

// session is one run of one test. The structure is only called on goroutines
// of its own, so that the test can end while one of them is stuck.
type session struct {
	rng   *rand.Rand
	began time.Time
	soak  time.Duration

	notes   chan string
	outcome chan string  // the first failure, or "" once the test has passed
	beats   atomic.Int64 // grows while the test makes progress
	stopped atomic.Bool
}

// oversee runs body and reports its first failure, panic or lack of progress.
func oversee(t reporter, patience time.Duration, body func(*session)) {
	t.Helper()
	seed, soak := readEnvironment(t)
	r := &session{
		rng: rand.New(rand.NewPCG(seed, 0)), began: time.Now(), soak: soak,
		notes: make(chan string), outcome: make(chan string, 1),
	}
	go r.guard(func() { body(r); r.finish("") })

	// Count ticks, not time: a process that was suspended has missed them.
	const ticks = 30
	ticker := time.NewTicker(patience / ticks)
	defer ticker.Stop()
	for idle, beats := 0, int64(0); ; {
		select {
		case note := <-r.notes:
			t.Logf("%s", note)
		case failure := <-r.outcome:
			if failure != "" {
				t.Fatalf("%s\nCONCGEN_SEED=%d repeats the operations, though not their timing", failure, seed)
			}
			return
		case <-ticker.C:
			if now := r.beats.Load(); now != beats {
				idle, beats = 0, now
			} else if idle++; idle == ticks {
				stacks := make([]byte, 32<<10)
				r.finish(fmt.Sprintf("no progress for %v: an operation does not return\n%s", patience, stacks[:runtime.Stack(stacks, true)]))
			}
		}
	}
}

func readEnvironment(t reporter) (seed uint64, soak time.Duration) {
	t.Helper()
	seed = uint64(rand.Uint32())
	if text := os.Getenv("CONCGEN_SEED"); text != "" {
		parsed, err := strconv.ParseUint(text, 10, 64)
		if seed = parsed; err != nil {
			t.Fatalf("CONCGEN_SEED=%q is not a seed; use a whole number from 0 up, such as 42", text)
		}
	}
	if text := os.Getenv("CONCGEN_SOAK"); text != "" {
		if soak, _ = time.ParseDuration(text); soak <= 0 {
			t.Fatalf("CONCGEN_SOAK=%q is not a positive duration; use one such as 30s or 5m", text)
		}
	}
	return seed, soak
}

func (r *session) finish(failure string) {
	if !r.stopped.Swap(true) {
		r.outcome <- failure
	}
}

// failf ends the test and the calling goroutine.
func (r *session) failf(format string, args ...interface{}) {
	r.finish(fmt.Sprintf(format, args...))
	runtime.Goexit()
}

// panicTrap prints as nothing unless it panics, which fmt catches and words.
// It stands in for the built-in function, which this package may have redeclared.
type panicTrap func()

func (f panicTrap) String() string { f(); return "" }

// guard turns a panic in work into a failure.
func (r *session) guard(work func()) {
	var stack []byte
	message := fmt.Sprint(panicTrap(func() {
		defer func() { stack = debug.Stack() }()
		work()
	}))
	if message != "" {
		message = strings.TrimSuffix(strings.TrimPrefix(message, "%!v(PANIC=String method: "), ")")
		r.failf("panic: %s\n%s", message, stack)
	}
}

// within reports whether the test has run for less than budget.
func (r *session) within(budget time.Duration) bool {
	if testing.Short() {
		budget /= 5
	}
	return time.Since(r.began) < budget
}

// racing reports whether a concurrent test should go on. A busy machine seldom
// runs two goroutines at once, so there is overtime until enough have overlapped.
func (r *session) racing(enough bool) bool {
	const budget = 300 * time.Millisecond
	if r.soak > 0 {
		return time.Since(r.began) < r.soak
	}
	return r.within(budget) || !enough && runtime.GOMAXPROCS(0) > 1 && r.within(8*budget)
}

// briefly is like racing, for a test whose goroutines take turns even on one core.
func (r *session) briefly() bool {
	if r.soak > 0 {
		return time.Since(r.began) < r.soak
	}
	return r.within(100 * time.Millisecond)
}

// together runs work on n goroutines. meet is a barrier for all of them, and
// spins because waking a goroutine takes far longer than an operation.
func (r *session) together(n int, work func(worker int, meet func())) {
	var arrived atomic.Int64
	spin := 256
	if runtime.GOMAXPROCS(0) == 1 {
		spin = 1
	}
	meet := func() {
		goal := (arrived.Add(1) + int64(n) - 1) / int64(n) * int64(n)
		for i := 1; arrived.Load() < goal; i++ {
			if i%spin == 0 {
				r.yield()
			}
			if i%(1<<15) == 0 {
				r.standAside()
			}
		}
	}
	var running sync.WaitGroup
	running.Add(n)
	for worker := range n {
		go func() {
			defer running.Done()
			r.guard(func() { work(worker, meet) })
		}()
	}
	running.Wait()
	r.yield()
}

// yield lets other goroutines run, and ends this one if the test is over.
func (r *session) yield() {
	if r.stopped.Load() {
		runtime.Goexit()
	}
	runtime.Gosched()
}

// standAside is for when goroutines are not running at once, because their
// threads queue for one core. Under some loads the system parts them only if
// they sleep, and under others only if they stay busy, so it tries each in turn.
func (r *session) standAside() {
	if time.Since(r.began)/(100*time.Millisecond)%3 == 0 {
		time.Sleep(100 * time.Microsecond)
	}
}

// gatherTable builds a table of values, and says so if it must repeat them. origin is the
// spec's key for sample.
func gatherTable[T interface{}](r *session, want int, origin string, sample, fresh func(int) T, compare func(T, T) int) *specimen.Table[T] {
	source, typ := sample, reflect.TypeFor[T]()
	if source == nil {
		source = fresh
	}
	table := specimen.Tabulate(want, source).Sorted(compare)
	found := len(table.Values)
	if found == 1 && sample != nil && len(table.Leaves) > 0 {
		r.failf("the spec's %s gives the same %v for every argument; make its result depend on the argument", origin, typ)
	}
	if found < specimen.Fitting[T](want) {
		r.notes <- fmt.Sprintf("running on %d distinct value(s) of %v, repeated: a mix-up of equal ones goes unseen", found, typ)
	}
	return table
}
