package modelcheck

import (
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/verify/internal/model"
	"github.com/concgen/concgen/verify/internal/play"
	"github.com/concgen/concgen/verify/internal/protocol"
)

func (sub *subject) isTool() bool { return contract.Structure(sub.Structure).IsTool() }

// isNumbered reports whether goroutines differ in more than their operations.
func (sub *subject) isNumbered() bool {
	return sub.Structure == string(contract.Allocator) || sub.numbered
}

func (sub *subject) moves() []model.Operation {
	rules := protocol.Rules(sub.Subject, 0)
	moves := rules.Moves()
	for i := range moves {
		if !hasKey(moves[i].Kind) {
			moves[i].Key = 0
		}
	}
	if sub.has(model.OpCancel) {
		moves = append(moves, model.Operation{Kind: model.OpCancel})
	}
	return moves
}

// toolSetups has a lock or a semaphore partly taken for good. Then a waiter that is wrongly
// left asleep is not saved by the next release.
func (sub *subject) toolSetups() [][]model.Operation {
	setups := [][]model.Operation{nil}
	for _, setup := range [][]model.Operation{
		{{Kind: model.OpLockContext, Key: 1}},
		{{Kind: model.OpRLock, Key: 1}},
		{{Kind: model.OpAcquire, Key: play.OnePermit}},
		{{Kind: model.OpIncrease, Key: 1}},
		{{Kind: model.OpTransact, Key: 3}, {Kind: model.OpTransact, Key: 2}},
	} {
		if sub.has(setup[0].Kind) {
			setups = append(setups, setup)
		}
	}
	// Nodes are being reused by then.
	if contract.Scheme(sub.Scheme).Reuses() && sub.has(model.OpWrite) {
		setups = append(setups, slices.Repeat([]model.Operation{{Kind: model.OpWrite, Key: 1}}, 3))
	}
	return setups
}

// relays returns the scenarios that try to starve each call that waits, if none may be.
func (sub *subject) relays() (scenarios []protocol.Scenario) {
	if sub.Fairness == protocol.Unfair || !sub.isTool() {
		return nil
	}
	waiting := slices.DeleteFunc(sub.moves(), func(move model.Operation) bool { return !sub.Claims[move.Kind].Waits })
	for _, capacity := range sub.capacities {
		for goroutines := 2; goroutines <= sub.mostThreads; goroutines++ {
			for _, rhythm := range rhythms() {
				for rhythm.Victim = 0; rhythm.Victim < goroutines && (rhythm.Victim == 0 || sub.isNumbered()); rhythm.Victim++ {
					for _, victim := range waiting {
						for _, rival := range waiting {
							threads, own := slices.Repeat([][]model.Operation{{rival}}, goroutines), rhythm
							threads[rhythm.Victim] = []model.Operation{victim}
							scenarios = append(scenarios, numbered(protocol.Scenario{Capacity: capacity, Threads: threads, Adversary: &own}))
						}
					}
				}
			}
		}
	}
	return scenarios
}

// describeMove words the call that a move of a setup makes.
func (sub *subject) describeMove(move model.Operation, size int) string {
	rules := protocol.Rules(sub.Subject, size)
	if weight, _ := rules.Weight(move); weight > 0 {
		move.Value = weight
	} else {
		move.Value++
	}
	call, _, _ := strings.Cut(rules.Sequential().Describe(move), " = ")
	return call
}
