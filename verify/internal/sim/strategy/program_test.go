package strategy

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/concgen/concgen/verify/internal/hook"

	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

// A program is a few goroutines, each a list of calls, each a list of instructions.
type program [][][]instruction

type opcode int

const (
	load opcode = iota
	store
	add
	swapIfZero
	loadThrough // from the variable that the last value read selects
	skipIfZero  // the next instruction, on the last value read
	linearize
	lockedAdd
	tryLockedAdd
	lockBoth
	spinUntilSet
	plainWrite
	plainRead
	flipCoin
	send
	receive
	trySend
	selectEither
	startAdder
)

type instruction struct {
	op       opcode
	variable int
}

const variables = 3

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// A mutex asks the engine, as the instrumented library's would.
type mutex struct {
	site hook.Site
	real *sync.Mutex
}

func (m mutex) Lock()         { hook.Sim.Lock(m.site, hook.Address(m.real), hook.LockMutex) }
func (m mutex) Unlock()       { hook.Sim.Lock(m.site, hook.Address(m.real), hook.UnlockMutex) }
func (m mutex) TryLock() bool { return hook.Sim.Lock(m.site, hook.Address(m.real), hook.TryLockMutex) }

type machine struct {
	atomics [variables]atomic.Int32
	locks   [variables]sync.Mutex
	guarded [variables]int32
	plain   [variables]int32
	// channels have as much room as their numbers.
	channels [variables]chan int32

	calls     []*sched.Call
	read      [][]int32
	behaviour string
}

func (m *machine) execute(x *sim.Execution, thread int, code []instruction) {
	defer hook.Resume(sim.Explore())
	last := int32(0)
	for i := 0; i < len(code); i++ {
		v := code[i].variable
		site := hook.Site(1 + 10*thread + i)
		word, lock := hook.AtomicInteger(site, &m.atomics[v]), mutex{site, &m.locks[v]}
		switch code[i].op {
		case load:
			last = word.Load()
		case store:
			word.Store(int32(thread + 1))
		case add:
			last = word.Add(10)
		case swapIfZero:
			last = int32(bit(word.CompareAndSwap(0, int32(thread+1))))
		case loadThrough:
			last = hook.AtomicInteger(site, &m.atomics[last%variables]).Load()
		case skipIfZero:
			i += bit(last == 0)
		case linearize:
			sim.CallSite(site).Point("ok")
		case lockedAdd, tryLockedAdd, lockBoth:
			if code[i].op != tryLockedAdd {
				lock.Lock()
			} else if !lock.TryLock() {
				last = variables - 1
				break
			}
			if code[i].op == lockBoth {
				other := mutex{site, &m.locks[(v+1)%2]}
				other.Lock()
				last = 0
				other.Unlock()
			}
			*hook.Write(site, &m.guarded[v]) += 1
			last = m.guarded[v]
			lock.Unlock()
		case spinUntilSet:
			var loop hook.Loop
			for word.Load() == 0 {
				loop.Iterate(site, hook.Stateless)
			}
		case plainWrite:
			*hook.Write(site, &m.plain[v]) = 1
		case plainRead:
			last = *hook.Read(site, &m.plain[v])
		case flipCoin:
			last = int32(x.Choose(2))
		case send:
			last = int32(hook.Select(site, false, hook.Sender(site, m.channels[v]).Case(int32(thread+1))))
		case receive:
			last = hook.Receiver(site, m.channels[v]).Wait().Value()
		case trySend:
			last = 1 + int32(hook.Select(site, true, hook.Sender(site, m.channels[v]).Case(int32(thread+1))))
		case selectEither:
			in := hook.Receiver(site, m.channels[v])
			hook.Select(site, false, in.Case, hook.Sender(site, m.channels[(v+1)%variables]).Case(int32(thread+1)))
			last = in.Value()
		case startAdder:
			hook.Natively(func() { x.SpawnQuietly(0, sim.Explored(func() { word.Add(100) }), false) })()
		}
		m.read[thread] = append(m.read[thread], last)
	}
}

// sumUp words all that a check could depend on: the values read and left,
// which calls precede which, and the order of linearization points.
func (m *machine) sumUp() string {
	var text strings.Builder
	fmt.Fprint(&text, m.read, m.atomics[0].Load(), m.atomics[1].Load(), m.atomics[2].Load(), " ")
	for _, a := range m.calls {
		for _, b := range m.calls {
			text.WriteByte('0' + byte(bit(a.Ended < b.Began)+2*bit(0 < a.Point.Stamp && a.Point.Stamp < b.Point.Stamp)))
		}
	}
	return text.String()
}

func (p program) run(x *sim.Execution, scheduler sched.Scheduler) (*machine, sched.Outcome) {
	m := &machine{read: make([][]int32, len(p))}
	for i := range m.channels {
		m.channels[i] = make(chan int32, i)
	}
	var bodies []func()
	for thread, calls := range p {
		first := len(m.calls)
		for range calls {
			m.calls = append(m.calls, &sched.Call{Claim: &protocol.Claim{}})
		}
		bodies = append(bodies, func() {
			for i, code := range calls {
				x.Enter(m.calls[first+i])
				m.execute(x, thread, code)
				x.Leave()
			}
		})
	}
	return m, x.Run(scheduler, func() {
		x.Parallel(bodies)
		m.behaviour = m.sumUp() // before the run's writes are undone
	})
}

// A survey is what a search has seen.
type survey struct {
	behaviours []string
	failures   []protocol.Kind
	schedules  int
}

// shared is one execution for all tests, as in a worker. It remembers the loops
// that have proved endless, which takes a while each.
var shared = sim.New(protocol.Subject{})

// explore runs every schedule that a search picks, failing or not.
func explore(bound int, unreduced bool, run runner) survey {
	return exploreWith(func() searcher { return &Search{Bound: bound, Unreduced: unreduced} }, run)
}

type runner func(*sim.Execution, sched.Scheduler) (behaviour string, outcome sched.Outcome)

type searcher interface {
	Sampler
	Advance(*sched.Execution) (more bool, doubt string)
}

func exploreWith(start func() searcher, run runner) survey {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	x, search := shared, start()
	x.StartJob(nil)
	var s survey
	for more := true; more; {
		search.Begin()
		behaviour, outcome := run(x, search)
		if outcome.FoundSpin {
			s, search = survey{}, start()
			continue
		}
		if s.schedules++; s.schedules%10_000 == 0 {
			runtime.GC()
		}
		if outcome.Failure != nil {
			s.failures = append(s.failures, outcome.Failure.Kind)
		} else if behaviour != "" { // or else it was cut short
			s.behaviours = append(s.behaviours, behaviour)
		}
		var doubt string
		if more, doubt = search.Advance(&x.Execution); doubt != "" || outcome.Doubt != "" {
			panic(cmp.Or(doubt, outcome.Doubt))
		}
		// As in a worker, a search ends at its first violation.
		more = more && outcome.Failure == nil
	}
	slices.Sort(s.behaviours)
	s.behaviours = slices.Compact(s.behaviours)
	return s
}

func (p program) explore(bound int, unreduced bool) survey {
	return p.exploreWith(func() searcher { return &Search{Bound: bound, Unreduced: unreduced} })
}

func (p program) exploreWith(start func() searcher) survey {
	return exploreWith(start, func(x *sim.Execution, scheduler sched.Scheduler) (string, sched.Outcome) {
		m, outcome := p.run(x, scheduler)
		return m.behaviour, outcome
	})
}
