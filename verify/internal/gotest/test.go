package gotest

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
)

// A test is a top-level one or a subtest, in one run.
type test struct {
	t      *testing.T
	name   string
	parent *test
	level  int
	// names counts those of its subtests.
	names map[string]int

	isMock, hasFailed, isSkipped bool
	// isEnding reports that its function has returned, and its subtests have.
	isEnding             bool
	lastLogged, loggedAt string
	cleanups             []func()
	ctx                  context.Context
	cancel               context.CancelFunc

	// yielded opens when it ends or becomes parallel, returned when its function does, and ended when all is over.
	yielded, returned, ended sim.Gate
	parallel                 []*test
}

func (r *runner) newTest(parent *test, name string) *test {
	t := &test{t: new(testing.T), name: name, parent: parent}
	if parent != nil {
		t.level = parent.level + 1
	}
	r.tests = append(r.tests, t)
	return t
}

// run is the whole life of a test's goroutine. The end is deferred, since FailNow and SkipNow exit.
func (r *runner) run(t *test, body func(*testing.T)) {
	hasReturned := false
	defer func() {
		hook.Suspend()
		if value := recover(); r.x.Ending {
			return
		} else if value != nil {
			r.x.Fail(protocol.Panic, "%v panics%s: %v", r.x.Current, r.x.PanicPlace(), value)
		} else if !hasReturned && !t.isSkipped {
			r.x.Fail(protocol.TestFailed, "%s calls runtime.Goexit", t.name)
		}
		r.end(t)
	}()
	sim.Explored(func() { body(t.t) })()
	hasReturned = true
}

func (r *runner) end(t *test) {
	t.returned.Open()
	for _, child := range t.parallel {
		child.ended.Wait(0)
	}
	t.isEnding = true
	if t.cancel != nil {
		sim.Explored(t.cancel)()
	}
	defer func() {
		hook.Suspend()
		if value := recover(); r.x.Ending {
			return
		} else if value != nil {
			r.x.Fail(protocol.Panic, "%v panics%s: %v", r.x.Current, r.x.PanicPlace(), value)
		}
		t.ended.Open()
		t.yielded.Open()
		if t.parent == nil {
			r.drain()
		}
	}()
	t.cleanUp()
}

// cleanUp goes on with the rest if one exits.
func (t *test) cleanUp() {
	if len(t.cleanups) == 0 {
		return
	}
	last := t.cleanups[len(t.cleanups)-1]
	t.cleanups = t.cleanups[:len(t.cleanups)-1]
	defer t.cleanUp()
	sim.Explored(last)()
}

func (r *runner) runSubtest(s protocol.Site, parent *test, name string, body func(*testing.T)) bool {
	name = parent.unique(name)
	if parent.level < len(r.subtests) && !r.subtests[parent.level].MatchString(name) {
		return true
	}
	t := r.newTest(parent, parent.name+"/"+name)
	t.isMock = parent.isMock
	site := r.x.Locate(s)
	if r.x.Tracing() {
		r.x.Note(site, "runs "+t.name+" as "+protocol.ThreadName(r.x.NextThreadID()))
	}
	r.x.SpawnQuietly(site, func() { r.run(t, body) }, false)
	t.yielded.Wait(site)
	return !t.hasFailed
}

// runInline runs a test in the calling goroutine, under its parent's name.
func (r *runner) runInline(parent *test, body func(*testing.T)) {
	hook.Suspend()
	t := r.newTest(parent, parent.name)
	t.isMock = parent.isMock
	r.run(t, body)
}

// unique returns a subtest's name as "go test" shows it.
func (t *test) unique(name string) string {
	var written strings.Builder
	for _, r := range name {
		if unicode.IsSpace(r) {
			written.WriteByte('_')
		} else if quoted := strconv.QuoteRune(r); !strconv.IsPrint(r) {
			written.WriteString(quoted[1 : len(quoted)-1])
		} else {
			written.WriteRune(r)
		}
	}
	if t.names == nil {
		t.names = map[string]int{}
	}
	name = written.String()
	earlier := t.names[name]
	t.names[name]++
	if earlier > 0 || name == "" {
		return fmt.Sprintf("%s#%02d", name, earlier)
	}
	return name
}

// parallel does nothing for a top-level test, each of which is explored alone.
func (r *runner) parallel(t *test) {
	if t.parent == nil {
		return
	}
	t.parent.parallel = append(t.parent.parallel, t)
	r.x.HasRivals = r.x.HasRivals || len(t.parent.parallel) > 1
	t.yielded.Open()
	t.parent.returned.Wait(r.x.Locate(-1))
}
