package verdicts_test

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"example.com/tests/verdicts"
)

// want pass: exhaustive, 1 schedule$
func TestOneGoroutineRunsOnce(t *testing.T) {
	for name := range map[string]bool{"a": true, "b": true, "c": true} {
		t.Run(name, func(t *testing.T) { time.Sleep(time.Hour) })
	}
}

// want skipped
func TestSkips(t *testing.T) { t.Skip("not today") }

// want pass: ^exhaustive
func TestEachScheduleStartsAfresh(t *testing.T) {
	if verdicts.Visit("a") != 1 || os.Getenv("VISITED") != "" {
		t.Fatal("an earlier schedule shows")
	}
	os.Setenv("VISITED", "yes")
	done := make(chan bool)
	go func() { done <- true }()
	<-done
}

// want pass
func TestWatchdogStaysQuiet(t *testing.T) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		for range 3 {
			select {
			case <-time.After(time.Millisecond):
			case <-t.Context().Done():
			}
		}
	}()
	select {
	case <-done:
	case <-time.After(5 * time.Second):
		t.Fatal("too slow")
	}
}

// want pass
func TestWatchdogByClock(t *testing.T) {
	var isDone atomic.Bool
	go isDone.Store(true)
	for start := time.Now(); !isDone.Load(); runtime.Gosched() {
		if time.Since(start) > 5*time.Second {
			t.Fatal("too slow")
		}
	}
}

// want pass
func TestWatchdogIsNeverStopped(t *testing.T) {
	time.AfterFunc(time.Hour, func() { panic("too slow") })
}

// want pass
func TestBusyUntilTimeIsUp(t *testing.T) {
	var isOver atomic.Bool
	var count atomic.Int64
	var wg sync.WaitGroup
	wg.Go(func() {
		for !isOver.Load() {
			count.Add(1)
		}
	})
	time.Sleep(20 * time.Millisecond)
	isOver.Store(true)
	wg.Wait()
}

// want pass
func TestOrderOfEndings(t *testing.T) {
	var mu sync.Mutex
	var events []string
	note := func(event string) {
		mu.Lock()
		defer mu.Unlock()
		events = append(events, event)
	}
	t.Run("group", func(t *testing.T) {
		ctx := t.Context()
		t.Cleanup(func() { note("first") })
		t.Cleanup(func() { note(context.Cause(ctx).Error()) })
		for range 2 {
			t.Run("child", func(t *testing.T) {
				t.Parallel()
				defer note("child")
				t.SkipNow()
			})
		}
		note("body")
	})
	if got := strings.Join(events, ", "); got != "body, child, child, context canceled, first" {
		t.Error(got)
	}
}

// want pass
func TestFilesAndLogging(t *testing.T) {
	answer, err := os.ReadFile("testdata/answer")
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.OpenFile(filepath.Join(t.TempDir(), "log"), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	logger := slog.New(slog.NewJSONHandler(file, nil))
	var wg sync.WaitGroup
	wg.Go(func() { logger.Info("read", "answer", struct{ Text string }{string(answer)}) })
	logger.Info("waiting")
	wg.Wait()
}

// want pass
func TestBubble(t *testing.T) {
	time.Sleep(time.Minute)
	synctest.Test(t, func(t *testing.T) {
		start, isDone := time.Now(), false
		go func() {
			time.Sleep(time.Millisecond)
			isDone = true
		}()
		time.Sleep(time.Millisecond)
		synctest.Wait()
		if !isDone || time.Since(start) != time.Millisecond || !start.Equal(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)) {
			t.Error(isDone, start, time.Since(start))
		}
	})
}

// want pass: ^not exhaustive
func TestHundredsOfGoroutinesAndAMillionSteps(t *testing.T) {
	var total atomic.Int64
	var wg sync.WaitGroup
	for range 200 {
		wg.Go(func() {
			for range 5000 {
				total.Add(1)
			}
		})
	}
	wg.Wait()
	if total.Load() != 1_000_000 {
		t.Error(total.Load())
	}
}
