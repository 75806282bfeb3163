package modelcheck

import (
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// setupsOfMoves may take some permits for good. Then a waiter that is wrongly left asleep is not saved
// by the next release.
func (sub *subject) setupsOfMoves() [][]model.Operation {
	setups, described := [][]model.Operation{nil}, sub.description.Scenarios
	for _, setup := range described.Setups {
		if sub.has(setup[0].Kind) {
			setups = append(setups, setup)
		}
	}
	if contract.Scheme(sub.Scheme).Reuses() && described.ReuseSetup != nil {
		setups = append(setups, described.ReuseSetup)
	}
	return setups
}

// waiterAdversaries returns the scenarios that try to starve each call that waits, if none may be.
func (sub *subject) waiterAdversaries() (scenarios []protocol.Scenario) {
	if sub.Fairness == protocol.Unfair || !sub.isCoordination() {
		return nil
	}
	waiting := slices.DeleteFunc(sub.alphabet(), func(move model.Operation) bool { return !sub.Claims[move.Kind].Waits })
	for _, capacity := range sub.capacities {
		for goroutines := 2; goroutines <= sub.mostThreads; goroutines++ {
			for _, pace := range paces() {
				for pace.Victim = 0; pace.Victim < goroutines && (pace.Victim == 0 || sub.takesNumbers); pace.Victim++ {
					for _, victim := range waiting {
						for _, rival := range waiting {
							threads, own := slices.Repeat([][]model.Operation{{rival}}, goroutines), pace
							threads[pace.Victim] = []model.Operation{victim}
							scenarios = append(scenarios, sub.numbered(protocol.Scenario{Capacity: capacity, Threads: threads, Adversary: &own}))
						}
					}
				}
			}
		}
	}
	return scenarios
}

// describeCall words the first call that an operation of a setup makes.
func (sub *subject) describeCall(op model.Operation, size int) string {
	if claim := sub.Claims[op.Kind]; claim.IsUnmodelled {
		return claim.Wording(op)
	}
	calls := []model.Operation{op}
	if sub.isCoordination() {
		calls = nil
		rehearsal := model.Client{Size: size, Values: sub.Elements, Do: func(call model.Operation) model.Operation {
			calls = append(calls, call)
			return call // which has failed
		}}
		rehearsal.Play(sub.rules, op, true)
	}
	call, _, _ := strings.Cut(sub.rules.Describe(calls[0]), " = ")
	return call
}
