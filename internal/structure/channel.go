package structure

import (
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/support/linear"
	"github.com/concgen/concgen/internal/support/model"
)

var _ = describe(Description{
	Name: "channel", Synonyms: []string{"chan", "mailbox"}, Rank: 4, Family: Container, Holds: Elements,
	Keys: elementKeys("algorithm", "capacity", "producers", "consumers", "fairness"),
	API:  API{Type: "Channel", Errors: []string{"Closed"}, Producer: "sender", Consumer: "receiver"},
	Algorithms: mailboxes([]Algorithm{
		{Name: "spsc-ring", Over: "queue/spscring", Storage: "one ring buffer", Producers: contract.Single, Consumers: contract.Single, Bounded: true,
			When: "one sender, one receiver, and a bound"},
		{Name: "spsc-linked", Over: "queue/spsclinked", Schemes: gcOnly, Storage: "segments of 256", Producers: contract.Single, Consumers: contract.Single,
			When: "one sender and one receiver"},
		{Name: "segmented", Over: "queue/segmented", Schemes: gcOnly, Storage: "segments of 128",
			When: "senders must never wait for room"},
		{Name: "mpsc", Over: "queue/segmented", Schemes: gcOnly, Storage: "segments of 128", Consumers: contract.Single,
			When: "-race should report a second receiver"},
		{Name: "ring", Over: "queue/ring", Storage: "one ring buffer", Bounded: true, CellOverhead: ringOverhead,
			When: "you would use a buffered channel"},
	}),
	Operations: []Operation{
		{Name: "send", Methods: one("Send"), Letter: "n", WhenTrue: OK, Waits: true, End: Producer, Inserts: true, Values: 1,
			Forms: form("func(context.Context, V) error", "c.Err = $M(c.Context, $values.Get(c.Value))")},
		{Name: "receive", Methods: one("Receive"), Letter: "v", WhenTrue: OK, Waits: true, End: Consumer,
			Forms: form("func(context.Context) (V, error)", "v, err := $M(c.Context)\nc.Result, c.Err = $values.Number(v), err")},
		{Name: "trysend", Methods: one("TrySend"), Letter: "p", WhenTrue: OK, WhenFalse: Full, End: Producer, Inserts: true, Values: 1,
			Forms: form("func(V) (bool, error)", "c.OK, c.Err = $M($values.Get(c.Value))")},
		{Name: "tryreceive", Methods: one("TryReceive"), Forms: takeForms, Letter: "t", WhenTrue: OK, WhenFalse: Empty, End: Consumer},
		{Name: "close", Methods: one("Close"), Forms: form("func()", "$M()"), Letter: "q", WhenTrue: OK},
		later("Poll", "jo", form("func() (V, bool, error)", "v, ok, err := $M()\nc.Result, c.OK, c.Err = $values.Number(v), ok, err"), Operation{End: Consumer}),
		later("Ready", "jr", form("func() <-chan struct{}", `select {
case <-$M():
case <-c.Context.Done():
	c.Err = c.Context.Err()
}`), Operation{Waits: true, End: Consumer, Weaker: "may wake for nothing"}),
		counting,
		later("Cap", "jp", form("func() int", "c.Result = $M()"), Operation{}),
	},
	Unmodelled: []Operation{
		{Name: "all", Methods: one("All"), Forms: form("func(context.Context) iter.Seq[V]", "$M(c.Context)(func(v $V) bool { return c.Visit(0, $values.Number(v)) })")},
	},
	Needs:     [][]string{{"trysend", "send"}, {"tryreceive", "receive"}},
	Rules:     &ChannelRules,
	Making:    Making{SizeArgument: "$X.Size"},
	Tests:     channelSuite,
	Example:   channelExample,
	Scenarios: Scenarios{Sizes: []int{1, 2}},
})

// mailboxes completes some algorithms, each of which is the one template over some queue.
func mailboxes(algorithms []Algorithm) []Algorithm {
	for i := range algorithms {
		a := &algorithms[i]
		a.Template, a.StandIn = "channel/mailbox", "queue/locked"
		a.Constructor, a.Fairness, a.Flags = "Open", contract.FIFO, []string{"under_channel"}
	}
	return algorithms
}

func channelSuite(v Variant) Suite {
	s := containerSuite("ChannelRules", v)
	for _, name := range []string{"Blocking", "Cancellation", "Closing"} {
		s.add(true, name, "Waiting"+name)
	}
	s.add(v.has("ready") && v.has("poll"), "Selecting", "WaitingSelecting")
	// A newcomer is a second goroutine at an end where calls wait.
	s.add(v.IsFIFO && (!v.SingleConsumer || !v.SingleProducer && v.isBounded()), "Fairness", "WaitingFairness")
	return s
}

func channelExample(v Variant) Example {
	e := elementsFor(v)
	body := "$ctx := $C\n$S := $N(" + v.sizeArgument("2") + ")\n" + e.putting("if $err := $S.Send($ctx, @); $err != nil {\n$P($err)\n}")
	loop := strings.Replace("for "+e.taken+" := range $S.All($ctx) {\n$P("+e.shown+")\n}", "_ := ", "", 1)
	return Example{body + "$S.Close()\n" + loop, strings.Join(e.output, "\n")}
}

// ChannelRules are first in, first out, until it is closed. Then the state ends in [model.Failed].
var ChannelRules = model.Rules{
	Step: stepChannel, Describe: describeChannel, History: "queue",
	Record: model.Wording{"trysend": "enqueue(V)|full", "tryreceive": "dequeue() = R|empty"}.Record,
	Put:    "trysend", Take: "tryreceive", WaitingPut: "send", WaitingTake: "receive", Drain: "all", Close: "close",
	Poll: "poll", Watch: "ready", Count: "len", Limit: "cap",
	Misordered: linear.FIFOMisordered, Monitor: linear.FIFOConflict, Cancellable: []string{"send", "receive", "ready"},
}

func stepChannel(state model.State, op model.Operation, capacity int) (model.State, bool) {
	isClosed := len(state) > 0 && state[len(state)-1] == model.Failed
	isDrained := isClosed && len(state) == 1
	sends := op.Kind == "trysend" || op.Kind == "send"
	switch {
	case model.WasCancelled(op), op.Kind == "close" && isClosed, op.Kind == "ready":
		return state, true
	case op.Kind == "len" && isClosed:
		return state, op.Result == len(state)-1
	case op.Kind == "len":
		return state, op.Result == len(state)
	case op.Kind == "cap":
		return state, op.Result == capacity
	case op.Kind == "close":
		return append(state, model.Failed), true
	case !op.OK && op.Result == model.Failed:
		return state, sends && isClosed || isDrained
	case !op.OK && (op.Kind == "send" || op.Kind == "receive"), sends && isClosed:
		return state, false
	case sends:
		return stepPut(state, op, capacity)
	case op.Kind != "tryreceive" && op.Kind != "receive" && op.Kind != "poll":
		return state, false
	case isDrained:
		return state, !op.OK && op.Kind != "poll"
	}
	return stepTakeOldest(state, op)
}

var channelWording = model.Wording{
	"trysend": "trysend(V)|full", "send": "send(V)|full", "tryreceive": "tryreceive() = R|empty", "receive": "receive() = R|empty",
	"poll": "poll() = R|empty", "ready": "ready()", "len": "len() = R", "cap": "cap() = R", "close": "close()", model.Cancel: "cancel()",
}

func describeChannel(op model.Operation) string {
	return strings.Replace(channelWording.Describe(op), "error", "closed", 1)
}
