package modelcheck

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/instrument"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A Verdict is what a report comes to.
type Verdict string

const (
	Passed       Verdict = "pass"
	Failed       Verdict = "violation"
	Inconclusive Verdict = "inconclusive"
)

// A Report is the result of checking one spec.
type Report struct {
	Spec string `json:"spec"`
	// Dir is the folder of the spec's code.
	Dir       string  `json:"dir"`
	Name      string  `json:"name"`
	Structure string  `json:"structure"`
	Verdict   Verdict `json:"verdict"`
	// Shard is "i/n" if this is one share of the work.
	Shard string `json:"shard,omitempty"`
	// Replayed reports that only the schedule of a token was run.
	Replayed  bool       `json:"replayed,omitempty"`
	Violation *Violation `json:"violation,omitempty"`
	// Doubts say why the verdict is inconclusive.
	Doubts []string `json:"doubts,omitempty"`
	// Notes say where less was checked than one might expect.
	Notes []string `json:"notes,omitempty"`

	Schedules int        `json:"schedules"`
	Claims    []Claim    `json:"claims,omitempty"`
	Searched  []Searched `json:"searched,omitempty"`
	Cycles    Cycles     `json:"cycles,omitzero"`
	// Soaked counts the runs that ended in a long stretch of steady use.
	Soaked int `json:"soaked,omitempty"`
	// Endured reports that the structure stopped growing in a long run of puts and takes.
	Endured bool `json:"endured,omitempty"`
	// Adversaries counts the attempts to starve an operation that is wait-free, or fair.
	Adversaries int        `json:"adversaries,omitempty"`
	Sampled     Sampled    `json:"sampled,omitzero"`
	Shrunk      []Constant `json:"shrunk,omitempty"`
	Steps       []Place    `json:"steps,omitempty"`
	Points      []Place    `json:"points,omitempty"`
	// NotCalled lists the exported methods that no scenario has.
	NotCalled []Omission `json:"notCalled,omitempty"`
	// Timers is how often in a run a timer could expire while a goroutine could run, if the code has any.
	Timers int `json:"timers,omitempty"`
	// Spins are the places of the loops that count, and were taken to wait for ever because they lasted so long.
	Spins []string `json:"spins,omitempty"`
}

// An Omission is a method that was never called.
type Omission struct {
	Method string `json:"method"`
	Reason string `json:"reason"`
}

// A Claim is what one operation was held to.
type Claim struct {
	Operation string `json:"operation"`
	Progress  string `json:"progress"`
	// Weaker is what it was held to in place of being linearizable, if anything.
	Weaker string `json:"weaker,omitempty"`
	// Fairness is that of an operation that waits, unless it claims none.
	Fairness string `json:"fairness,omitempty"`
	// MostSteps is the most atomic steps seen in one call, and DeclaredSteps the
	// bound that the code gives, if any.
	MostSteps     int `json:"mostSteps"`
	DeclaredSteps int `json:"declaredSteps,omitempty"`
}

// Searched is the exhaustive search of the scenarios of one shape.
type Searched struct {
	// Operations is how many each goroutine has, as in "2+1".
	Operations string `json:"operations"`
	Scenarios  int    `json:"scenarios"`
	// AllScenarios is false if there were too many, and these are a sample.
	AllScenarios bool `json:"allScenarios"`
	// Preemptions is the highest bound that was completed, or -1.
	Preemptions int `json:"preemptions"`
	Schedules   int `json:"schedules"`
	// Crowded counts the scenarios that start so many goroutines that their schedules were only sampled.
	Crowded int `json:"crowded,omitempty"`
	// Zero reports that the scenarios start from the type's zero value.
	Zero bool `json:"zero,omitempty"`
	// Panics reports that the first goroutine begins with a further call, which must panic.
	Panics bool `json:"panics,omitempty"`
	// Operation is one that is in every scenario here, and in few others.
	Operation string `json:"operation,omitempty"`
	// Method is one that has no model and is in every scenario, so that results were not judged.
	Method string `json:"method,omitempty"`
	// Size is how much the structure holds at the start, if that was found to lead to some steps.
	Size int `json:"size,omitempty"`
}

// Cycles is the search of pairs of calls, with any number of preemptions.
type Cycles struct {
	Pairs int `json:"pairs"`
	// Exhausted counts the pairs whose every schedule was run.
	Exhausted int `json:"exhausted"`
	Schedules int `json:"schedules"`
}

// Sampled is the run of random schedules.
type Sampled struct {
	Scenarios int    `json:"scenarios"`
	Schedules int    `json:"schedules"`
	Seed      uint64 `json:"seed"`
}

// A Constant is one that was given a smaller value.
type Constant struct {
	Name string `json:"name"`
	Was  string `json:"was"`
	Now  int    `json:"now"`
}

// A Place is an atomic step or a linearization point in the source.
type Place struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Source  string `json:"source"`
	Reached bool   `json:"reached"`
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

func (e *exploration) places(kind instrument.SiteKind) (places []Place) {
	for number, site := range e.subject.Sites {
		if site.Kind == kind {
			places = append(places, Place{shortPath(site.Position.Filename), site.Position.Line, site.Text, e.reached[protocol.Site(number)]})
		}
	}
	return places
}

func unreached(places []Place) []Place {
	if missed := slices.DeleteFunc(slices.Clone(places), func(p Place) bool { return p.Reached }); len(missed) > 0 {
		return missed
	}
	return nil
}

func (e *exploration) missesPoint() bool {
	for number, site := range e.subject.Sites {
		if site.Kind == instrument.Point && !e.reached[protocol.Site(number)] {
			return true
		}
	}
	return false
}

func (e *exploration) reportCoverage() {
	r, sub := e.report, e.subject
	r.Steps, r.Points = e.places(instrument.Step), e.places(instrument.Point)
	if len(r.Doubts) == 0 {
		for _, point := range unreached(r.Points) {
			e.doubt("%v: no call took effect at this linearization point, so it is unchecked", point)
		}
	}
	r.Verdict = Passed
	if len(r.Doubts) > 0 {
		r.Verdict = Inconclusive
	}
	if e.Shards > 1 {
		r.Shard = fmt.Sprintf("%d/%d", e.Shard, e.Shards)
	}
	for _, kind := range sub.kinds {
		if kind == model.Cancel {
			continue // it is the context's, not the structure's
		}
		claim := sub.Claims[kind]
		held := Claim{Operation: claim.Name, Progress: string(contract.ProgressLevels[claim.Progress]), Weaker: sub.byKind[kind].Weaker, MostSteps: e.mostSteps[kind], DeclaredSteps: claim.Steps}
		if claim.Waits && sub.Fairness != protocol.Unfair {
			held.Fairness = string(contract.FairnessLevels[sub.Fairness])
		}
		r.Claims = append(r.Claims, held)
		if claim.Progress == protocol.BoundedWaitFree && claim.Steps == 0 {
			r.Notes = append(r.Notes, claim.Name+" declares no bound on its steps, so it was checked as wait-free")
		}
	}
	for _, constant := range sub.Shrunk {
		r.Shrunk = append(r.Shrunk, Constant(constant))
	}

	for _, omitted := range sub.omitted {
		r.NotCalled = append(r.NotCalled, Omission(omitted))
	}
	r.Notes = append(r.Notes, sub.notes...)
	if !sub.checksPoints() && !sub.isCustom() {
		r.Notes = append(r.Notes, "it has no annotated linearization points, so each history was searched for an order")
	}
	if 0 < e.distinct && e.distinct < sub.Elements && sub.description.HasElement() {
		r.Notes = append(r.Notes, fmt.Sprintf(`only %d distinct elements could be made, so some reorderings could go unseen; add a "sample" if there are more`, e.distinct))
	}
	if e.random {
		r.Notes = append(r.Notes, "it draws random numbers, of which only a few were tried")
	}
	if e.isLate() {
		r.Notes = append(r.Notes, "the time ran out, so another machine may get further")
	}
}
