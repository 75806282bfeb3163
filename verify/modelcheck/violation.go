package modelcheck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/wording"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A Violation is a broken claim, and a schedule that breaks it.
type Violation struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
	// Setup describes the state that the schedule starts from.
	Setup       string  `json:"setup"`
	Preemptions int     `json:"preemptions"`
	Events      []Event `json:"events"`
	// Token runs the schedule again, as [Options.Replay].
	Token string `json:"token"`
}

// An Event is one thing that a goroutine did.
type Event struct {
	Goroutine string `json:"goroutine"`
	// Kind is "call", "return", "step", "access" or "note".
	Kind   string `json:"kind"`
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Source string `json:"source,omitempty"`
	// Text is the call, the result, the values of a step, or the note.
	Text string `json:"text,omitempty"`
	// AtFault marks an access or a wait that the violation is about, and Preempts the first event
	// after a preemption.
	AtFault  bool `json:"atFault,omitempty"`
	Preempts bool `json:"preempts,omitempty"`
}

func (sub *subject) violation(token *replayToken, result protocol.Result) *Violation {
	failure := result.Failure
	v := &Violation{Kind: string(failure.Kind), Message: failure.Message, Setup: sub.describeSetup(token.scenario), Preemptions: failure.Preemptions, Token: token.String()}

	// The steps of main are shown only if the violation comes before any other's.
	trace := result.Trace
	if token.scenario.Soak && failure.Kind == protocol.Leak {
		trace = slices.DeleteFunc(trace, func(e protocol.Event) bool { return e.Thread == 0 })
	}
	if first := slices.IndexFunc(trace, func(e protocol.Event) bool { return e.Thread != 0 }); first >= 0 {
		trace = trace[first:]
		if failure.Kind == protocol.NotLinearizable || failure.Kind == protocol.WrongPoint || failure.Kind == protocol.Leak || failure.Kind == protocol.Overtakes {
			trace = slices.DeleteFunc(trace, func(e protocol.Event) bool {
				return e.Thread == 0 && e.Kind != protocol.Called && e.Kind != protocol.Returned
			})
		}
	}
	const shownOfLongRun = 20
	if token.scenario.Endures && len(trace) > shownOfLongRun {
		trace = append(trace[:shownOfLongRun], protocol.Event{Thread: trace[shownOfLongRun].Thread, Kind: protocol.Noted, Text: "and so on"})
	}
	sites := siteMap{sub.Sites, result.Places}
	v.Events, v.Message = sites.events(trace, failure), sites.withPlaces(v.Message)
	explainsABA := failure.Kind == protocol.NotLinearizable || failure.Kind == protocol.DoubleRetire || failure.Kind == protocol.DataRace
	if i := slices.IndexFunc(v.Events, func(e Event) bool { return strings.HasSuffix(e.Text, abaMark) }); i >= 0 && explainsABA {
		e := v.Events[i]
		v.Message += fmt.Sprintf("; %s's compare-and-swap at %s:%d succeeded on a value that had changed and come back (ABA)", e.Goroutine, e.File, e.Line)
	}
	return v
}

func (sub *subject) describeSetup(scenario protocol.Scenario) string {
	text := "a new " + sub.Structure
	if scenario.Zero {
		text = "a zero " + sub.Structure
	}
	if scenario.Capacity > 0 {
		text += fmt.Sprint(" of capacity ", scenario.Capacity)
	}
	if sub.isCustom() {
		text = "a new value"
	}
	if held := scenario.Ballast - scenario.Unloaded; scenario.Unloaded > 0 {
		text += fmt.Sprintf(" left with %d other keys of %d", held, scenario.Ballast)
	} else if held > 0 {
		text += " filled with " + wording.Counted(held, "other key")
	}
	describe := func(op model.Operation) string { return sub.describeCall(op, scenario.Capacity) }
	var calls []string
	for ops := scenario.Setup; len(ops) > 0; {
		run := 1
		for run < len(ops) && ops[run].Kind == ops[0].Kind {
			run++
		}
		if run > 3 {
			calls, ops = append(calls, fmt.Sprintf("%d calls from %s to %s", run, describe(ops[0]), describe(ops[run-1]))), ops[run:]
		} else {
			calls, ops = append(calls, describe(ops[0])), ops[1:]
		}
	}
	if len(calls) > 0 {
		text += ", after " + strings.Join(calls, ", ")
	}
	if scenario.Handles {
		text += ", with a handle for each goroutine"
	}
	if scenario.Adversary != nil {
		text += ", against an adversary"
	}
	if scenario.Endures {
		text += ", with each goroutine repeating its calls"
	}
	return text
}
