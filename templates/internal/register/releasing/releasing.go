// Package releasing is the template for read-copy-update that releases old values.
package releasing

import (
	"github.com/concgen/concgen/templates/internal/hooks"
	"github.com/concgen/concgen/templates/internal/reclaim"
	"github.com/concgen/concgen/templates/internal/spin"
)

// Read-copy-update, after McKenney and Slingwine (1998).
//
// A published value never changes, so every call takes effect at its last access to current.
//
// A value is released when its node is reclaimed. The write that replaces it retires the node
// while protecting it, and the last call to stop protecting it reclaims it. So no call waits for
// another's release, or is left with the releases of writes that come later.

// Register holds one value, which readers use without waiting. What a value refers to is
// shared with them, so must not change once it is stored. Its operations are linearizable
// and lock-free, leaving aside Go's allocator, collector and scheduler. It must be made by
// [New], and not copied.
//
// If its spec names a release function, every value that it is given is released exactly once,
// after it has been replaced and its last reader has left. Some call does that, on its own
// goroutine, when it has finished with a value. Releases may run at the same time as each other.
// If one panics or calls runtime.Goexit, that ends the call, which may have taken effect. The
// value counts as released, and the register goes on working.
//
// Only under epoch reclamation does a release also wait for the readers of other values who
// began before it was due. The last of them to leave then releases all that it held back, and
// calls that overlap a write meanwhile share that work.
//
//concgen:type register reclamation=gc progress=lock-free
type Register[T any] struct {
	current reclaim.Link[node[T]] // nil once it is closed
	release func(T)               // fixed by the constructor; nil in the zero value
	_       spin.Padding
	domain  reclaim.Domain[node[T]]
}

//concgen:node
type node[T any] struct {
	value   T
	release func(T)
	reclaim.Header
}

const closedMessage = "{name}: used after Close"

// New returns a register that holds initial.
func New[T any](initial T) *Register[T] { return NewHooked[T](initial, hooks.SpecRelease[T]) }

// NewHooked lets tests see what is released.
func NewHooked[T any](initial T, release func(T)) *Register[T] {
	r := &Register[T]{release: release}
	g := r.domain.Acquire()
	defer g.Release()
	r.current.Store(r.wrap(g, initial))
	return r
}

// Read calls use with the value, which is not released until use returns. Use may call
// any method. It is lock-free.
//
//concgen:op read
func (r *Register[T]) Read(use func(T)) {
	r.checkMade()
	g := r.domain.Acquire()
	defer g.Release()
	g.Enter()
	defer g.Exit()
	use(r.hold(g).value)
}

// Store replaces the value. It does not wait for readers. It is lock-free.
//
//concgen:op store
func (r *Register[T]) Store(v T) {
	r.checkMade()
	g := r.domain.Acquire()
	defer g.Release()
	fresh := r.wrap(g, v)
	for {
		// A plain swap would open a closed register again.
		old := r.current.Load()
		if old == nil {
			r.discard(g, fresh)
			panic(closedMessage)
		}
		//concgen:lp ok if swapped
		if r.current.CompareAndSwap(old, fresh) {
			r.discard(g, old)
			return
		}
	}
}

// Update replaces the value with what change makes of it. If another write comes in
// between, it discards that result and calls change again. It is lock-free.
//
// A release function gets the old value and the discarded ones, so then each result must own
// what it holds. Returning the old value does not mean "no change": it would be released while
// it is current, and again when it is replaced.
//
//concgen:op update
func (r *Register[T]) Update(change func(T) T) {
	r.update(func(old T) (T, bool) { return change(old), true })
}

// UpdateIf is like [Register.Update], but if change returns false, nothing is replaced or released.
// It reports whether it has replaced the value. It is lock-free.
//
//concgen:op updateif unfixed=mismatch
func (r *Register[T]) UpdateIf(change func(T) (T, bool)) bool { return r.update(change) }

func (r *Register[T]) update(change func(T) (T, bool)) bool {
	r.checkMade()
	g := r.domain.Acquire()
	defer g.Release()
	var backoff spin.Backoff
	for {
		if isReplaced, hasLost := r.tryUpdate(g, change); !hasLost {
			return isReplaced
		}
		backoff.Pause()
	}
}

func (r *Register[T]) tryUpdate(g *reclaim.Guard[node[T]], change func(T) (T, bool)) (isReplaced, hasLost bool) {
	var unused *node[T]
	// This is deferred so that it runs even if the release of the old value does not return.
	defer func() {
		if unused != nil {
			r.discard(g, unused)
		}
	}()
	g.Enter()
	defer g.Exit()
	old := r.hold(g)
	changed, isWanted := change(old.value)
	if !isWanted {
		return false, false
	}
	fresh := r.wrap(g, changed)
	//concgen:lp ok if swapped
	if r.current.CompareAndSwap(old, fresh) {
		g.Retire(old)
		return true, false
	}
	unused = fresh
	return false, true
}

// Close gives up the last value, without waiting for its readers. Any later call panics,
// except that a second Close does nothing. It is lock-free.
//
//concgen:op close
func (r *Register[T]) Close() {
	r.checkMade()
	g := r.domain.Acquire()
	defer g.Release()
	//concgen:lp ok
	if old := r.current.Swap(nil); old != nil {
		r.discard(g, old)
	}
}

func (r *Register[T]) checkMade() {
	if r.release == nil {
		panic("{name}: not made by {new}")
	}
}

func (r *Register[T]) wrap(g *reclaim.Guard[node[T]], v T) *node[T] {
	n := g.Allocate()
	n.value, n.release = v, r.release
	return n
}

// discard retires a node that is not current, and that no other call will retire. It releases
// the value unless a reader is left to do so.
func (r *Register[T]) discard(g *reclaim.Guard[node[T]], n *node[T]) {
	g.Enter()
	g.Protect(0, n)
	g.Retire(n)
	g.Exit()
}

// slots is how many nodes an operation protects at a time.
const slots = 1

func (n *node[T]) reset() {
	var zero T
	v := n.value
	n.value = zero
	n.release(v)
}
