package worker

import (
	"slices"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// Some steps run only when a structure grows or shrinks, at a size that no short scenario has. A probe
// finds those sizes. For a keyed structure, the keys that bring it there are ballast: no goroutine
// names them, and the model leaves them out.

// numbered returns a call that puts in or takes out the n'th thing, counting from 0.
func (r *runner) numbered(kind string, n int) model.Operation {
	if r.Family == structure.Keyed {
		return model.Operation{Kind: kind, Key: protocol.Keys + 1 + n, Value: 1}
	}
	return model.Operation{Kind: kind, Value: lowest(1+n, r.values)}
}

// probe fills the structure and empties it, and notes each call that reaches a step for the first time.
func (r *runner) probe() {
	in, out := r.Filling(r.has)
	count := r.scenario.Probes
	if r.Family == structure.Keyed {
		count = min(count, r.keys-protocol.Keys)
	}
	seen := slices.Clone(r.x.Reached)
	call := func(op model.Operation, puts, takes int) {
		r.perform(r.own, op)
		r.used--
		threshold := protocol.Threshold{Puts: puts, Takes: takes}
		seen = append(seen, make([]bool, len(r.x.Reached)-len(seen))...)
		for site, reached := range r.x.Reached {
			if reached && !seen[site] {
				seen[site], threshold.Sites = true, append(threshold.Sites, protocol.Site(site))
			}
		}
		if threshold.Sites != nil {
			r.thresholds = append(r.thresholds, threshold)
		}
	}
	for n := range count {
		call(r.numbered(in, n), n, 0)
	}
	for n := 0; n < count && out != ""; n++ {
		call(r.numbered(out, n), count, n)
	}
}

func (r *runner) loadBallast() {
	if r.scenario.Ballast == 0 {
		return
	} else if r.scenario.Ballast > r.keys-protocol.Keys {
		r.x.GiveUp("there are too few distinct keys for this scenario")
	}
	in, out := r.Filling(r.has)
	for n := range r.scenario.Ballast {
		r.perform(r.own, r.numbered(in, n))
		r.used--
	}
	for n := range r.scenario.Unloaded {
		r.perform(r.own, r.numbered(out, n))
		r.used--
	}
}

func (r *runner) mayLoseBallast() bool {
	return slices.ContainsFunc(r.scenario.Threads, func(ops []model.Operation) bool {
		return slices.ContainsFunc(ops, func(op model.Operation) bool { return op.Kind == r.Rules.Empty })
	})
}

// checkBallast fails the run if a key that nothing has touched is missing. An iteration has shown
// that already, if there is one.
func (r *runner) checkBallast() {
	if r.scenario.Ballast == 0 || !r.has(r.Rules.Lookup) || r.has(r.Rules.Scan) || r.mayLoseBallast() {
		return
	}
	for n := r.scenario.Unloaded; n < r.scenario.Ballast; n++ {
		op := r.numbered(r.Rules.Lookup, n)
		if !invoke(r.own, op).OK {
			r.x.Fail(protocol.NotLinearizable, "key %d is lost, though no call was about it", op.Key)
		}
	}
}
