package gallerytest

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/concgen/concgen/generated/coordination"
)

type group = coordination.Singleflight[string, int]

// A caller is one call of Do, on a goroutine of its own.
type caller struct {
	leave func()
	// ending is empty until the call has ended.
	ending string
}

// call returns once the call is waiting, or has ended. An impatient one has a context that can end.
func call(g *group, isImpatient bool, fetch func(context.Context) (int, error)) *caller {
	ctx, c := context.Background(), &caller{}
	if isImpatient {
		ctx, c.leave = context.WithCancel(ctx)
	}
	go func() {
		ending := "exited"
		defer func() {
			if value := recover(); value != nil {
				ending = fmt.Sprint("panicked: ", value)
			}
			c.ending = ending
		}()
		value, err := g.Do(ctx, "key", fetch)
		ending = fmt.Sprint(value, " ", err)
	}()
	synctest.Wait()
	return c
}

func (c *caller) want(t *testing.T, prefix string) {
	t.Helper()
	synctest.Wait()
	if !strings.HasPrefix(c.ending, prefix) || prefix == "" && c.ending != "" {
		t.Errorf("the call has ended in %q, want %q", c.ending, prefix)
	}
}

func yielding(value int) func(context.Context) (int, error) {
	return func(context.Context) (int, error) { return value, nil }
}

func TestEveryCallerSharesHowFlightEnds(t *testing.T) {
	for want, end := range map[string]func() (int, error){
		"7 <nil>":        func() (int, error) { return 7, nil },
		"7 no luck":      func() (int, error) { return 7, errors.New("no luck") },
		"panicked: boom": func() (int, error) { panic("boom") },
		"panicked: runtime error: index out of range": func() (int, error) { return make([]int, 0)[runtime.NumGoroutine()], nil },
		"exited": func() (int, error) {
			runtime.Goexit()
			return 0, nil
		},
	} {
		for _, isFirstImpatient := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				g, gate := coordination.NewSingleflight[string, int](), make(chan bool)
				callers := []*caller{
					call(g, isFirstImpatient, func(context.Context) (int, error) {
						<-gate
						return end()
					}),
					call(g, false, yielding(1)), call(g, true, yielding(2)),
				}
				close(gate)
				for _, c := range callers {
					c.want(t, want)
				}
				call(g, false, yielding(3)).want(t, "3 <nil>")
			})
		}
	}
}

func TestFlightIsCancelledWhenItsLastCallerLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, gate := coordination.NewSingleflight[string, int](), make(chan bool)
		var shared context.Context
		first := call(g, true, func(ctx context.Context) (int, error) {
			shared = ctx
			<-gate
			return 1, nil
		})
		second := call(g, true, yielding(2))
		first.leave()
		first.want(t, "0 context canceled")
		second.want(t, "")
		if shared.Err() != nil {
			t.Error("the flight was cancelled with a caller left")
		}
		second.leave()
		second.want(t, "0 context canceled")
		if shared.Err() == nil {
			t.Error("the flight was not cancelled")
		}
		// The cancelled function is still running. Its end must not disturb the next flight.
		next := make(chan int)
		third := call(g, true, func(context.Context) (int, error) { return <-next, nil })
		close(gate)
		synctest.Wait()
		fourth := call(g, false, yielding(4))
		next <- 3
		third.want(t, "3 <nil>")
		fourth.want(t, "3 <nil>")
	})
}

func TestForgottenFlightKeepsItsCallers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, next := coordination.NewSingleflight[string, int](), make(chan int)
		first, second := call(g, false, func(context.Context) (int, error) { return <-next, nil }), call(g, false, yielding(2))
		g.Forget("key")
		call(g, false, yielding(3)).want(t, "3 <nil>")
		next <- 1
		first.want(t, "1 <nil>")
		second.want(t, "1 <nil>")
	})
}

func TestFlightHasValuesOfItsFirstCaller(t *testing.T) {
	type label struct{}
	ctx, cancel := context.WithCancel(context.WithValue(t.Context(), label{}, 5))
	defer cancel()
	got, _ := new(group).Do(ctx, "key", func(ctx context.Context) (int, error) { return ctx.Value(label{}).(int), nil })
	if got != 5 {
		t.Errorf("got %d", got)
	}
}

func TestPanicWithNoCallerLeftIsLogged(t *testing.T) {
	var logged strings.Builder
	log.SetOutput(&logged)
	defer log.SetOutput(os.Stderr)
	synctest.Test(t, func(t *testing.T) {
		call(coordination.NewSingleflight[string, int](), true, func(ctx context.Context) (int, error) {
			<-ctx.Done()
			panic("boom")
		}).leave()
	})
	if !strings.Contains(logged.String(), "boom") {
		t.Errorf("the log has %q", &logged)
	}
}
