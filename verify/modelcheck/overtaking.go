package modelcheck

import (
	"slices"

	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A channelEnd is the calls that wait and try at one end of a channel.
type channelEnd struct{ wait, try model.OpKind }

var (
	receivingEnd = channelEnd{model.OpReceive, model.OpTake}
	sendingEnd   = channelEnd{model.OpSend, model.OpPut}
)

// overtakingTiers has one goroutine wait on a fifo channel, while another serves it once or
// twice and then calls at the same end. The small shapes leave out most tries, and are too
// short for a sleeper to get a later element.
func (e *exploration) overtakingTiers() (tiers []tier) {
	if !e.subject.IsFIFOChannel() {
		return nil
	}
	for servings := 1; servings <= 2; servings++ {
		scenarios := slices.Concat(e.subject.newcomers(receivingEnd, sendingEnd, servings), e.subject.newcomers(sendingEnd, receivingEnd, servings))
		if len(scenarios) > 0 {
			tiers = append(tiers, e.newTier(shape{servings + 1, 1}, scenarios, false))
		}
	}
	return tiers
}

// newcomers returns the scenarios with a sleeper at one end, which is served from the other.
func (sub *subject) newcomers(end, other channelEnd, servings int) (scenarios []protocol.Scenario) {
	if !sub.has(end.wait) || !sub.has(other.try) {
		return nil
	}
	for _, start := range sub.starts() {
		isEmpty, isFull := len(start.Setup) == 0, start.Capacity > 0 && len(start.Setup) == start.Capacity
		if end == receivingEnd && !isEmpty || end == sendingEnd && !isFull {
			continue
		}
		for _, newcomer := range []model.OpKind{end.try, end.wait} {
			start.Threads = [][]model.Operation{{{Kind: end.wait}}, append(repeated(other.try, servings), model.Operation{Kind: newcomer})}
			if sub.has(newcomer) && sub.allows(start) {
				scenarios = append(scenarios, numbered(start))
			}
		}
	}
	return scenarios
}

// searchSleepers has calls meet the sleepers of a fifo channel from several goroutines at once.
// A channel treats its calls differently while anybody sleeps, and the small shapes leave that to
// two goroutines. One preemption is enough, since the sleepers stop by themselves.
func (e *exploration) searchSleepers() {
	sub := e.subject
	if !sub.IsFIFOChannel() {
		return
	}
	var tries, pairs []protocol.Scenario
	for _, ends := range [][2]channelEnd{{receivingEnd, sendingEnd}, {sendingEnd, receivingEnd}} {
		end, other := ends[0], ends[1]
		for _, start := range sub.newcomers(end, other, 1) {
			if start.Threads[1][1].Kind != end.wait || !sub.has(end.try) || !sub.has(other.wait) {
				continue
			}
			start.Threads = [][]model.Operation{repeated(end.wait, 1), repeated(end.try, 1), repeated(other.try, 1)}
			if sub.allows(start) {
				tries = append(tries, numbered(start))
			}
			start.Threads = [][]model.Operation{repeated(end.wait, 1), repeated(end.wait, 1), repeated(other.wait, 2)}
			if sub.allows(start) {
				pairs = append(pairs, numbered(start))
			}
		}
	}
	if len(tries) > 0 && len(pairs) > 0 && sub.mostThreads > 2 {
		e.searchFully([]tier{e.newTier(shape{1, 1, 1}, tries, false), e.newTier(shape{2, 1, 1}, pairs, false)}, min(e.Preemptions, 1))
	}
}
