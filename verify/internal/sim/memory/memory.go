// Package memory checks a run's accesses against Go's memory model, and against
// the life cycle of the nodes that a reclamation scheme manages.
//
// Data races are found as in ThreadSanitizer: shadow memory holds the latest
// accesses to each word, and vector clocks say whether they happen before the next.
// Recycling a node counts as a write to it, so the same test finds a use that only
// luck kept ahead of reclamation.
package memory

import (
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/heap"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/sim/table"
)

// A Checker watches the memory of one execution.
type Checker struct {
	x      *sched.Execution
	walker *heap.Walker
	cells  table.Table[shadowCell]
	nodes  nodeTracker

	// pending holds each thread's writes that have been put off.
	pending [][]pendingWrite
}

func (m *Checker) pendingWrites() *[]pendingWrite {
	for len(m.pending) <= m.x.Current.ID {
		m.pending = append(m.pending, nil)
	}
	return &m.pending[m.x.Current.ID]
}

// NewChecker returns a checker that fails the runs of x.
func NewChecker(x *sched.Execution, walker *heap.Walker) Checker {
	return Checker{x: x, walker: walker}
}

// Reset comes before each run.
func (m *Checker) Reset() {
	m.cells.Reset()
	m.nodes.reset()
	for id, writes := range m.pending {
		m.pending[id] = writes[:0]
	}
}

// An AccessKind says what an access does.
type AccessKind uint8

const (
	Reading    AccessKind = 0
	Writing    AccessKind = 1
	atomically AccessKind = 2
	// recycling goes with Writing, for a node being reclaimed or allocated.
	recycling AccessKind = 4
)

func (k AccessKind) conflicts(other AccessKind) bool {
	return (k|other)&Writing != 0 && k&other&atomically == 0
}

func (k AccessKind) String() string {
	return [...]string{"reads", "writes", "atomically reads", "atomically writes"}[k&(Writing|atomically)]
}

// Access checks an access to a range of memory, and records it.
// small is the value read, if that could be a loop's limit.
func (m *Checker) Access(site protocol.Site, start, size uintptr, kind AccessKind, small int32) {
	x := m.x
	if x.Ending || start == 0 {
		return
	}
	t := x.Current
	if kind == Reading {
		t.Observe(site, start, 0)
	} else if kind == Writing {
		t.Unseen++
	}
	if x.Tracing() && kind&(atomically|recycling) == 0 {
		x.TraceAccess(site, kind.String())
	}
	if x.Alone && !t.Watching && m.nodes.reclaimed == 0 {
		return
	}
	key := m.keyOf(t, kind)
	for end := start + size; start < end; start = start&^7 + 8 {
		c, bytes := m.cell(start>>3), byteMask(start, end)
		if c.nodeBytes&bytes != 0 && c.node.state == reclaimed {
			m.checkReclaimed(site, c.node, kind)
		}
		if kind == Writing {
			c.Version++
			c.Writer = t
		} else if kind == Reading && t.Watching {
			t.Watch(&c.Variable, small)
		}
		if !x.Alone {
			m.recordAccess(c, site, key|accessKey(bytes))
		}
	}
}

type pendingWrite struct {
	site        protocol.Site
	start, size uintptr
}

// PutOffWrite notes a write that [Checker.CommitWrites] will make.
func (m *Checker) PutOffWrite(site protocol.Site, start, size uintptr) {
	pending := m.pendingWrites()
	*pending = append(*pending, pendingWrite{site, start, size})
}

// CommitWrites makes the last count writes that the current thread put off.
func (m *Checker) CommitWrites(count int) {
	if m.x.Ending {
		return
	}
	pending := m.pendingWrites()
	kept := max(0, len(*pending)-count)
	due := (*pending)[kept:]
	*pending = (*pending)[:kept]
	for _, w := range due {
		m.Access(w.site, w.start, w.size, Writing, 0)
	}
}

// An AtomicKind says whether an atomic step observes the old value, replaces it,
// or does both.
type AtomicKind uint8

const (
	Loads AtomicKind = 1 << iota
	Stores
)

// OrderAtomic does for an atomic step what the memory model says: a step that
// observes a write is synchronized after it.
func (m *Checker) OrderAtomic(s protocol.Site, l *sched.Location, size uintptr, kind AtomicKind) {
	// What main does alone is ordered with everything already.
	isOrdering := m.x.Current.Unordered == 0 && !m.x.Alone
	if kind&Loads != 0 && isOrdering {
		m.x.Acquire(l.Clock)
	}
	if kind&Stores == 0 {
		m.Access(s, l.Address, size, atomically, 0)
		return
	}
	m.Access(s, l.Address, size, atomically|Writing, 0)
	m.x.Affect(sched.Writes)
	t := m.x.Current
	if t.Call != nil {
		t.Call.WroteAt = s
	}
	if isOrdering {
		l.Clock.Assign(t.Clock)
		t.Clock[t.ID]++
	}
}

// AccessAtomically records that a lock's own memory changes.
func (m *Checker) AccessAtomically(s protocol.Site, start, size uintptr) {
	m.Access(s, start, size, atomically|Writing, 0)
}
