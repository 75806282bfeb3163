package gotest

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
)

// Do implements [hook.Tester].
func (r *runner) Do(s hook.Site, p unsafe.Pointer, method string, arguments ...any) any {
	if method == "M.Run" {
		r.serve()
		return 0
	}
	defer hook.Resume(hook.Suspend())
	site := protocol.Site(s)
	switch method {
	case "Bubble":
		r.bubble(site, arguments[0].(func()))
		return nil
	case "Wait":
		r.waitInBubble(site)
		return nil
	}
	t := r.find(p)
	switch method {
	case "Name":
		return t.name
	case "Failed":
		return t.hasFailed
	case "Skipped":
		return t.isSkipped
	case "Fail":
		r.fail(t)
	case "FailNow":
		r.fail(t)
		exit()
	case "SkipNow":
		t.isSkipped, r.isSkipped = true, r.isSkipped || t == r.tests[0]
		exit()
	case "log":
		r.logLine(t, arguments[0].(string))
	case "Output":
		return io.Writer(output{r, t})
	case "Helper":
		r.markHelper()
	case "Cleanup":
		t.cleanups = append(t.cleanups, arguments[0].(func()))
	case "Context":
		return t.context()
	case "TempDir":
		return r.tempDir()
	case "Parallel":
		r.parallel(t)
	case "Run":
		return r.runSubtest(site, t, arguments[0].(string), arguments[1].(func(*testing.T)))
	case "Synctest":
		r.bubble(site, func() { r.runInline(t, arguments[0].(func(*testing.T))) })
	}
	return nil
}

// exit ends the calling goroutine, whose deferred calls are the code under test.
func exit() {
	hook.Resume(hook.Running)
	runtime.Goexit()
}

func (t *test) context() context.Context {
	if t.ctx == nil {
		defer hook.Resume(sim.Explore())
		t.ctx, t.cancel = context.WithCancel(context.Background())
		if t.isEnding {
			t.cancel()
		}
	}
	return t.ctx
}

func (r *runner) tempDir() string {
	folder, err := os.MkdirTemp(r.subject.TempDir, "")
	if err != nil {
		r.x.GiveUp("%v: %v", r.x.Here(), err)
	}
	r.folders = append(r.folders, folder)
	return folder
}

// fail ends the run at the first failure, so that the trace ends there too.
func (r *runner) fail(t *test) {
	t.hasFailed = true
	if t.isMock {
		return
	} else if !r.x.Tracing() {
		r.x.Fail(protocol.TestFailed, "%s fails", t.name)
	}
	file, line := r.callSite()
	message := ""
	if t.loggedAt == protocol.Position(file, line) {
		message = ": " + summary(t.lastLogged)
	}
	r.x.TraceStep(r.x.Here(), "fails")
	r.x.Fail(protocol.TestFailed, "%s fails at %s%s", t.name, protocol.Position(file, line), message)
}

// summary returns the gist of a message. Assertion libraries put that on a line of its own.
func summary(message string) string {
	if _, gist, found := strings.Cut(message, "\tError:"); found {
		message = gist
	}
	first, _, _ := strings.Cut(strings.TrimSpace(message), "\n")
	return strings.TrimRight(first, ": ")
}

const mostLogged = 200

func (r *runner) logLine(t *test, text string) {
	if !r.x.Tracing() || t.isMock {
		return
	}
	file, line := r.callSite()
	t.lastLogged, t.loggedAt = strings.Clone(text), protocol.Position(file, line)
	r.addToLog(fmt.Sprintf("%s:%d: %s", filepath.Base(file), line, text))
}

func (r *runner) addToLog(text string) {
	if len(r.log) == mostLogged {
		r.log = append(append(r.log[:mostLogged/4], "…"), r.log[mostLogged/2:]...)
	}
	r.log = append(r.log, strings.TrimSuffix(text, "\n"))
}

type output struct {
	r *runner
	t *test
}

func (o output) Write(text []byte) (int, error) {
	defer hook.Resume(hook.Suspend())
	if o.r.x.Tracing() && !o.t.isMock {
		o.r.addToLog(string(text))
	}
	return len(text), nil
}

func (r *runner) markHelper() {
	if !r.x.Tracing() {
		return
	} else if r.helpers == nil {
		r.helpers = map[string]bool{}
	}
	for frame := range r.x.UserFrames {
		r.helpers[frame.Function] = true
		return
	}
}

// callSite returns the line that a message is about, which is not in a helper.
func (r *runner) callSite() (file string, line int) {
	for frame := range r.x.UserFrames {
		if file, line = frame.File, frame.Line; !r.helpers[frame.Function] {
			break
		}
	}
	return file, line
}
