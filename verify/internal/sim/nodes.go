package sim

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/concgen/concgen/verify/internal/protocol"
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
	// The thread and the site that put the node in its state.
	thread *thread
	site   Site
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

// NodeAt names a node whose header, if it has one, is at the given offset.
func NodeAt[N any](p *N, headerOffset, headerSize uintptr) NodeRef {
	return NodeRef{address(unsafe.Pointer(p)), unsafe.Sizeof(*p), headerOffset, headerOffset + headerSize}
}

// NodeNumber names a node by a number whose top bits may be a tag.
func NodeNumber[I ~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64](number I, tagBits uint) NodeRef {
	if unsafe.Sizeof(number) < 8 {
		tagBits = 0
	}
	index := uintptr(uint64(number) << tagBits >> tagBits)
	if index == 0 {
		return NodeRef{} // it may mean no node
	}
	return NodeRef{key: index<<1 | 1}
}

type nodeTracker struct {
	table[node]
	reclaimed int
	// baseline is the number of nodes in an empty structure.
	baseline int
	entries  []entry
}

func (n *nodeTracker) reset() {
	n.table.reset()
	n.reclaimed, n.baseline, n.entries = 0, 0, n.entries[:0]
}

func (x *Execution) nodeName(n *node) string {
	switch {
	case n.size == 0:
		return fmt.Sprint("node#", n.key>>1)
	case x.tracer == nil:
		return "a node"
	}
	return x.tracer.name(n.key, "node")
}

// eachPart calls visit for the memory of a node, less its header.
func (n *node) eachPart(visit func(start, end uintptr)) {
	visit(n.key, n.key+n.headerStart)
	visit(n.key+n.headerEnd, n.key+n.size)
}

func (x *Execution) node(ref NodeRef) (n *node, fresh bool) {
	if n, fresh = x.nodes.get(ref.key); fresh {
		*n = node{NodeRef: ref}
		n.eachPart(func(start, end uintptr) {
			for ; start < end; start = start&^7 + 8 {
				c := x.cell(start >> 3)
				c.node, c.nodeBytes = n, c.nodeBytes|byteMask(start, end)
			}
		})
	}
	return n, fresh
}

func (x *Execution) moveNode(s Site, n *node, state nodeState, verb string) {
	// Changing hands counts as a write, so that any use not ordered with it is
	// caught in this schedule and need not wait for a worse one.
	if state != retired && (state == reclaimed || n.state == reclaimed) {
		n.eachPart(func(start, end uintptr) { x.access(s, start, end-start, writing|recycling) })
	}
	x.nodes.reclaimed += int(bit(state == reclaimed)) - int(bit(n.state == reclaimed))
	n.state, n.thread, n.site = state, x.current, s
	if x.tracer != nil {
		x.note(s, verb+" "+x.nodeName(n))
	}
}

// EnterScheme comes first in a function that allocates or reclaims, which may
// touch free nodes.
func EnterScheme() {
	if x := running; x != nil {
		x.current.inScheme++
	}
}

// LeaveScheme comes last.
func LeaveScheme() {
	if x := running; x != nil {
		x.current.inScheme--
	}
}

func (ref NodeRef) execution() *Execution {
	if x := running; x != nil && !x.ending && ref.key != 0 {
		return x
	}
	return nil
}

// Allocated reports the node that an allocate function returns.
func (s Site) Allocated(ref NodeRef) {
	if x := ref.execution(); x != nil {
		n, fresh := x.node(ref)
		if !fresh && n.state != reclaimed {
			x.Fail(protocol.UseAfterReclaim, "%v allocates %s at %v, though it is still in use and has not been reclaimed", x.current, x.nodeName(n), s)
		}
		x.moveNode(s, n, live, "allocates")
	}
}

// Retired reports the argument of a retire function.
func (s Site) Retired(ref NodeRef) {
	if x := ref.execution(); x != nil {
		n, _ := x.node(ref)
		if n.state != live {
			x.Fail(protocol.DoubleRetire, "%v retires %s at %v, though %v has already given it up", x.current, x.nodeName(n), s, n.thread)
		}
		x.moveNode(s, n, retired, "retires")
		x.checkUnlinked(s, n)
	}
}

// Reclaimed reports the argument of a reclaim function.
func (s Site) Reclaimed(ref NodeRef) {
	if x := ref.execution(); x != nil {
		n, _ := x.node(ref)
		if n.state == reclaimed {
			x.Fail(protocol.DoubleRetire, "%v reclaims %s at %v, though %v has already done so", x.current, x.nodeName(n), s, n.thread)
		}
		x.moveNode(s, n, reclaimed, "reclaims")
	}
}

// mayBeStale reports whether the scheme lets such an access reach a node that has
// changed hands.
func (x *Execution) mayBeStale(n *node, kind accessKind) bool {
	hasHeader := n.headerEnd > n.headerStart
	return kind&atomical != 0 && (x.subject.Scheme == "tagging" || x.subject.Scheme == "refcount" && !hasHeader)
}

func (x *Execution) checkReclaimed(s Site, n *node, kind accessKind) {
	if x.current.inScheme == 0 && !x.mayBeStale(n, kind) {
		x.record(protocol.UseAfterReclaim, fmt.Sprintf("%v %v %s at %v after %v has reclaimed it", x.current, kind, x.nodeName(n), s, n.thread))
		x.blame(s)
	}
}

func (x *Execution) raceWithRecycling(n *node, use, recycle access) {
	if use.kind()&recycling != 0 {
		use, recycle = recycle, use
	}
	// A free list may read the link of a node that another goroutine has taken.
	if x.mayBeStale(n, use.kind()) || use.inScheme() && use.kind()&atomical != 0 {
		return
	}
	x.showCall(x.threads[use.thread()])
	x.record(protocol.UseAfterReclaim, fmt.Sprintf("%v %v %s at %v, and nothing keeps %v from recycling it at %v meanwhile",
		x.threads[use.thread()], use.kind(), x.nodeName(n), use.site, x.threads[recycle.thread()], recycle.site))
	x.blame(use.site)
}

// NoteEmpty records the nodes that the structure has when it is new.
func (x *Execution) NoteEmpty(structure any) {
	x.nodes.baseline = x.nodes.count
	x.findEntries(structure)
}

// CheckLeaks is for when no call is in progress. A node has leaked if it is not
// free, and the structure no longer leads to it. Nodes in an arena can only be
// counted, which needs the structure to be empty.
func (x *Execution) CheckLeaks(structure any, isEmpty bool) {
	// Epochs may leave retired nodes to the collector.
	isOwed := func(n *node) bool {
		return n.state == live || n.state == retired && x.subject.Scheme != "epoch" && x.subject.Scheme != "gc"
	}
	owed := 0
	var last *node
	for _, n := range x.nodes.all() {
		if isOwed(n) {
			owed, last = owed+1, n
		}
	}
	if owed <= x.nodes.baseline || x.subject.Scheme == "gc" {
		return
	}
	if last.size == 0 {
		if isEmpty && x.subject.Scheme == "tagging" {
			x.Fail(protocol.Leak, "the structure is empty, yet %d of its nodes are not free, where a new one has %d", owed, x.nodes.baseline)
		}
		return
	}
	x.heap.walk([]any{structure}, func(p unsafe.Pointer, t reflect.Type, count int) {
		for i := range uintptr(count) {
			if n := x.nodes.find(uintptr(p) + i*t.Size()); n != nil {
				n.reached = true
			}
		}
	})
	for _, n := range x.nodes.all() {
		if isOwed(n) && !n.reached && !x.heap.blind {
			x.Fail(protocol.Leak, "%s is never %s, and nothing in the structure leads to it any more", x.nodeName(n), [...]string{"retired", "reclaimed"}[n.state])
		}
	}
}

// Footprint returns how many nodes the run has made, and how many objects the
// structure leads to.
func (x *Execution) Footprint(structure any) (nodes, objects int) {
	x.heap.walk([]any{structure}, func(_ unsafe.Pointer, _ reflect.Type, count int) { objects += count })
	return x.nodes.count, objects
}
