//go:build acceptance

package modelcheck

import "testing"

// TestAcceptanceKnownFaults puts faults that such code has shipped with into generated code.
func TestAcceptanceKnownFaults(t *testing.T) {
	options := Defaults()
	options.Preemptions, options.Workers = 2, 1
	for _, faults := range []map[string]fault{mapFaults, toolFaults, waitingFaults, additionFaults} {
		for name, f := range faults {
			t.Run(name, func(t *testing.T) {
				f.check(t, options)
			})
		}
	}
}

// The lock must be found held, then free, and then be taken and freed by another: three preemptions.
func TestAcceptancePointBeforeSwap(t *testing.T) {
	const load, point = "\t\tstate := l.state.Load()\n", "\t\t//concgen:lp ok if swapped\n"
	const giveUp = "\t\tif state&bargingMustWake != 0 || bargingIsClosed(done) {\n\t\t\tbreak\n\t\t}\n"
	edit("lock/barging", "barging", load+giveUp+point, "\t\t//concgen:lp ok\n"+load+giveUp, "wrong linearization point").check(t, brief(3))
}

// The value is read while a lesser key is in, and replaced before that key leaves: three preemptions.
func TestAcceptanceLeastWithAValueThatItNeverHad(t *testing.T) {
	edit("orderedmap/skip-list-gc", "skip_list", "l.head.next.Load() == n && n.value.Load() == current", "l.head.next.Load() == n", "not linearizable").check(t, brief(3))
}

func TestAcceptanceEndlessGrowth(t *testing.T) {
	const hinted = "\tif record := hint.Load(); record != nil && record.taken.CompareAndSwap(false, true) {\n\t\treturn record\n\t}\n"
	const search = "\trecord := r.search()\n"
	for name, f := range map[string]fault{
		"a guard is lost when calls overlap": {
			spec: "orderedmap/skip-list-epoch", file: "skip_list_epoch", old: hinted + search, broken: search + hinted,
			want: "leak: the ordered-map keeps growing",
		},
		"the first node keeps all later ones alive": {
			spec: "queue/two-lock", file: "two_lock", old: "q.first.Store(nil)", broken: "",
			want: "leak: the queue keeps growing",
		},
	} {
		t.Run(name, func(t *testing.T) { f.check(t, brief(0)) })
	}
}

func TestAcceptanceUnfairLocks(t *testing.T) {
	for name, f := range map[string]fault{
		"test-and-set starves":             {spec: "lock/ttas", file: "ttas", keys: "fairness: starvation-free", want: "starvation: G1's lock"},
		"readers starve a writer":          {spec: "lock/read-preferring", file: "read_preferring", keys: "fairness: starvation-free", want: "starvation: G1's lock"},
		"a waiting room is not first-come": {spec: "lock/szymanski", file: "szymanski", keys: "fairness: fifo", want: "overtaking"},
	} {
		t.Run(name, func(t *testing.T) { f.check(t, small()) })
	}
}

func edit(spec, file, old, broken, want string) fault {
	return fault{spec: spec, file: file, old: old, broken: broken, want: want}
}

var mapFaults = map[string]fault{
	"a write lands in the old table during a resize": edit(
		"hashmap/buckets-words", "words", "\t\tb.freeze()\n\t\tfor ;", "\t\tfor ;", "not linearizable"),
	"a table is published while a helper is still copying": edit(
		"hashmap/buckets", "buckets", "\tmove.copying.Lock()\n\tm.table.Store(fresh)\n\tmove.copying.Unlock()\n", "\tm.table.Store(fresh)\n", "not linearizable|wrong iteration"),
	"a table is published before the wait for a helper": edit(
		"hashmap/buckets-arrays", "arrays", "\tmove.copying.Lock()\n\tm.table.Store(fresh)\n", "\tm.table.Store(fresh)\n\tmove.copying.Lock()\n", "not linearizable|wrong iteration"),
	"a resize undoes a Clear": edit(
		"hashmap/buckets-words", "words", "func (m *Words) Clear() {\n\tm.rebuilding.Lock()\n\tdefer m.rebuilding.Unlock()\n", "func (m *Words) Clear() {\n", "not linearizable"),
	"a slot is reused under a reader": edit(
		"hashmap/buckets-words", "words", "b.removals.Load() != removals {\n\t\t\t\t\tgoto", "b.removals.Load() < removals {\n\t\t\t\t\tgoto", "not linearizable"),
	"a half-linked key is seen by one call and missed by the next": edit(
		"hashmap/buckets", "buckets", "\tb.show(lane, at.hash)\n\tb.slots[lane].fill(draft)\n", "\tb.slots[lane].fill(draft)\n\tb.show(lane, at.hash)\n", "not linearizable"),
	"a key that comes back is yielded twice": edit(
		"hashmap/buckets", "buckets", "batch = bucketsDropRepeats[K, V](batch, start)", "_ = start", "wrong iteration"),
	"an insertion goes behind a node that is being removed": edit(
		"orderedmap/skip-list-gc", "skip_list", "if !n.next.CompareAndSwap(next, marker) {", "if n.next.Load() != next {", "not linearizable"),
	"a write lands in a node that has been split": edit(
		"orderedmap/b-tree", "b_tree", "!at.parent.links.replaced", "true", "not linearizable"),
	"a reader takes a reused neighbour for a mark": edit(
		"set/harris-michael-tagging", "harris_michael_tagged", "currentNode.next.Load() != next || ", "", "double retire"),
	"an iteration repeats a key after starting over": edit(
		"set/harris-michael-gc", "harris_michael", "after == nil ||", "true ||", "wrong iteration"),
}

var waitingFaults = map[string]fault{
	"a starved waiter is never handed the lock": edit(
		"lock/barging", "barging", "w != nil && time.Now().UnixNano() > w.deadline", "false", "starvation"),
	"a contender that gives up wakes nobody": edit(
		"lock/barging", "barging", "l.wakeContender(l.line.front())", "", "lost wake-up"),
	"a receiver goes past those that sleep": edit(
		"channel/segmented", "segmented", "if receiver, _ := c.serve(); receiver != nil {", "if false {", "overtaking"),
	"a sender misses a receiver that has just gone to sleep": edit(
		"channel/segmented", "segmented", "if sent && c.hasSleepers.Load() {", "if false {", "lost wake-up"),
	"a cell is filled ahead of an unsettled one": edit(
		"queue/segmented-gc", "segmented", "tail.settle(i, &q.holes)", "", "not linearizable"),
}

var additionFaults = map[string]fault{
	"a watcher does not look again once it counts as a sleeper": edit(
		"channel/ring", "ring", "c.closed || c.queue.mayHold()", "c.closed", "lost wake-up: .*ready"),
	"a poll reports closing before the last element": edit(
		"channel/ring", "ring", "if v, ok = c.TryReceive(); ok {", "if false {", "not linearizable"),
	"an abandoned cell counts as an element": edit(
		"queue/segmented-gc", "segmented", "holes.Add(1)", "", "not linearizable: Len returns 3, but the queue holds 2"),
	"the least key is paired with a later value": edit(
		"orderedmap/skip-list-gc", "skip_list", "l.head.next.Load() == n && n.value.Load() == current", "true", "not linearizable"),
	"a backward loop skips a key": edit(
		"orderedmap/b-tree", "b_tree", "for i := end - 1; i >= start; i-- {", "for i := end - 1; i > start; i-- {", "not linearizable"),
	"a push goes in among the removed": edit(
		"priorityqueue/linden-jonsson", "linden_jonsson", "next.isMarked() || next.to.precedes(v)", "next.to.precedes(v)", "not linearizable|panic"),
	"a newcomer joins a cancelled flight": edit(
		"coordination/singleflight", "singleflight", "s.remove(e)\n\t\te.cancel()", "e.cancel()", "not linearizable"),
	"a flight is cancelled under a caller": edit(
		"coordination/singleflight", "singleflight", "e.line.isEmpty() && e.cancel != nil", "e.cancel != nil", "not linearizable"),
	"calls do not share a flight": edit(
		"coordination/singleflight", "singleflight", "if e == nil && done == nil {", "if done == nil {", "data race"),
	"keys with one hash share a lock": edit(
		"coordination/keyed-lock", "keyed_lock", "e.hash != hash || e.key != key", "e.hash != hash", "not linearizable|lost wake-up"),
}

var toolFaults = map[string]fault{
	"the bakery does not wait for a chooser": edit(
		"lock/bakery", "bakery", "for l.choosing[other].Load() {", "for false {", "no mutual exclusion"),
	"Dekker's turn never changes": edit(
		"lock/dekker", "dekker", "l.turn.Store(int32(1 - participant))", "", "livelock"),
	"a writer does not wait for readers": edit(
		"lock/sharded", "sharded", "for !shardedIsIdle(counts) {", "for false {", "no mutual exclusion"),
	"readers keep each other out": edit(
		"lock/write-preferring", "write_preferring", "return -held <= delta &&", "return (delta < 0 || held == 0) && -held <= delta &&", "lost wake-up|not linearizable"),
	"a cancelled waiter keeps those behind it asleep": edit(
		"coordination/semaphore", "semaphore", "p.thaw(held, size)\n\treturn !left", "_ = held\n\tp.mu.Unlock()\n\treturn !left", "lost wake-up: .* though it could go on"),
	"a small request jumps the line": edit(
		"coordination/semaphore", "semaphore", "isNext := p.line.front() == nil", "isNext := true", "overtaking"),
	"a cancelled party still counts": edit(
		"coordination/barrier", "barrier", "b.arrived = b.line.prune()", "", "not linearizable"),
	"a barrier opens early": edit(
		"coordination/barrier", "barrier", "b.arrived == b.parties {", "b.arrived >= 2 {", "early departure"),
	"a monitor wakes nobody": edit(
		"coordination/monitor", "monitor", "defer m.line.wakeAll()", "", "lost wake-up"),
	"a refused transaction commits": edit(
		"coordination/transaction", "transaction", "draft := t.clone(cell.value)\n\t\t\tcell.draft = &draft", "cell.draft = &cell.value", "not linearizable"),
	"a banker grants whatever is free": edit(
		"coordination/allocator", "banker", "if a.canFinish(to) {", "if true {", "not linearizable|deadlock|lost wake-up"),
	"a seqlock's reader does not look again": edit(
		"register/seqlock", "seqlock", "r.sequence.Load() == before", "r.sequence.Load() >= before", "not linearizable"),
	"a store of the same value goes unnoticed": edit(
		"register/llsc", "llsc", "steps=1\nfunc (r *LLSC[T]) Store(v T) {",
		"steps=2 unfixed=ok\nfunc (r *LLSC[T]) Store(v T) {\nif any(v) == any(r.current.Load().contents()) { return }", "not linearizable"),
	"a value is used after its reader has left": edit(
		"register/rcu-hazard", "rcu_hazard", "use(r.hold(g).value)", "v := r.hold(g).value\n\tg.exit()\n\tuse(v)", "use after reclaim"),
	"a release waits for the next write": edit(
		"register/rcu-epoch", "rcu_epoch", "defer g.exit()\n\tuse(", "defer g.pin.Store(0)\n\tuse(", "leak: value 1 has been replaced"),
	"a value is released twice": edit(
		"register/rcu-refcount", "rcu_refcount", "n.release(v)", "n.release(v)\n\tn.release(v)", "double retire"),
	"a sum leaves out a stripe": edit(
		"counter/striped", "striped", "for i := range parts {", "for i := range parts[1:] {", "not linearizable"),
	"the last proposal wins": edit(
		"coordination/consensus", "consensus", "CompareAndSwap(nil, &v)", "Store(&v)", "not linearizable"),
	"helping gives up too soon": edit(
		"object/helping", "helping", "attempt < 2", "attempt < 1", "panic"),
	"copying is not wait-free":            {spec: "object/copying", file: "copying", old: "//concgen:op apply", broken: "//concgen:op apply progress=wait-free", want: "starvation"},
	"claiming is not lock-free":           {spec: "object/claiming", file: "claiming", keys: "progress: lock-free", want: "livelock"},
	"a sharded lock's readers come first": {spec: "lock/sharded", file: "sharded", keys: "fairness: fifo", want: "overtaking"},
}
