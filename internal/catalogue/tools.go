package catalogue

import (
	"cmp"
	"math"

	"github.com/concgen/concgen/internal/contract"
)

// mostNumbered limits the locks that look at every participant in each call.
const mostNumbered = 256

// tools lists the algorithms that are not collections. All serve any number of goroutines.
func tools() []Algorithm {
	const reads = contract.BoundedWaitFree
	list := []Algorithm{
		{Structure: contract.Lock, Name: "barging", Template: "lock/barging", Fairness: contract.StarvationFree,
			When: "you would use sync.Mutex, perhaps with a context"},
		{Structure: contract.Lock, Name: "ttas", Template: "lock/ttas",
			When: "holders never block, and a waiter may spin and starve"},
		{Structure: contract.Lock, Name: "parking", Template: "lock/parking", Fairness: contract.FIFO,
			When: "waiters must be served in order"},
		{Structure: contract.Lock, Name: "ticket", Template: "lock/ticket", Fairness: contract.FIFO,
			When: "each goroutine has a core, and they are few"},
		{Structure: contract.Lock, Name: "mcs", Template: "lock/mcs", Fairness: contract.FIFO,
			When: "each goroutine has a core, and they are many"},
		{Structure: contract.Lock, Name: "dekker", Template: "lock/dekker", Fairness: contract.StarvationFree, Numbers: true, Participants: 2,
			When: "two take part, with only loads and stores"},
		{Structure: contract.Lock, Name: "bakery", Template: "lock/bakery", Fairness: contract.FIFO, Numbers: true, Participants: mostNumbered,
			When: "you want order from loads and stores"},
		{Structure: contract.Lock, Name: "szymanski", Template: "lock/szymanski", Fairness: contract.StarvationFree, Numbers: true, Participants: mostNumbered,
			When: "each may have only one small variable"},
		{Structure: contract.Lock, Name: "peterson", Template: "lock/peterson", Fairness: contract.StarvationFree, Numbers: true, Participants: mostNumbered,
			When: "you want the simplest from loads and stores"},

		{Structure: contract.RWLock, Name: "sharded", Template: "rwlock/sharded", Fairness: contract.StarvationFree,
			When: "many cores read, and writes are rare"},
		{Structure: contract.RWLock, Name: "write-preferring", Template: "rwlock/queued", Fairness: contract.FIFO,
			Note: "A writer that waits keeps out the readers who come after it, so all are served in the order in which they came. A reader that takes the lock again may therefore deadlock.",
			When: "writes are common, or locks are many"},
		{Structure: contract.RWLock, Name: "read-preferring", Template: "rwlock/queued", Flags: []string{"prefers-readers"},
			Note: "A reader waits only while a writer holds the lock. So a reader may take it again, and readers that overlap can keep a writer out for ever.",
			When: "a reader takes the lock again"},

		{Structure: contract.Semaphore, Name: "weighted", Template: "semaphore/weighted", Fairness: contract.FIFO, Bounded: true,
			When: "you would use x/sync's"},
		{Structure: contract.Barrier, Name: "central", Template: "barrier/central", Participants: math.MaxInt32,
			When: "goroutines work in rounds"},
		{Structure: contract.Monitor, Name: "mesa", Template: "monitor/mesa",
			When: "you would use sync.Cond"},

		{Structure: contract.Register, Name: "rcu", Template: "register/rcu", Schemes: gcOnly, Progress: contract.LockFree, ReadProgress: reads,
			When: "reads far outnumber writes"},
		{Structure: contract.Register, Name: "rcu", Template: "register/releasing", Releases: true,
			Schemes: []contract.Scheme{contract.Hazard, contract.Refcount, contract.Epoch}, Progress: contract.LockFree,
			When: "old values must be unmapped, closed or freed"},
		{Structure: contract.Register, Name: "llsc", Template: "register/llsc", Schemes: gcOnly, Progress: contract.BoundedWaitFree,
			When: "a conditional store must be safe from ABA"},
		{Structure: contract.Register, Name: "seqlock", Template: "register/seqlock", Elements: PointerFree,
			When: "writes must not allocate"},

		{Structure: contract.Counter, Name: "fetch-and-add", Template: "counter/fetchadd", Progress: contract.BoundedWaitFree, Elements: Integers,
			When: "you need each new value"},
		{Structure: contract.Counter, Name: "accumulator", Template: "counter/accumulator", Progress: contract.LockFree, ReadProgress: reads, Elements: Numbers,
			When: "you have floats, or want a minimum or a maximum"},
		// It promises less than the others, so only its name chooses it.
		{Structure: contract.Counter, Name: "striped", Template: "counter/striped", Progress: contract.WaitFree, Elements: Integers,
			When: "many cores add, and the sum need not be linearizable"},

		{Structure: contract.Consensus, Name: "compare-and-swap", Template: "consensus/cas", Progress: contract.BoundedWaitFree,
			When: "the first proposal must win"},

		{Structure: contract.Object, Name: "copying", Template: "object/copying", Schemes: gcOnly, Progress: contract.LockFree, ReadProgress: reads,
			When: "the state is small"},
		{Structure: contract.Object, Name: "claiming", Template: "object/claiming", Schemes: gcOnly, Progress: contract.ObstructionFree, ReadProgress: reads,
			When: "copies are too dear to waste"},
		{Structure: contract.Object, Name: "helping", Template: "object/helping", Schemes: gcOnly, Progress: contract.WaitFree, ReadProgress: reads,
			When: "no call may starve"},

		{Structure: contract.Transaction, Name: "two-phase", Template: "transaction/twophase",
			When: "several values change together"},
		{Structure: contract.Allocator, Name: "banker", Template: "allocator/banker",
			When: "clients hold some resources while they wait for more"},
	}
	for i := range list {
		a := &list[i]
		a.Producers, a.Consumers, a.Unbounded, a.Progress = contract.Multi, contract.Multi, !a.Bounded, cmp.Or(a.Progress, contract.Blocking)
	}
	return list
}
