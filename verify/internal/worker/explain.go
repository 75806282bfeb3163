package worker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// explain says in one sentence why a history is not linearizable.
func (j *judge) explain(history []model.Event, concurrent int) string {
	for i, e := range history[:concurrent] {
		// A call that stores a value may do so although it finds its key absent.
		op, _ := j.Operation(e.Op.Kind)
		changesNothing := op.ReadOnly && op.Weaker == "" || !e.Op.OK && (op.WhenFalse != structure.Absent || op.Values == 0)
		if !changesNothing || !j.isLinearizable(slices.Delete(slices.Clone(history), i, i+1)) {
			continue
		}
		switch kind := e.Op.Kind; {
		case e.Op.Result < 0: // an error
		case kind == j.Rules.Take, kind == j.Rules.TakeFar:
			return fmt.Sprintf("%s, but the %s held an element at every instant of that call", j.name(e), j.subject.Structure)
		case kind == j.Rules.Put:
			return fmt.Sprintf("%s, but the %s had room at every instant of that call", j.name(e), j.subject.Structure)
		}
		return j.name(e) + ", which was true at no instant of that call"
	}
	if miscount := j.explainCounts(history); miscount != "" {
		return miscount
	}
	var calls []string
	for _, e := range history {
		calls = append(calls, j.name(e))
	}
	const mostNamed = 12
	return fmt.Sprintf("no order that respects their timing makes these calls those of a %s: %s",
		j.subject.Structure, strings.Join(calls[max(0, len(calls)-mostNamed):], ", "))
}

// explainCounts looks for an element that came out more or less often than it
// went in.
func (j *judge) explainCounts(history []model.Event) string {
	if slices.ContainsFunc(history, func(e model.Event) bool { return e.Op.Kind == j.Rules.PutBatch || e.Op.Kind == j.Rules.TakeBatch }) {
		return ""
	}
	inside := map[int]int{}
	for _, e := range history {
		if j.isPutting(e.Op) && e.Op.OK {
			inside[e.Op.Value]++
		}
	}
	for _, e := range history {
		if !j.isTaking(e.Op) || !e.Op.OK {
			continue
		}
		left, wasPut := inside[e.Op.Result]
		if !wasPut {
			return fmt.Sprintf("%s takes a value that was never put in", protocol.ThreadName(e.Client))
		} else if left == 0 {
			return fmt.Sprintf("element %d comes out twice", e.Op.Result)
		}
		inside[e.Op.Result]--
	}
	for _, e := range history {
		if j.isPutting(e.Op) && inside[e.Op.Value] > 0 {
			return fmt.Sprintf("element %d is lost: %s puts it in, and it never comes out", e.Op.Value, protocol.ThreadName(e.Client))
		}
	}
	return j.explainLength(history)
}

// explainLength looks for a container's wrong count that no other call overlaps.
func (j *judge) explainLength(history []model.Event) string {
	for i, count := range history {
		if count.Op.Kind != j.Rules.Count || j.Rules.Put == "" {
			continue
		}
		inside, isAlone := 0, true
		for k, e := range history {
			switch {
			case k == i || e.Call > count.Return:
			case e.Return > count.Call:
				isAlone = false
			case j.isPutting(e.Op) && e.Op.OK:
				inside++
			case j.isTaking(e.Op) && e.Op.OK:
				inside--
			}
		}
		if isAlone && count.Op.Result != inside {
			return fmt.Sprintf("Len returns %d, but the %s holds %d and no other call is in progress", count.Op.Result, j.subject.Structure, inside)
		}
	}
	return ""
}
