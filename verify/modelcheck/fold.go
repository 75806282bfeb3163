package modelcheck

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/concgen/concgen/internal/wording"
)

const (
	// unfoldedEvents is the most that are shown without folding.
	unfoldedEvents = 60
	// A folded schedule shows about so many events for each reason, from the last backwards.
	shownAtEnd, shownOfEach, shownAtSwitch, mostSwitches = 12, 5, 3, 5
)

var goroutineName = regexp.MustCompile(`\b(G\d+|main)\b`)

// folded returns the events that matter: those at fault, those around each preemption, the last of
// each goroutine that the message names, and the calls that those are in. A note stands for each
// stretch of the rest.
func (v *Violation) folded() []Event {
	if len(v.Events) <= unfoldedEvents {
		return v.Events
	}
	left := map[string]int{}
	for _, name := range goroutineName.FindAllString(v.Message, 8) {
		left[name] = shownOfEach
	}
	shown, switches := make([]bool, len(v.Events)), 0
	for i, e := range slices.Backward(v.Events) {
		isCall := e.Kind == "call" || e.Kind == "return"
		shown[i] = shown[i] || e.AtFault || i >= len(v.Events)-shownAtEnd || left[e.Goroutine] > 0 || isCall && i >= len(v.Events)-10*unfoldedEvents
		left[e.Goroutine]--
		if e.Preempts && switches < mostSwitches {
			switches++
			for j := max(0, i-shownAtSwitch); j < min(i+shownAtSwitch, len(shown)); j++ {
				shown[j] = true
			}
		}
	}
	var events []Event
	for i := 0; i < len(v.Events); {
		hidden := slices.Index(shown[i:], true)
		if hidden < 2 {
			events, i = append(events, v.Events[i]), i+1
			continue
		}
		note := Event{Goroutine: v.Events[i+hidden].Goroutine, Kind: "note", Text: "… " + wording.Counted(hidden, "step")}
		if count := len(goroutinesOf(v.Events[i : i+hidden])); count > 1 || v.Events[i].Goroutine != note.Goroutine {
			note.Text += fmt.Sprint(" of ", wording.Counted(count, "goroutine"))
		}
		events, i = append(events, note), i+hidden
	}
	return events
}
