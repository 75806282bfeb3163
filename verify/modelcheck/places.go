package modelcheck

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/concgen/concgen/verify/internal/instrument"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A siteMap turns the sites in one of a worker's results into places in the source.
type siteMap struct {
	sites  []instrument.Site
	places []protocol.Place
}

func shortPath(file string) string {
	if wd, err := os.Getwd(); err == nil {
		if relative, err := filepath.Rel(wd, file); err == nil && len(relative) < len(file) {
			return relative
		}
	}
	return file
}

// inLibrary returns the place of a site of the standard library's, if it has one.
func (m siteMap) inLibrary(s protocol.Site) (protocol.Place, bool) {
	if s >= 0 || s.Place() < 0 || s.Place() >= len(m.places) {
		return protocol.Place{}, false
	}
	return m.places[s.Place()], true
}

func isDriver(site instrument.Site) bool {
	return filepath.Base(site.Position.Filename) == protocol.DriverFile
}

func (m siteMap) describe(s protocol.Site) string {
	place, isKnown := m.inLibrary(s)
	switch {
	case s > 0 && int(s) < len(m.sites) && isDriver(m.sites[s]):
		return "the caller's use of the result"
	case s > 0 && int(s) < len(m.sites):
		return fmt.Sprintf("%s:%d", shortPath(m.sites[s].Position.Filename), m.sites[s].Position.Line)
	case !isKnown || place == protocol.Place{}:
		return "an unknown place"
	case place.File == "":
		return fmt.Sprintf("%s:%d (in %s)", place.LibraryFile, place.LibraryLine, place.Function)
	case place.Function == "":
		return fmt.Sprintf("%s:%d", shortPath(place.File), place.Line)
	}
	return fmt.Sprintf("%s:%d (in %s)", shortPath(place.File), place.Line, place.Function)
}

var placeholder = regexp.MustCompile(`‹(?:([^›]*):)?(-?\d+)›`)

// withPlaces puts a file and a line in place of each site in a message.
func (m siteMap) withPlaces(message string) string {
	return placeholder.ReplaceAllStringFunc(message, func(found string) string {
		parts := placeholder.FindStringSubmatch(found)
		number, _ := strconv.ParseInt(parts[2], 10, 64)
		if parts[1] != "" {
			return fmt.Sprintf("%s:%d", shortPath(parts[1]), number)
		}
		return m.describe(protocol.Site(number))
	})
}

// events words a trace. A call into the library is one line, but for the accesses that are at fault.
func (m siteMap) events(trace []protocol.Event, failure *protocol.Failure) (events []Event) {
	sources := sourceFiles{}
	// last is the call into the library that the last event stands for.
	var last protocol.Place
	for _, e := range trace {
		if e.Kind == protocol.Accessed && !slices.Contains(failure.Sites, e.Site) {
			continue
		}
		event := m.event(e, sources)
		place, isCall := m.inLibrary(e.Site)
		isCall = isCall && e.Kind == protocol.Stepped
		place.LibraryFile, place.LibraryLine = "", 0
		if n := len(events); isCall && n > 0 && !e.Preempts && place == last && events[n-1].Goroutine == event.Goroutine {
			if isAboutWaiting(event.Text) {
				events[n-1].Text = event.Text
			} else if !isAboutWaiting(events[n-1].Text) {
				events[n-1].Text = ""
			}
			continue
		}
		last = protocol.Place{Line: -1}
		if isCall {
			last = place
		}
		events = append(events, event)
	}
	return withFaultsMarked(events, failure)
}

// withFaultsMarked marks the last access at each of the failure's places, and the waits that end a
// run. It drops the earlier accesses there of the same goroutine, if they are many.
func withFaultsMarked(events []Event, failure *protocol.Failure) []Event {
	const mostRepeated = 3
	type access struct {
		goroutine, file string
		line            int
	}
	counts, isEnd := map[access]int{}, true
	var kept []Event
	for _, e := range slices.Backward(events) {
		isEnd = isEnd && (e.Text == "waits" || e.Text == "fails" || e.Kind == string(protocol.Called))
		key := access{e.Goroutine, e.File, e.Line}
		if e.Kind == string(protocol.Accessed) {
			counts[key]++
			e.AtFault = counts[key] == 1 && mentions(failure.Message, e.Goroutine)
		} else {
			e.AtFault = isEnd && e.Kind == string(protocol.Stepped)
		}
		if e.Kind != string(protocol.Accessed) || counts[key] <= mostRepeated {
			kept = append(kept, e)
		}
	}
	slices.Reverse(kept)
	return kept
}

func mentions(message, goroutine string) bool {
	return slices.Contains(goroutineName.FindAllString(message, -1), goroutine)
}

func isAboutWaiting(text string) bool {
	return strings.Contains(text, "wait") || strings.Contains(text, "wake")
}

func (m siteMap) event(e protocol.Event, sources sourceFiles) Event {
	event := Event{Goroutine: protocol.ThreadName(e.Thread), Kind: string(e.Kind), Text: e.Text, Preempts: e.Preempts}
	if e.ABA {
		event.Text += abaMark
	}
	if place, ok := m.inLibrary(e.Site); ok {
		event.File, event.Line, event.Source = shortPath(place.File), place.Line, sources.line(place.File, place.Line)
		switch {
		case e.Kind == protocol.Noted:
			event.Source = ""
		case e.Kind == protocol.Accessed && place.Function != "":
			event.Source = fmt.Sprintf("in %s, at %s:%d", place.Function, place.LibraryFile, place.LibraryLine)
		case place.File == "", !strings.Contains(event.Source, place.Function[strings.LastIndexByte(place.Function, '.')+1:]), strings.HasPrefix(event.Source, "func "):
			event.Source = place.Function // the line does not say what is called, as when that was deferred
		}
		// The values of the library's own variables would mean nothing.
		if e.Kind == protocol.Stepped && strings.Contains(event.Text, "→") && !strings.HasPrefix(place.Function, "atomic.") {
			event.Text = ""
		}
		return event
	} else if e.Site <= 0 {
		return event
	}
	site := m.sites[e.Site]
	if isDriver(site) {
		event.Source = "the result"
		return event
	}
	event.File, event.Line = shortPath(site.Position.Filename), site.Position.Line
	if e.Kind == protocol.Noted {
		return event
	}
	event.Source = site.Text
	if source := sources.line(e.CallerFile, e.CallerLine); site.InWrapper && source != "" {
		event.File, event.Line, event.Source = shortPath(e.CallerFile), e.CallerLine, source
	}
	return event
}

const abaMark = " (ABA)"

// sourceFiles holds the lines of those that have been read.
type sourceFiles map[string][]string

// line returns "" if the line cannot be read.
func (files sourceFiles) line(file string, line int) string {
	if files[file] == nil {
		content, _ := os.ReadFile(file)
		files[file] = strings.Split(string(content), "\n")
	}
	if line < 1 || line > len(files[file]) {
		return ""
	}
	return strings.TrimSuffix(strings.TrimSpace(files[file][line-1]), " {")
}
