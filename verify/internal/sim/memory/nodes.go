package memory

import (
	"fmt"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/sim/table"
)

type nodeState uint8

const (
	live nodeState = iota
	retired
	reclaimed
)

// A node is what a reclamation scheme manages.
type node struct {
	NodeRef
	state nodeState
	// thread put the node in its state.
	thread *sched.Thread
	// reached marks the node during a search for leaks.
	reached bool
}

// A NodeRef names a node by its address or by its index in an arena.
type NodeRef struct {
	key uintptr
	// size is zero for an index. The scheme's own fields lie from headerStart up
	// to headerEnd.
	size, headerStart, headerEnd uintptr
}

// NodeAt names the node in a range of memory. Its header may be empty.
func NodeAt(start, size, headerOffset, headerSize uintptr) NodeRef {
	return NodeRef{start, size, headerOffset, headerOffset + headerSize}
}

// NodeIndex names a node in an arena.
func NodeIndex(index uintptr) NodeRef { return NodeRef{key: index<<1 | 1} }

// IsNil reports whether ref names no node.
func (ref NodeRef) IsNil() bool { return ref.key == 0 }

type nodeTracker struct {
	table.Table[node]
	reclaimed int
	// baseline is the number of nodes in an empty structure.
	baseline int
	roots    []root
}

func (n *nodeTracker) reset() {
	n.Reset()
	n.reclaimed, n.baseline, n.roots = 0, 0, n.roots[:0]
}

func (m *Checker) nodeName(n *node) string {
	switch {
	case n.size == 0:
		return fmt.Sprint("node#", n.key>>1)
	case !m.x.Tracing():
		return "a node"
	}
	return m.x.Name(n.key, "node")
}

// eachPart calls visit for the memory of a node, less its header.
func (n *node) eachPart(visit func(start, end uintptr)) {
	visit(n.key, n.key+n.headerStart)
	visit(n.key+n.headerEnd, n.key+n.size)
}

func (m *Checker) node(ref NodeRef) (n *node, fresh bool) {
	if n, fresh = m.nodes.Get(ref.key); fresh {
		*n = node{NodeRef: ref}
		n.eachPart(func(start, end uintptr) {
			for ; start < end; start = start&^7 + 8 {
				c := m.cell(start >> 3)
				c.node, c.nodeBytes = n, c.nodeBytes|byteMask(start, end)
			}
		})
	}
	return n, fresh
}

func (m *Checker) moveNode(s protocol.Site, n *node, state nodeState, verb string) {
	// Changing hands counts as a write, so that any use not ordered with it is
	// caught in this schedule and need not wait for a worse one.
	if state != retired && (state == reclaimed || n.state == reclaimed) {
		n.eachPart(func(start, end uintptr) { m.Access(s, start, end-start, Writing|recycling, 0) })
	}
	if state == reclaimed {
		m.nodes.reclaimed++
	} else if n.state == reclaimed {
		m.nodes.reclaimed--
	}
	n.state, n.thread = state, m.x.Current
	if m.x.Tracing() {
		m.x.Note(s, verb+" "+m.nodeName(n))
	}
}

// HasReclaimed reports whether any node is free.
func (m *Checker) HasReclaimed() bool { return m.nodes.reclaimed > 0 }

// EnterScheme lets the current thread touch free nodes.
func (m *Checker) EnterScheme() { m.x.Current.InScheme++ }

// LeaveScheme undoes one [Checker.EnterScheme].
func (m *Checker) LeaveScheme() { m.x.Current.InScheme-- }

// Allocated makes a node live. It must be new or reclaimed.
func (m *Checker) Allocated(s protocol.Site, ref NodeRef) {
	n, fresh := m.node(ref)
	if !fresh && n.state != reclaimed {
		m.x.Fail(protocol.UseAfterReclaim, "%v allocates %s at %v, though it is still in use and has not been reclaimed", m.x.Current, m.nodeName(n), s)
	}
	m.moveNode(s, n, live, "allocates")
}

// Retired makes a node retired. It must be live, and no root may point to it.
func (m *Checker) Retired(s protocol.Site, ref NodeRef) {
	n, _ := m.node(ref)
	if n.state != live {
		m.x.Fail(protocol.DoubleRetire, "%v retires %s at %v, though %v has already given it up", m.x.Current, m.nodeName(n), s, n.thread)
	}
	m.moveNode(s, n, retired, "retires")
	m.checkUnlinked(s, n)
}

// Reclaimed makes a node free. It must not be so already.
func (m *Checker) Reclaimed(s protocol.Site, ref NodeRef) {
	n, _ := m.node(ref)
	if n.state == reclaimed {
		m.x.Fail(protocol.DoubleRetire, "%v reclaims %s at %v, though %v has already done so", m.x.Current, m.nodeName(n), s, n.thread)
	}
	m.moveNode(s, n, reclaimed, "reclaims")
}

// mayBeStale reports whether the scheme lets such an access reach a node that has
// changed hands.
func (m *Checker) mayBeStale(n *node, kind AccessKind) bool {
	hasHeader := n.headerEnd > n.headerStart
	return kind&atomically != 0 && (m.x.Subject.Scheme == "tagging" || m.x.Subject.Scheme == "refcount" && !hasHeader)
}

func (m *Checker) checkReclaimed(s protocol.Site, n *node, kind AccessKind) {
	if m.x.Current.InScheme == 0 && !m.mayBeStale(n, kind) {
		m.x.FailAt([]protocol.Site{s}, protocol.UseAfterReclaim, "%v %v %s at %v after %v has reclaimed it", m.x.Current, kind, m.nodeName(n), s, n.thread)
	}
}

func (m *Checker) raceWithRecycling(n *node, use, recycle access) {
	if use.kind()&recycling != 0 {
		use, recycle = recycle, use
	}
	// A free list may read the link of a node that another goroutine has taken.
	if m.mayBeStale(n, use.kind()) || use.inScheme() && use.kind()&atomically != 0 {
		return
	}
	m.x.ShowCall(m.x.Threads[use.thread()])
	m.x.FailAt([]protocol.Site{use.site}, protocol.UseAfterReclaim, "%v %v %s at %v, and nothing keeps %v from recycling it at %v meanwhile",
		m.x.Threads[use.thread()], use.kind(), m.nodeName(n), use.site, m.x.Threads[recycle.thread()], recycle.site)
}
