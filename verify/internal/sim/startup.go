package sim

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/hook"
)

// A program is initialized once, outside any run, and each run's writes are undone. But a
// goroutine's stack cannot be put back. So the goroutines and timers that initialization makes
// are held, and started afresh in each run. If initialization waits, they run for real instead,
// and then they must end.

var startup startupState

type startupState struct {
	goroutines []heldGoroutine
	timers     []heldTimer
	// alive holds where each was started of those that run for real.
	alive map[*heldGoroutine]bool
	draws uint64
	time  int64

	environment []string
	directory   string
	// doubt is something that initialization did, and that spoils every run.
	doubt string
}

type heldGoroutine struct {
	site Site
	body func()
}

type heldTimer struct {
	hook.Timer
	site    Site
	isArmed bool
}

func (s *startupState) hold(site Site, body func()) {
	s.goroutines = append(s.goroutines, heldGoroutine{site, body})
	if len(s.alive) > 0 {
		s.release() // its parent may be waiting already
	}
}

// release comes before initialization waits.
func (s *startupState) release() {
	if s.alive == nil {
		s.alive = map[*heldGoroutine]bool{}
	}
	for _, g := range s.goroutines {
		s.alive[&g] = true
		go func() {
			defer delete(s.alive, &g)
			g.body()
		}()
	}
	s.goroutines = nil
}

func (s *startupState) end() {
	//concgen:ignore plainspin a worker has one thread, which changes goroutines only where they yield
	for tries := 0; len(s.alive) > 0 && tries < 100; tries++ {
		runtime.Gosched()
	}
	hook.Current = hook.Native
	var sites []Site
	for g := range s.alive {
		sites = append(sites, g.site)
	}
	if len(sites) > 0 {
		s.doubt = fmt.Sprintf("%v: initialization starts a goroutine, waits, and leaves it running, so runs cannot start from the same state", slices.Max(sites))
	}
	s.environment = os.Environ()
	s.directory, _ = os.Getwd()
}

// before returns main, after what was held.
func (s *startupState) before(main func()) func() {
	if len(s.goroutines)+len(s.timers) == 0 {
		return main
	}
	return func() {
		x := running
		x.Current.IsBackground = true
		for _, t := range s.timers {
			x.newTimer(t.site, t.Timer, t.isArmed)
		}
		for _, g := range s.goroutines {
			x.Spawn(g.site, Explored(g.body))
		}
		x.Current.IsBackground = false
		main()
	}
}

func (s *startupState) restoreProcess() {
	_ = os.Chdir(s.directory) // if it has gone, the next run will find that too
	if slices.Equal(os.Environ(), s.environment) {
		return
	}
	os.Clearenv()
	for _, entry := range s.environment {
		name, value, _ := strings.Cut(entry, "=")
		_ = os.Setenv(name, value) // it was valid before
	}
}

func (s *startupState) setTimer(p unsafe.Pointer, duration, period int64) (wasArmed bool) {
	for i := range s.timers {
		if t := &s.timers[i]; t.Address == p {
			wasArmed, t.isArmed, t.Duration, t.Period = t.isArmed, duration >= 0, duration, period
		}
	}
	return wasArmed
}

// timerOf returns the held timer that sends on a channel, if it is armed.
func (s *startupState) timerOf(channel any) *heldTimer {
	for i := range s.timers {
		if t := &s.timers[i]; t.isArmed && !isFunction(t.Target) && channelAddress(t.Target) == channelAddress(channel) {
			return t
		}
	}
	return nil
}

// sleep lets the goroutines that run for real get on.
func (s *startupState) sleep(duration int64) {
	s.time += max(0, duration)
	if len(s.alive) > 0 {
		defer hook.Resume(hook.Suspend())
		time.Sleep(min(time.Duration(duration), time.Millisecond))
	}
}
