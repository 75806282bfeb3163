package worker

import (
	"context"
	"slices"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/sim/sched"
	"github.com/concgen/concgen/verify/internal/sim/strategy"
)

// A runner runs scenarios, reusing its memory from one schedule to the next.
type runner struct {
	judge
	driver Driver
	// keys and values count the distinct ones.
	keys, values int
	claims       map[string]*claim

	// For the job:
	scenario protocol.Scenario
	bodies   []func()
	// clients has one for each goroutine, and own is main's.
	clients []*model.Client
	own     *model.Client
	lastKey int
	// isUnmodelled reports that the scenario calls a method that has no model.
	isUnmodelled bool
	thresholds   []protocol.Threshold
	// sequential is a custom structure's, and is one of remembered.
	sequential     *sequentialRuns
	remembered     map[string]*sequentialRuns
	starvation     *strategy.Starvation
	lockStarvation *strategy.LockStarvation

	// For the run:
	instance model.Instance
	releases []func()
	contexts []goroutineContext // by goroutine
	// settled reports that the goroutines were all asleep, and are being released.
	settled bool
	ledger  *model.Ledger
	holds   []hold
	uses    []use
	// arrivals are the moments at which goroutines came to a meeting.
	arrivals []sched.Timestamp
}

// A claim is an operation's, with the most atomic steps that a call has taken in this job.
type claim struct {
	protocol.Claim
	mostSteps int
}

func (r *runner) has(kind string) bool { return r.claims[kind] != nil }

func (r *runner) prepare(job *protocol.Job) {
	r.scenario, r.size, r.ignorePoints = job.Scenario, job.Scenario.Capacity, job.IgnorePoints
	r.starvation, r.lockStarvation, r.lastKey, r.isUnmodelled, r.thresholds = nil, nil, 0, false, nil
	for _, c := range r.claims {
		c.mostSteps = 0
	}
	for _, ops := range append(slices.Clone(r.scenario.Threads), r.scenario.Setup) {
		for i := range ops {
			ops[i] = r.canonical(ops[i])
			r.lastKey = max(r.lastKey, ops[i].Key)
			r.isUnmodelled = r.isUnmodelled || r.claims[ops[i].Kind].IsUnmodelled
		}
	}
	r.own, r.clients, r.bodies = r.newClient(0), nil, nil
	for i := range r.scenario.Threads {
		r.clients = append(r.clients, r.newClient(i))
		r.bodies = append(r.bodies, func() { r.runGoroutine(i) })
	}
	if r.scenario.Adversary != nil && !r.scenario.StarvesWaiter(r.subject) {
		r.bodies = []func(){r.beVictim, r.beAdversary}
	}
	// What the setup holds, it keeps. Otherwise all that is taken is given back, and only the calls
	// that wait for something else can rightly sleep for ever.
	r.x.MayWaitForever = r.Family != structure.Coordination || r.has(r.Rules.Awaits) || r.Rules.Permits != nil && len(r.scenario.Setup) > 0
	r.x.IsContractUnknown, r.x.Excuses = r.isUnmodelled, nil
	if r.isUnmodelled && r.Family != customFamily {
		r.x.Excuses = mayBeByContract
	}
}

// mayBeByContract reports whether a method that has no model could rightly lead to such a failure.
func mayBeByContract(kind protocol.Kind) bool {
	return !slices.Contains([]protocol.Kind{protocol.DataRace, protocol.Deadlock, protocol.UseAfterReclaim, protocol.DoubleRetire}, kind)
}

// canonical gives each argument the lowest number that stands for the same element. The arguments of
// a move are no elements yet.
func (r *runner) canonical(op model.Operation) model.Operation {
	if r.Family != structure.Coordination && r.Family != customFamily {
		op.Key, op.Value, op.Expected = lowest(op.Key, r.keys), lowest(op.Value, r.values), lowest(op.Expected, r.values)
	}
	return op
}

func lowest(number, distinct int) int { return (max(number, 1)-1)%distinct + 1 }

func (r *runner) newClient(number int) *model.Client {
	c := &model.Client{Size: r.size, Values: r.values, Hold: r.hold}
	c.Do = func(op model.Operation) model.Operation { return r.perform(c, op).op }
	c.Call.Client = number
	return c
}

func visitAll(int, int) bool { return true }

// invoke makes one call of the code under test.
func invoke(c *model.Client, op model.Operation) model.Operation {
	defer hook.Resume(sim.Explore())
	return c.Invoke(op)
}

// unexplored returns a callback for the code under test that runs f with the hooks off.
func unexplored(f func(int)) func(int) {
	return func(number int) {
		defer hook.Resume(hook.Suspend())
		f(number)
	}
}

// connect undoes whatever the last run, which may have been cut short, left in a client.
func (r *runner) connect(c *model.Client, ctx context.Context) {
	c.Perform, c.Call = r.instance.Perform, model.Call{Client: c.Call.Client, Context: ctx, Visit: visitAll, Length: 2}
}

// main is the first goroutine of a run.
func (r *runner) main() {
	construct := r.driver.New
	if r.scenario.Zero {
		construct = r.driver.Zero
	}
	r.setUp(construct)
	if r.scenario.Probes > 0 {
		r.probe()
		return
	} else if r.scenario.Endures {
		r.endure()
		return // the history is too long to judge
	}
	isFinished := r.x.Parallel(r.bodies)
	r.x.IsSerial = true
	if r.Family == customFamily {
		r.concludeCustom(isFinished)
	} else if r.isUnmodelled {
		return // nothing says what such a method may do to the results of the others
	} else if r.Family == structure.Coordination {
		r.concludeMoves(isFinished)
	} else {
		r.concludeCollection(isFinished)
	}
}

func (r *runner) setUp(construct func(model.Setting) model.Instance) {
	r.used, r.releases, r.holds, r.uses, r.arrivals = 0, r.releases[:0], r.holds[:0], r.uses[:0], r.arrivals[:0]
	setting := model.Setting{Size: r.size}
	if r.subject.Releases {
		r.ledger = model.OpenLedger(r.values)
		setting.Give, setting.Use, setting.Release = unexplored(r.ledger.Give), unexplored(r.use), unexplored(r.release)
	}
	sim.Explored(func() { r.instance = construct(setting) })()
	r.x.NoteEmpty(r.instance.Root)
	r.makeContexts()
	r.connect(r.own, context.Background())
	// The scenario's own calls are the ones that race with the structure's goroutines.
	r.x.IsSerial = true
	defer func() { r.x.IsSerial = false }()
	r.loadBallast()
	for _, op := range r.scenario.Setup {
		r.act(r.own, op, true)
	}
	for i, c := range r.clients {
		r.connect(c, r.contextOf(i))
		if r.scenario.Handles {
			var release func()
			c.Perform, release = r.takeHandle()
			r.releases = append(r.releases, release)
		}
	}
	if r.starvation != nil {
		r.starvation.VictimID = r.x.NextThreadID()
	} else if r.lockStarvation != nil {
		r.lockStarvation.VictimID = r.x.NextThreadID() + r.lockStarvation.Victim
	}
}

func (r *runner) takeHandle() (perform func(*model.Call), release func()) {
	defer hook.Resume(sim.Explore())
	perform, release = r.instance.Handle()
	return perform, sim.Explored(release)
}

func (r *runner) runGoroutine(i int) {
	ops := r.scenario.Threads[i]
	if r.lockStarvation != nil {
		r.contendWithWaiter(i)
		return
	} else if i == 0 && r.scenario.Panics {
		r.provokePanic(ops[0])
	}
	for _, op := range ops {
		if !r.settled {
			r.act(r.clients[i], op, false)
		}
	}
}

func (r *runner) beVictim() { r.act(r.clients[0], r.scenario.Threads[0][0], false) }

func (r *runner) beAdversary() {
	ops := r.scenario.Threads[1]
	for i := 0; r.starvation.Victim.Ended == 0 && !r.settled; i++ {
		op := ops[i%len(ops)]
		op.Value = lowest(op.Value+i, r.values)
		r.act(r.clients[1], op, false)
		r.starvation.Completed++
	}
}
