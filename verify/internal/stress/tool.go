package stress

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/play"
	"github.com/concgen/concgen/verify/internal/specimen"
)

// Tool describes the type of a lock, a register or another structure that is no collection.
// T is its element and R an object's result, or int. Its methods are the tests.
type Tool[T, R interface{}] struct {
	Structure string
	// Size is a fixed number of permits or parties. If it is 0, any can be asked for.
	Size int
	// Participants is how many there are, if the methods take a number.
	Participants int
	// Releases says that it calls the setting's Release on each old value.
	Releases bool
	New      func(play.Setting[T]) play.MethodCalls[T, R]
	// Zero is nil unless the zero value is ready to use.
	Zero func() play.MethodCalls[T, R]
	// The user's distinct elements, and new pointers for an interface with methods. Each may
	// be nil.
	Sample, Fresh func(int) T
	FreshResult   func(int) R
}

// ToolList returns its arguments, so that their type need not be spelled.
func ToolList[E interface{}](list ...E) []E { return list }

// toolTrial is a session on a [Tool], and the instance that it is using.
type toolTrial[T, R interface{}] struct {
	*session
	c       Tool[T, R]
	values  play.Numbering[T]
	results play.Numbering[R]

	rules  *play.Rules
	calls  play.MethodCalls[T, R]
	ledger *play.Ledger
}

func (c Tool[T, R]) supervise(t reporter, patience time.Duration, body func(*toolTrial[T, R])) {
	t.Helper()
	oversee(t, patience, func(s *session) {
		r := &toolTrial[T, R]{session: s, c: c, results: numberTable(specimen.Tabulate(64, c.FreshResult))}
		r.values = numberTable(gatherTable(s, 64, "sample", c.Sample, c.Fresh, nil))
		r.open(2)
		body(r)
	})
}

// numberTable gives each call its own copy of the table's scratch space.
func numberTable[T interface{}](table *specimen.Table[T]) play.Numbering[T] {
	return play.Numbering[T]{Values: table.Values, Number: func(v T) int {
		own := *table
		return own.Identify(&v) + 1
	}}
}

// open makes a new instance, of that size unless the type has its own.
func (r *toolTrial[T, R]) open(size int) {
	if r.c.Size > 0 {
		size = r.c.Size
	}
	rules, ledger := &play.Rules{Structure: r.c.Structure, Size: size}, (*play.Ledger)(nil)
	if r.c.Releases {
		ledger = play.OpenLedger(len(r.values.Values))
	}
	r.calls = r.c.New(play.SettingFor(rules, r.values, func(number int) { r.insist(ledger.Release(number)) }))
	for _, kind := range play.KindsOf(rules.Structure) {
		rules.Has[kind] = r.calls[model.NameOf(kind)] != nil
	}
	r.rules, r.ledger = rules, ledger
	r.beats.Add(1)
}

func (r *toolTrial[T, R]) insist(complaint string) {
	if complaint != "" {
		r.failf("%s", complaint)
	}
}

// crowd is how many goroutines can take part, up to want.
func (r *toolTrial[T, R]) crowd(want int) int {
	if r.rules.Has[model.OpBorrow] {
		return specimen.Limited(want, play.Clients)
	}
	return specimen.Limited(want, r.c.Participants)
}

// player spreads the participants' numbers over their whole range.
func (r *toolTrial[T, R]) player(worker, workers int, stage play.Stage) *play.Player[T, R] {
	if r.c.Participants > 1 && workers > 1 {
		worker = worker * (r.c.Participants - 1) / (workers - 1)
	}
	return &play.Player[T, R]{
		Rules: r.rules, Calls: r.calls, Values: r.values, Results: r.results, Books: r.ledger,
		Venue: stage, Who: worker, Context: context.Background(),
	}
}

// bareStage only makes the calls.
type bareStage struct{}

func (bareStage) Hold(int) {}
func (bareStage) Use(int)  {}

func (bareStage) Perform(op model.Operation, perform func(*model.Operation)) model.Operation {
	perform(&op)
	return op
}

// Benchmark times each method that never waits for another kind of call, on one goroutine a
// core. The figures include the tests' way of calling it.
func (c Tool[T, R]) Benchmark(b *testing.B) {
	var moves []model.Operation
	c.supervise(b, stuckAfter, func(r *toolTrial[T, R]) { moves = r.rules.Moves() })
	for _, move := range moves {
		if move.Key > 1 || move.Kind == model.OpWhen {
			continue
		}
		b.Run(model.NameOf(move.Kind), func(b *testing.B) {
			c.supervise(b, stuckAfter, func(r *toolTrial[T, R]) { r.measure(b, move) })
		})
	}
}

func (r *toolTrial[T, R]) measure(b *testing.B, move model.Operation) {
	workers := r.crowd(runtime.GOMAXPROCS(0))
	if r.open(workers); move.Kind == model.OpArrive {
		workers = r.rules.Size
	}
	b.ResetTimer()
	r.together(workers, func(worker int, _ func()) {
		p := r.player(worker, workers, bareStage{})
		for i := range (b.N + workers - 1) / workers {
			if p.Play(move, false); i%1024 == 0 {
				r.beats.Add(1)
			}
		}
	})
}
