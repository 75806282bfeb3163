// Package banker is the template for the banker's algorithm.
package banker

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"sync"

	"github.com/concgen/concgen/templates/internal/waiting"
)

// The banker's algorithm, from Dijkstra, "Cooperating Sequential Processes" (1965), for
// several kinds of resource as in Habermann, "Prevention of System Deadlocks" (1969).
//
// The state is always safe: there is an order in which every client can get all that it
// has declared, from what is free and what those before it give back. Each call takes
// effect in its last critical section. A waiter looks at its context in that same section, so
// it never gets what was released after the context was done.

// Allocator grants several kinds of resource to clients who declare the most that they will
// hold. It makes a request wait if granting it could lead to deadlock. A large request can
// be overtaken for ever. Every method that takes amounts panics unless there is one for each
// kind and none is negative, and likewise for a client that has not joined or has left. It
// must be made by [New], and not copied.
//
//concgen:type allocator progress=blocking
type Allocator struct {
	totals []int // fixed by the constructor; nil only in the zero value

	mu       sync.Mutex // guards the fields below, and the accounts
	free     []int
	accounts []*account
	joined   int
	line     waiting.Line
}

// An account has what a client holds, and what more it may ask for.
type account struct {
	client     int
	held, need []int
}

// ErrTooLarge is the error of a maximum above the totals of its [Allocator], and of a request that
// would take a client above its maximum.
var ErrTooLarge = errors.New("{name}: the request can never be met")

// New returns an allocator with that much of each kind, all free.
func New(totals ...int) *Allocator {
	a := &Allocator{totals: append([]int{}, totals...), free: slices.Clone(totals)}
	a.check(totals)
	a.line.Bind()
	return a
}

// Join declares the most that a new client will hold at once, and returns its number, or
// [ErrTooLarge]. Numbers count from 0, and are not used again. It is blocking.
func (a *Allocator) Join(maximum ...int) (client int, err error) {
	a.check(maximum)
	if !covers(a.totals, maximum) {
		return -1, ErrTooLarge
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.accounts = append(a.accounts, &account{a.joined, make([]int, len(maximum)), slices.Clone(maximum)})
	a.joined++
	return a.joined - 1, nil
}

// Leave gives back all that a client holds, and ends its use. It is blocking.
func (a *Allocator) Leave(client int) {
	a.checkMade()
	a.mu.Lock()
	defer a.mu.Unlock()
	leaving := a.find(client)
	add(a.free, leaving.held, 1)
	a.accounts = slices.DeleteFunc(a.accounts, func(other *account) bool { return other == leaving })
	a.line.WakeAll()
}

// Acquire grants the amounts, waiting until they are free and it is safe to. If it returns
// an error, it has granted nothing: ctx is done, or the error is [ErrTooLarge]. It is blocking.
//
//concgen:op acquire
func (a *Allocator) Acquire(ctx context.Context, client int, amounts ...int) error {
	a.check(amounts)
	a.mu.Lock()
	defer a.mu.Unlock()
	for ctx.Err() == nil {
		asking := a.find(client)
		if !covers(asking.need, amounts) {
			return ErrTooLarge
		}
		//concgen:lp ok
		if a.grant(asking, amounts) {
			return nil
		}
		a.line.Await(&a.mu, ctx.Done())
	}
	return ctx.Err()
}

// TryAcquire grants the amounts unless [Allocator.Acquire] would wait, or refuse them. It is
// blocking, though it never waits for resources.
//
//concgen:op tryacquire
func (a *Allocator) TryAcquire(client int, amounts ...int) bool {
	a.check(amounts)
	a.mu.Lock()
	defer a.mu.Unlock()
	asking := a.find(client)
	//concgen:lp ok if granted
	//concgen:lp held if !granted
	granted := covers(asking.need, amounts) && a.grant(asking, amounts)
	return granted
}

// Release gives back the amounts. It panics if the client holds less. It is blocking.
//
//concgen:op release
func (a *Allocator) Release(client int, amounts ...int) {
	a.check(amounts)
	a.mu.Lock()
	defer a.mu.Unlock()
	giving := a.find(client)
	if !covers(giving.held, amounts) {
		panic("{name}: Release of more than client " + strconv.Itoa(client) + " holds")
	}
	//concgen:lp ok
	a.lend(giving, amounts, -1)
	a.line.WakeAll()
}

// Available returns how much of each kind is free. It is blocking.
func (a *Allocator) Available() []int {
	a.checkMade()
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.free)
}

func (a *Allocator) grant(to *account, amounts []int) bool {
	if !covers(a.free, amounts) {
		return false
	}
	a.lend(to, amounts, 1)
	if a.canFinish(to) {
		return true
	}
	a.lend(to, amounts, -1)
	return false
}

// canFinish is enough for safety: once the client has given everything back, as much is free
// as would have been without the grant, and the state was safe then.
func (a *Allocator) canFinish(client *account) bool {
	free, left := slices.Clone(a.free), slices.Clone(a.accounts)
	for !covers(free, client.need) {
		i := slices.IndexFunc(left, func(other *account) bool { return covers(free, other.need) })
		if i < 0 {
			return false
		}
		add(free, left[i].held, 1)
		left = slices.Delete(left, i, i+1)
	}
	return true
}

func (a *Allocator) lend(to *account, amounts []int, sign int) {
	add(to.held, amounts, sign)
	add(to.need, amounts, -sign)
	add(a.free, amounts, -sign)
}

func (a *Allocator) find(client int) *account {
	for _, candidate := range a.accounts {
		if candidate.client == client {
			return candidate
		}
	}
	panic("{name}: there is no client " + strconv.Itoa(client))
}

func (a *Allocator) checkMade() {
	if a.totals == nil {
		panic("{name}: not made by {new}")
	}
}

func (a *Allocator) check(amounts []int) {
	a.checkMade()
	if len(amounts) != len(a.totals) || slices.ContainsFunc(amounts, func(n int) bool { return n < 0 }) {
		panic("{name}: give " + strconv.Itoa(len(a.totals)) + " amounts, one for each kind, and none negative")
	}
}

func covers(have, want []int) bool {
	for kind := range want {
		if have[kind] < want[kind] {
			return false
		}
	}
	return true
}

func add(into, amounts []int, sign int) {
	for kind, n := range amounts {
		into[kind] += sign * n
	}
}
