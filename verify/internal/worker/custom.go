package worker

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A custom structure has no rules. Its calls must end as they do in some sequential order, as in
// Lincheck (Koval et al., 2023). sequential.go finds how they can end.

// These are the results of a call that has not returned, and of one that has not begun.
const (
	waits      = "waits"
	notStarted = "never begins"
	panicked   = "panics: "
)

// report is told of a call's results, and of what its callbacks are given.
func (r *runner) report(_ *model.Call, values ...any) {
	defer hook.Resume(hook.Suspend())
	// A callback may run on a goroutine of the structure's own, which is in no call.
	i := slices.IndexFunc(r.records[:r.used], func(rec *record) bool { return &rec.Call == r.x.Current.Call })
	if i < 0 || r.Family != customFamily {
		return
	}
	for _, value := range values {
		r.records[i].results = strings.TrimPrefix(r.records[i].results+", "+render(reflect.ValueOf(value), 0), ", ")
	}
}

// invokeCustom takes a panic for a result, which a sequential order may have too.
func (r *runner) invokeCustom(c *model.Client, rec *record) {
	defer func() {
		if r.x.Ending {
			return
		} else if value := recover(); value != nil {
			rec.results, r.x.HasPanicked = panicked+fmt.Sprint(value), true
			if r.x.Tracing() {
				rec.panicPlace = r.x.PanicPlace()
			}
		}
	}()
	invoke(c, rec.op)
}

// A call is one of a scenario's, by its goroutine and its place there.
type call struct{ goroutine, index int }

// callsOf lists a scenario's calls, one goroutine's after another's.
func callsOf(scenario protocol.Scenario) (calls []call) {
	for goroutine, ops := range scenario.Threads {
		for index := range ops {
			calls = append(calls, call{goroutine, index})
		}
	}
	return calls
}

// concurrentRecords returns the record of each call, or nil.
func (r *runner) concurrentRecords() []*record {
	var records []*record
	for goroutine, ops := range r.scenario.Threads {
		end := len(records) + len(ops)
		for _, rec := range r.records[len(r.scenario.Setup):r.used] {
			if rec.participant == goroutine && rec.thread != 0 {
				records = append(records, rec)
			}
		}
		records = append(records, make([]*record, end-len(records))...)
	}
	return records
}

// ending returns the result of each call of the scenario, and then of each of main's.
func (r *runner) ending(records []*record) (results []string) {
	for _, rec := range records {
		switch {
		case rec == nil:
			results = append(results, notStarted)
		case rec.Ended == 0:
			results = append(results, waits)
		default:
			results = append(results, rec.results)
		}
	}
	for _, rec := range r.records[:r.used] {
		if rec.thread == 0 {
			results = append(results, rec.results)
		}
	}
	return results
}

func (r *runner) concludeCustom(isFinished bool) {
	if r.scenario.Adversary != nil {
		return
	}
	orders := r.sequential.own
	if isFinished {
		for _, op := range r.sequential.inspection {
			r.perform(r.own, op)
		}
		orders = r.sequential.specified
	}
	if orders.isPartial {
		return
	}
	records := r.concurrentRecords()
	ending := r.ending(records)
	var fitting []order
	for _, o := range orders.byEnding[keyOf(ending)] {
		if o.respects(records) {
			fitting = append(fitting, o)
		}
	}
	if len(fitting) == 0 {
		r.failUnexplained(records)
	}
	for i, rec := range records {
		if ending[i] == waits && !slices.ContainsFunc(fitting, func(o order) bool { return !orders.returnsIfLast(o, i, ending) }) {
			r.failAsleep(rec, "it returns if it is called after the others")
		}
	}
}

func (r *runner) failUnexplained(records []*record) {
	var described []string
	for _, rec := range r.records[len(r.scenario.Setup):r.used] {
		if message, hasPanicked := strings.CutPrefix(rec.results, panicked); hasPanicked && !r.sequential.panics[message] {
			r.x.Fail(protocol.Panic, "%s panics%s: %s", protocol.ThreadName(rec.thread), rec.panicPlace, message)
		}
		text := protocol.ThreadName(rec.thread) + "'s " + r.describe(rec)
		if rec.Ended == 0 {
			text += ", which " + waits + " for ever"
		}
		described = append(described, text)
	}
	for _, rec := range records {
		if rec != nil && rec.Ended == 0 {
			r.x.Fail(protocol.LostWakeUp, "%s's %s sleeps at %v for ever, which no sequential order explains: %s",
				protocol.ThreadName(rec.thread), rec.Claim.Name, r.x.ShowSleeper(rec.thread), strings.Join(described, "; "))
		}
	}
	on := "the type itself"
	if r.driver.Model != nil {
		on = "the model"
	}
	r.x.Fail(protocol.NotLinearizable, "no sequential order of the calls gives these results on %s: %s", on, strings.Join(described, "; "))
}
