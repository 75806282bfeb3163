package structure

import (
	"fmt"
	"strings"

	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "allocator", Rank: 20, Family: Coordination, Holds: Nothing,
	Keys: Keys{Takes: []string{"algorithm"}}.advising("remove it, since the constructor takes the totals", "capacity"),
	API:  API{Type: "Allocator", Errors: []string{"TooLarge"}},
	Algorithms: []Algorithm{
		{Name: "banker", Template: "allocator/banker",
			When: "clients hold some resources while they wait for more"},
	},
	Operations: []Operation{
		method("Acquire", "jb", form("func(context.Context, int, ...int) error", "c.Err = $M(c.Context, c.Client, c.Value, c.Expected)"), Operation{Waits: true, Fails: true}),
		method("TryAcquire", "jc", []Form{
			// Its other methods run beside this one. A client who may hold nothing makes no difference.
			{"func(int, ...int) bool", "if guest, err := $S.Join(0, 0); err == nil {\n$S.Available()\n$S.Leave(guest)\n}\n" + tryAmounts, []string{"Leave", "Available"}},
			{"func(int, ...int) bool", tryAmounts, nil},
		}, Operation{WhenFalse: Held}),
		method("Release", "", form("func(int, ...int)", "$M(c.Client, c.Value, c.Expected)"), Operation{}),
	},
	Needs: [][]string{{"acquire", "tryacquire"}, {"release"}},
	Rules: &AllocatorRules,
	Making: Making{
		Arguments: fmt.Sprintf("%d, %d", resourceTotals[0], resourceTotals[1]),
		Variables: fmt.Sprintf("totals := %#v\n_ = totals", resourceTotals),
		Prelude:   fmt.Sprintf("for _, maximum := range %#v {\nif _, err := $S.Join(maximum...); err != nil {\npanic(err)\n}\n}", clientMaxima),
	},
	Tests:   movesSuite("AllocatorRules", &AllocatorRules),
	Example: always(Example{"$S := $N(6, 5)\nclient, err := $S.Join(3, 2)\n$P(err, $S.Acquire($C, client, 1, 2), $S.Available())\n$S.Leave(client)", "<nil> <nil> [5 3]"}),
})

const tryAmounts = "c.OK = $M(c.Client, c.Value, c.Expected)"

// These have states that are unsafe, and others in which all three clients hold something.
var (
	resourceTotals = []int{3, 2}
	clientMaxima   = [][]int{{2, 1}, {1, 2}, {2, 2}}
)

// AllocatorRules are Dijkstra's banker: they grant two kinds of resource only while every client can
// still finish. A call's Key is its client, and its Value and Expected are its amounts. The state is
// what each client holds of each kind.
var AllocatorRules = model.Rules{
	Step: stepAllocator, Record: model.Unrecorded,
	Describe: model.Wording{
		"acquire": "acquire(client K: V, E)", "tryacquire": "tryacquire(client K: V, E) = B", "release": "release(client K: V, E)", model.Cancel: "cancel()",
	}.Describe,
	Moves: append(variants("acquire", 2), variants("tryacquire", 2)...), Inspection: variants("tryacquire", 1),
	Script: playAllocator, Cancellable: []string{"acquire"}, Attempts: allocatorAttempts, MostClients: len(clientMaxima),
}

// playAllocator takes one of a kind, and then all the rest that the client may. Without a banker,
// clients who begin with different kinds would deadlock.
func playAllocator(c *model.Client, move model.Operation) bool {
	client, most := c.Call.Client, clientMaxima[c.Call.Client]
	first := model.Operation{Kind: move.Kind, Key: client, Value: move.Key % 2, Expected: 1 - move.Key%2}
	if !c.Do(first).OK {
		return false
	}
	held := model.Operation{Kind: "release", Key: client, Value: most[0], Expected: most[1]}
	gotRest := c.Do(model.Operation{Kind: move.Kind, Key: client, Value: most[0] - first.Value, Expected: most[1] - first.Expected}).OK
	if !gotRest {
		held.Value, held.Expected = first.Value, first.Expected
	}
	c.Do(held)
	return gotRest
}

func allocatorAttempts(int, int) []model.Attempt {
	amounts := func(kind string, first, second int) model.Operation {
		return model.Operation{Kind: kind, Value: first, Expected: second}
	}
	return []model.Attempt{
		{What: "releasing more than is held", Op: amounts("release", 0, 1)},
		{What: "asking for a negative amount", Op: amounts("acquire", -1, 0)},
		{What: "asking as an unknown client", Op: amounts("acquire", 0, 0), Client: len(clientMaxima)},
		{What: "a request that can never be met", Ending: model.ReturnsError, Op: amounts("acquire", 3, 0)},
		{What: "a cancelled acquire", Ending: model.IsCancelled, Before: amounts("acquire", 2, 1), Op: amounts("acquire", 0, 2), Client: 1, After: amounts("release", 2, 1)},
	}
}

func stepAllocator(state model.State, op model.Operation, _ int) (model.State, bool) {
	if model.WasCancelled(op) {
		return state, true
	}
	for len(state) < 2*len(clientMaxima) {
		state = append(state, 0)
	}
	held := state[2*op.Key:]
	add := func(sign int) { held[0], held[1] = held[0]+sign*op.Value, held[1]+sign*op.Expected }
	if op.Kind == "release" {
		add(-1)
		return state, held[0] >= 0 && held[1] >= 0
	}
	add(1)
	isAllowed := strings.HasSuffix(op.Kind, "acquire") && held[0] <= clientMaxima[op.Key][0] && held[1] <= clientMaxima[op.Key][1] && canAllFinish(state)
	if op.OK {
		return state, isAllowed
	}
	add(-1)
	return state, !isAllowed && op.Kind == "tryacquire"
}

// canAllFinish reports whether the clients can all get their maxima, one after another.
func canAllFinish(held model.State) bool {
	free, finished := [2]int{resourceTotals[0], resourceTotals[1]}, 0
	for i, amount := range held {
		free[i%2] -= amount
	}
	if free[0] < 0 || free[1] < 0 {
		return false
	}
	for range clientMaxima {
		for client, most := range clientMaxima {
			if own := held[2*client:]; finished>>client&1 == 0 && most[0] <= own[0]+free[0] && most[1] <= own[1]+free[1] {
				free, finished = [2]int{free[0] + own[0], free[1] + own[1]}, finished|1<<client
			}
		}
	}
	return finished == 1<<len(clientMaxima)-1
}
