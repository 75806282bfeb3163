package main

import (
	"context"
	"fmt"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/concgen/concgen/generated/coordination"
)

var (
	keyedCrowds = []crowd{{1, 0}, {4, 0}}
	chores      = []time.Duration{0, 200 * time.Nanosecond}
	userNames   = makeValues(func(i int) string { return "user:" + strconv.Itoa(1_000_000+i) })
)

// pacedBy returns a turn that is followed by some work.
func pacedBy(work time.Duration, turn func(i int) uint64) func(int) uint64 {
	if work == 0 {
		return turn
	}
	between := newChore(work, 0)
	return func(i int) uint64 {
		defer between.do(i)
		return turn(i)
	}
}

func pacedTitle(title string, work time.Duration) string {
	if work == 0 {
		return title
	}
	return fmt.Sprintf("%s, with %d ns of work between calls", title, work)
}

// nameFor gives one name, or else any. Goroutines drift apart, so they seldom want the same at once.
func nameFor(i int, isHot bool) string {
	if isHot {
		return userNames[0]
	}
	return userNames[i%valueCount]
}

var keyChoices = []struct {
	name  string
	isHot bool
}{{"distinct keys", false}, {"one hot key", true}}

func compareSingleflights(s *settings) {
	cancellable, cancel := context.WithCancel(context.Background())
	defer cancel()
	for _, keys := range keyChoices {
		for _, work := range chores {
			// The function takes long enough to be joined only where there is work.
			inside := newChore(work, 1)
			ours := func(name string, ctx context.Context) coordinationContender {
				return coordinationContender{name, false, func() func(int) uint64 {
					group := coordination.NewSingleflight[string, *wide]()
					return pacedBy(work, func(i int) uint64 {
						v, _ := group.Do(ctx, nameFor(i, keys.isHot), func(context.Context) (*wide, error) {
							inside.do(i)
							return pointers[1], nil
						})
						return v[0]
					})
				}}
			}
			// Do is the peer. DoChan is what x/sync offers a caller who may give up.
			theirs := func(name string, isPeer bool, call func(*singleflight.Group, string, func() (any, error)) any) coordinationContender {
				return coordinationContender{name, isPeer, func() func(int) uint64 {
					group := new(singleflight.Group)
					return pacedBy(work, func(i int) uint64 {
						return call(group, nameFor(i, keys.isHot), func() (any, error) {
							inside.do(i)
							return pointers[1], nil
						}).(*wide)[0]
					})
				}}
			}
			compareCoordination(s, pacedTitle("Singleflight on "+keys.name, work), s.items/4, keyedCrowds,
				theirs("x/sync", true, func(group *singleflight.Group, key string, fetch func() (any, error)) any {
					v, _, _ := group.Do(key, fetch)
					return v
				}),
				ours("sharded", context.Background()),
				theirs("x/sync, DoChan in a select", false, func(group *singleflight.Group, key string, fetch func() (any, error)) any {
					select {
					case result := <-group.DoChan(key, fetch):
						return result.Val
					case <-cancellable.Done():
						return nil
					}
				}),
				ours("sharded, with a context that can end", cancellable))
		}
	}
}

// countedLocks is the usual hand-written keyed lock.
type countedLocks struct {
	mu    sync.Mutex
	locks map[string]*countedLock
}

type countedLock struct {
	sync.Mutex
	users int
}

func (c *countedLocks) lock(key string) {
	c.mu.Lock()
	l := c.locks[key]
	if l == nil {
		l = new(countedLock)
		c.locks[key] = l
	}
	l.users++
	c.mu.Unlock()
	l.Lock()
}

func (c *countedLocks) unlock(key string) {
	c.mu.Lock()
	l := c.locks[key]
	l.users--
	if l.users == 0 {
		delete(c.locks, key)
	}
	c.mu.Unlock()
	l.Unlock()
}

func compareKeyedLocks(s *settings) {
	for _, keys := range keyChoices {
		for _, work := range chores {
			compareCoordination(s, pacedTitle("Keyed locks on "+keys.name, work), s.items/2, keyedCrowds,
				coordinationContender{"a counted map under a mutex", true, func() func(int) uint64 {
					l := &countedLocks{locks: map[string]*countedLock{}}
					return pacedBy(work, func(i int) uint64 {
						l.lock(nameFor(i, keys.isHot))
						l.unlock(nameFor(i, keys.isHot))
						return 0
					})
				}},
				coordinationContender{"sharded", false, func() func(int) uint64 {
					l := coordination.NewKeyedLock[string]()
					return pacedBy(work, func(i int) uint64 {
						l.Lock(nameFor(i, keys.isHot))
						l.Unlock(nameFor(i, keys.isHot))
						return 0
					})
				}})
		}
	}
}
