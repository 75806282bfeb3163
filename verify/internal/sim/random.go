package sim

import (
	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// Random numbers have too many values to try. Each goroutine gets a sequence of its own, and each of
// its first few draws is also tried with every bit flipped, so that each coin falls both ways. In a
// scenario the sequences differ only in bits that a small range seldom uses. So goroutines pick the
// same stripe or shard, but never the same token.

const (
	branchingDraws = 2
	tokenBits      = 0x003F_0000_0FF0_0000
)

func (engine) Random(hook.Site) uint64 {
	x := running
	if x == nil || hook.Current == hook.Native {
		startup.draws++
		return sched.Mix(sched.Mix(^startup.draws))
	}
	defer hook.Resume(hook.Suspend())
	x.NoteRandom()
	t, id := x.Current, uint64(x.Current.ID)
	t.Draws++
	value := sched.Mix(sched.Mix(uint64(t.Draws))) ^ (id<<48|id<<20)&tokenBits
	if x.Subject.IsTest {
		value = sched.Mix(sched.Mix(sched.Mix(id+1)*0xD6E8FEB86659FD93 + uint64(t.Draws)))
	}
	if t.Draws <= branchingDraws && x.Deviate(2) == 1 {
		return ^value
	}
	return value
}
