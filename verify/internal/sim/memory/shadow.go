package memory

import (
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A shadowCell remembers the latest accesses to eight bytes of memory, by each
// thread and of each kind.
type shadowCell struct {
	accesses []access
	sched.Variable
	// node is the node whose own fields include the bytes in nodeBytes.
	node      *node
	nodeBytes uint8
}

type access struct {
	accessKey
	clock uint32
	site  protocol.Site
}

// An accessKey packs who makes an access and how, since it is compared whole.
type accessKey uint32

const inSchemeBit accessKey = 1 << 11

func (m *Checker) keyOf(t *sched.Thread, kind AccessKind) accessKey {
	key := accessKey(t.ID)<<16 | accessKey(kind)<<8
	if t.InScheme > 0 {
		key |= inSchemeBit
	}
	return key
}

func (k accessKey) bytes() uint8     { return uint8(k) }
func (k accessKey) thread() int      { return int(k >> 16) }
func (k accessKey) kind() AccessKind { return AccessKind(k>>8) & 7 }

// inScheme reports an access by a function that allocates or reclaims.
func (k accessKey) inScheme() bool { return k&inSchemeBit != 0 }

// mostCells keeps a run that never stops allocating from taking the machine.
const mostCells = 1 << 22

func (m *Checker) cell(word uintptr) *shadowCell {
	c, fresh := m.cells.Get(word)
	if fresh {
		c.accesses, c.Version, c.nodeBytes = c.accesses[:0], 0, 0
		if m.cells.Len() > mostCells {
			m.x.GiveUp("one run touches more than %d MiB, which is too much to explore", mostCells*8>>20)
		}
	}
	return c
}

// byteMask marks the bytes from start up to end that lie in start's word.
func byteMask(start, end uintptr) uint8 {
	return uint8((uint32(1)<<(min(end-start, 8)&15) - 1) << (start & 7))
}

func (m *Checker) recordAccess(c *shadowCell, site protocol.Site, now accessKey) {
	clock := m.x.Current.Clock
	if len(c.accesses) > mostAccesses {
		c.forgetCovered(clock, now)
	}
	var same *access
	for i := range c.accesses {
		// A thread's own accesses are never ahead of its clock.
		if earlier := &c.accesses[i]; earlier.accessKey == now {
			same = earlier
		} else if earlier.clock > clock.Of(earlier.thread()) && earlier.bytes()&now.bytes() != 0 && earlier.kind().conflicts(now.kind()) {
			m.failRace(c, *earlier, access{accessKey: now, site: site})
		}
	}
	if same == nil {
		c.accesses = append(c.accesses, access{})
		same = &c.accesses[len(c.accesses)-1]
	}
	same.accessKey, same.clock, same.site = now, clock[now.thread()], site
}

// mostAccesses is how many a cell keeps before it looks for some to drop.
const mostAccesses = 16

// forgetCovered drops the accesses that are ordered before a new one of the same kind, since
// whatever would race with them races with it.
func (c *shadowCell) forgetCovered(clock sched.VectorClock, now accessKey) {
	kept := c.accesses[:0]
	for _, earlier := range c.accesses {
		if uint16(earlier.accessKey) != uint16(now) || earlier.clock > clock.Of(earlier.thread()) {
			kept = append(kept, earlier)
		}
	}
	c.accesses = kept
}

func (m *Checker) failRace(c *shadowCell, first, second access) {
	if (first.kind()|second.kind())&recycling != 0 {
		m.raceWithRecycling(c.node, first, second)
		return
	}
	m.x.ShowCall(m.x.Threads[first.thread()])
	m.x.FailAt([]protocol.Site{first.site, second.site}, protocol.DataRace, "%v %v at %v what %v %v at %v, and nothing orders the two",
		m.x.Threads[second.thread()], second.kind(), second.site, m.x.Threads[first.thread()], first.kind(), first.site)
}
