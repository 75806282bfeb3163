// Package sharded is the template for sharing one call among those who want its result.
package sharded

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"runtime/debug"

	"github.com/concgen/concgen/templates/internal/keyed/directory"
	"github.com/concgen/concgen/templates/internal/keyed/hashing"
	"github.com/concgen/concgen/templates/internal/waiting"
)

// Duplicate suppression, as in groupcache's singleflight, with contexts.
//
// A flight is one run of a function. It has an entry under its key for as long as newcomers may
// join it, and its callers sleep in that entry's line. The last to give up removes the entry, under
// the mutex that joining needs, and only then cancels the flight. So nobody joins a cancelled one.
//
// A first caller that can never give up runs the function itself, which saves starting a goroutine.
//
// A call takes effect when it starts or joins a flight, but only its result shows which it did.

// Group runs one function at a time for each key, and gives its result to all who ask meanwhile.
// It keeps nothing afterwards. Keys are equal as in a built-in map. The zero value is ready to use.
// It must not be copied.
//
//concgen:type singleflight progress=blocking zero=ready
type Group[K hashing.Hashable, V any] struct{ flights directory.Directory[K] }

// An outcome is how a function has ended. If it has neither returned nor panicked, it has called
// runtime.Goexit.
type outcome[K hashing.Hashable, V any] struct {
	value       V
	err         error
	hasReturned bool
	panicked    interface{}
}

// New returns a group with no call in flight.
func New[K hashing.Hashable, V any]() *Group[K, V] {
	g := &Group[K, V]{}
	g.flights.Open(true)
	return g
}

// Do returns the result of the function that is in flight for key. If there is none, that is fetch.
// If ctx ends first, it returns ctx's error at once. It is blocking.
//
// The function's context has the values of ctx, but not its deadline. It is cancelled only when
// every caller has left. The function may run on another goroutine, and may outlast them.
//
// If it panics, each caller panics with the same value, and if it calls runtime.Goexit, each does.
// A runtime error comes wrapped with its stack. A panic with no caller left is logged.
//
//concgen:op do unfixed=ok
func (g *Group[K, V]) Do(ctx context.Context, key K, fetch func(context.Context) (V, error)) (value V, err error) {
	if err := ctx.Err(); err != nil {
		return value, err
	}
	done := ctx.Done()
	s, hash := g.flights.Locate(key)
	s.Mu.Lock()
	e := s.Find(key, hash)
	if e == nil && done == nil {
		e = s.Add(key, hash)
		s.Mu.Unlock()
		return fly[K, V](ctx, s, e, fetch, true)
	}
	if e == nil {
		e = s.Add(key, hash)
		shared, cancel := context.WithCancel(context.WithoutCancel(ctx))
		e.Cancel = cancel
		go fly[K, V](shared, s, e, fetch, false)
	}
	// Nobody is passed over, since each must be counted until it has left.
	w := e.Line.Join(nil)
	s.Mu.Unlock()
	if !w.Sleep(done) && giveUp[K](s, e, w) {
		w.Recycle()
		return value, ctx.Err()
	}
	ended := w.Payload.(*outcome[K, V])
	w.Payload = nil // or the idle waiter would keep the result alive
	w.Recycle()
	if ended.panicked != nil {
		panic(ended.panicked)
	} else if !ended.hasReturned {
		runtime.Goexit()
	}
	return ended.value, ended.err
}

// Forget makes later calls for key start a flight of their own. One that is under way goes on,
// for those who have joined it. It is blocking.
//
//concgen:op forget unfixed=ok
func (g *Group[K, V]) Forget(key K) {
	s, hash := g.flights.Locate(key)
	s.Mu.Lock()
	defer s.Mu.Unlock()
	if e := s.Find(key, hash); e != nil {
		s.Remove(e)
	}
}

// giveUp returns false if the flight has ended first. Its entry may then be another's.
func giveUp[K hashing.Hashable](s *directory.Shard[K], e *directory.Entry[K], w *waiting.Waiter) bool {
	s.Mu.Lock()
	defer s.Mu.Unlock()
	if !e.Line.Withdraw(w) {
		return false
	}
	if e.Line.IsEmpty() && e.Cancel != nil {
		s.Remove(e)
		e.Cancel()
	}
	return true
}

// fly runs a function, and tells those in line how it ended.
func fly[K hashing.Hashable, V any](ctx context.Context, s *directory.Shard[K], e *directory.Entry[K], fetch func(context.Context) (V, error), isCaller bool) (V, error) {
	var ended outcome[K, V]
	defer func() {
		var original interface{}
		if !ended.hasReturned {
			original = recover()
			ended.panicked = withStack(original)
		}
		hasWaiters := land[K, V](s, e, &ended)
		if original != nil && isCaller {
			panic(original)
		} else if original != nil && !hasWaiters {
			log.Printf("{name}: panic in a function whose callers have all left: %v\n%s", original, debug.Stack())
		}
	}()
	ended.value, ended.err = fetch(ctx)
	ended.hasReturned = true
	return ended.value, ended.err
}

func land[K hashing.Hashable, V any](s *directory.Shard[K], e *directory.Entry[K], ended *outcome[K, V]) (hasWaiters bool) {
	s.Mu.Lock()
	if hasWaiters = !e.Line.IsEmpty(); hasWaiters {
		shared := *ended // so that only a flight with waiters allocates
		for w := e.Line.Front(); w != nil; w = e.Line.Front() {
			w.Payload = &shared
			e.Line.Wake(w)
		}
	}
	e.Cancel = nil
	s.Discard(e)
	s.Mu.Unlock()
	return hasWaiters
}

// withStack keeps the place of a runtime error, which its message does not give.
func withStack(panicked interface{}) interface{} {
	if cause, ok := panicked.(runtime.Error); ok {
		return fmt.Errorf("%w\n\n%s", cause, debug.Stack())
	}
	return panicked
}
