package stress

import (
	"cmp"

	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

// ContainerLinearizable checks the histories of many short concurrent rounds.
func ContainerLinearizable(r *Trial) {
	r.values = r.Values.Gather(256, r.logf, r.failf)
	r.playGames(2000, func(n int) game {
		r.openEmpty([]int{2, 1, 8, 3, 64}[n%5])
		workers, own := r.workers(2+n%3), r.workers(1)[0]
		if r.SingleProducer && r.SingleConsumer {
			workers = workers[:2]
		}
		var setup []model.Operation
		deal := func(round int) { setup = r.dealPutsAndTakes(round, own, workers, setup[:0]) }
		return game{workers, deal, (*worker).followPlan, func() { r.drainAndJudge(own, workers, setup) }}
	})
}

func (w *worker) followPlan() {
	for _, op := range w.plan {
		w.record(op)
	}
}

// dealPutsAndTakes fills the empty container to some depth, and plans the round.
func (r *Trial) dealPutsAndTakes(round int, own *worker, workers []*worker, setup []model.Operation) []model.Operation {
	depth, first := model.Limited(1+r.rng.IntN(6), r.size), r.rng.IntN(r.values)
	switch {
	case round%3 == 0:
		depth = 0
	case round%12 == 5 && r.Rules.TakeFar != "":
		depth = 8<<r.rng.IntN(5) - r.rng.IntN(3) // about to outgrow an array
	// The longer it takes to fill, the less often it starts nearly full.
	case round%3 == 2 && r.isFillable() && (r.rng.IntN(r.size) < 32 || round == 2 && r.isQuicklyFilled()):
		depth = r.size - r.rng.IntN(model.Limited(3, r.size))
	}
	r.fill(own, first, depth)
	for i := range depth {
		setup = append(setup, r.put(first+i))
	}
	for i := range roundLength {
		w := workers[i%len(workers)]
		mayPut, mayTake := !r.SingleProducer || w.id == 0, !r.SingleConsumer || w.id == len(workers)-1
		op, batch := r.take(!mayPut), cmp.Or(r.Rules.TakeBatch, r.Rules.Least)
		if mayPut && (!mayTake || r.rng.IntN(2) == 0) {
			op, batch = r.put(first+depth+i), r.Rules.PutBatch
		}
		if batch != "" && r.rng.IntN(2) == 0 {
			op.Kind, op.Expected = batch, r.put(op.Value+roundLength).Value
		}
		w.plan = append(w.plan, op)
	}
	return setup
}

func (r *Trial) drainAndJudge(own *worker, workers []*worker, setup []model.Operation) {
	// A drain that is cut short has taken more than was put, so it fails the check.
	own.clock = workers[0].clock
	for left := len(setup) + 2*roundLength; left >= 0 && own.record(r.take(false)).OK; left-- {
	}
	var initial model.State
	for _, op := range setup {
		initial, _ = r.Rules.Step(initial, op, r.size)
	}
	if history := r.takeHistory(append([]*worker{own}, workers...)); !r.checker.Check(r.Rules, r.size, initial, history) {
		r.failf("%s\n%s%s\n%s", notLinearizable, linear.Render(r.Rules, history), r.describeState(initial), r.save(setup, history))
	}
}
