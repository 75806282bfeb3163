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
