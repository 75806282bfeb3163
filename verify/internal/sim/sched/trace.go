package sched

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// mostEvents is more than anybody reads.
const mostEvents = 5000

// A tracer records a run for a person.
type tracer struct {
	events                []protocol.Event
	hasPreempted, isMuted bool
	// accesses are the sites of the plain accesses to record.
	accesses []int32
	// names are given in order of appearance, so they are the same each time.
	names  map[uintptr]string
	counts map[string]int
	// early holds what a thread has done in a call before its first step, which is
	// when the call begins.
	early map[int][]protocol.Event
}

// StartTrace has the next run recorded, with its plain accesses at some sites.
func (x *Execution) StartTrace(accesses []protocol.Site) {
	x.tracer = &tracer{names: map[uintptr]string{}, counts: map[string]int{}, early: map[int][]protocol.Event{}}
	for _, s := range accesses {
		x.tracer.accesses = append(x.tracer.accesses, int32(s))
	}
}

// StopTrace returns what has happened since [Execution.StartTrace].
func (x *Execution) StopTrace() []protocol.Event {
	events := x.tracer.events
	x.tracer = nil
	return events
}

// Tracing reports whether the run is being recorded, and so wants labels.
func (x *Execution) Tracing() bool { return x.tracer != nil }

func (x *Execution) trace(kind protocol.EventKind, s protocol.Site, text string) {
	if x.tracer == nil || x.Ending || x.tracer.isMuted {
		return
	}
	// A long prefill would crowd out what follows.
	settingUp := len(x.Threads) == 1 && x.Current.Call != nil && kind == protocol.Called
	if settingUp {
		x.tracer.events = x.tracer.events[:0]
	}
	if len(x.tracer.events) >= mostEvents {
		if !x.Subject.IsTest {
			return
		}
		// The end of a test is what leads to its failure.
		x.tracer.events = slices.Replace(x.tracer.events, mostEvents/4, mostEvents/2, protocol.Event{Kind: protocol.Noted, Text: "many steps are left out"})
	}
	event := protocol.Event{Thread: x.Current.ID, Kind: kind, Site: s, Text: text, Preempts: x.tracer.hasPreempted}
	x.tracer.hasPreempted = false
	if kind == protocol.Stepped && x.Current.repeats == 0 && s > 0 {
		event.CallerFile, event.CallerLine = x.caller()
	}
	t, tr := x.Current, x.tracer
	if t.Call != nil && t.Call.Began == 0 {
		if len(tr.early[t.ID]) < mostEvents {
			tr.early[t.ID] = append(tr.early[t.ID], event)
		}
		return
	}
	tr.events, tr.early[t.ID] = append(append(tr.events, event), tr.early[t.ID]...), nil
}

// ShowCall traces a call that the run has ended before its first step.
func (x *Execution) ShowCall(t *Thread) {
	if tr := x.tracer; tr != nil && t.Call != nil && t.Call.Began == 0 && t.Call.Label != "" {
		tr.events = append(append(tr.events, protocol.Event{Thread: t.ID, Kind: protocol.Called, Text: t.Call.Label}), tr.early[t.ID]...)
		t.Call.Label = ""
	}
}

// TraceAccess records a plain read or write, if it is one of those that the trace is to show.
func (x *Execution) TraceAccess(s protocol.Site, text string) {
	if slices.Contains(x.tracer.accesses, int32(s)) {
		x.trace(protocol.Accessed, s, text)
	}
}

// TraceStep records what the step in progress does.
func (x *Execution) TraceStep(s protocol.Site, text string) { x.trace(protocol.Stepped, s, text) }

// Note records a remark.
func (x *Execution) Note(s protocol.Site, text string) { x.trace(protocol.Noted, s, text) }

// MuteTrace leaves the rest of the run out, but for the waits that a failure is about.
func (x *Execution) MuteTrace() {
	if x.tracer != nil {
		x.tracer.isMuted = true
	}
}

func (x *Execution) notePreemption() {
	if x.tracer != nil {
		x.tracer.hasPreempted = true
	}
}

func (x *Execution) noteFor(t *Thread, s protocol.Site, text string) {
	current := x.Current
	x.Current = t
	x.Note(s, text)
	x.Current = current
}

func (x *Execution) noteWait(t *Thread) {
	x.ShowCall(t)
	if x.tracer != nil && t.Wait != forChange {
		x.tracer.events = append(x.tracer.events, protocol.Event{Thread: t.ID, Kind: protocol.Stepped, Site: t.Site, Text: "waits"})
	}
}

// MarkABA marks the event at index, if the trace had room for it.
func (x *Execution) MarkABA(index int) {
	if index < x.TraceLength() {
		x.tracer.events[index].ABA = true
	}
}

// TraceLength returns the number of events so far.
func (x *Execution) TraceLength() int {
	if x.tracer == nil {
		return 0
	}
	return len(x.tracer.events)
}

func (x *Execution) cutTrace(length int) {
	if x.tracer != nil {
		x.tracer.events = x.tracer.events[:min(length, len(x.tracer.events))]
	}
}

// foldTrace replaces a repeated turn of a loop with one note.
func (x *Execution) foldTrace(s protocol.Site, from int) {
	if x.tracer == nil {
		return
	}
	events, id := x.tracer.events, x.Current.ID
	from = min(from, len(events))
	others := slices.DeleteFunc(events[from:], func(e protocol.Event) bool { return e.Thread == id })
	x.tracer.events = events[:from+len(others)]
	const text = "repeats the same steps"
	for _, e := range slices.Backward(x.tracer.events) {
		if e.Thread == id && e.Text == text {
			return
		} else if e.Thread == id {
			break
		}
	}
	x.Note(s, text)
}

// Show words a value, during a trace.
func (x *Execution) Show(value any) string {
	v := reflect.ValueOf(value)
	switch v.Kind() {
	case reflect.Invalid:
		return "nil"
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan, reflect.Map, reflect.Func, reflect.Slice:
		if v.IsNil() {
			return "nil"
		}
		return x.Name(v.Pointer(), noun(v.Type()))
	case reflect.Struct, reflect.Array:
		return noun(v.Type())
	case reflect.String:
		return fmt.Sprintf("%.24s", v.String())
	}
	// A method of the user's could wait for a lock, or change something.
	if v.CanInt() && v.Type().PkgPath() != "time" {
		value = v.Int()
	} else if v.CanUint() {
		value = v.Uint()
	}
	return fmt.Sprintf("%.24s", fmt.Sprint(value))
}

// Name gives an address a name such as node#1, during a trace.
func (x *Execution) Name(p uintptr, noun string) string {
	tr := x.tracer
	if tr.names[p] == "" {
		tr.counts[noun]++
		tr.names[p] = fmt.Sprintf("%s#%d", noun, tr.counts[noun])
	}
	return tr.names[p]
}

// noun is the last word of a type's name: "node" for *jobQueueNode[int].
func noun(t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	name, _, _ := strings.Cut(t.Name(), "[")
	if name == "" {
		return t.Kind().String()
	}
	return strings.ToLower(name[max(0, strings.LastIndexFunc(name, unicode.IsUpper)):])
}
