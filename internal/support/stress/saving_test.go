package stress

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/history"
)

// TestMain gathers the histories that broken structures leave behind.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "stress")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	os.Setenv("TMPDIR", dir)
	os.Setenv("TMP", dir)
	m.Run()
}

var lookCommand = regexp.MustCompile(`concgen check --model ([\w-]+)(?: --capacity (\d+))? --html history.html "(.*)"`)

func wantSaved(t *testing.T, message string, want history.Verdict) {
	t.Helper()
	if got := checkSaved(t, message); got != want {
		t.Errorf("got %s, want %s, after\n%s", got, want, message)
	}
}

// checkSaved does what the command in a failure's message would.
func checkSaved(t *testing.T, message string) history.Verdict {
	t.Helper()
	command := lookCommand.FindStringSubmatch(message)
	if command == nil {
		t.Fatalf("no command in %q", message)
	}
	file, err := os.Open(command[3])
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	h, err := history.Read(file.Name(), file, command[1])
	if err != nil {
		t.Fatal(err)
	}
	options := history.Defaults()
	options.Capacity, _ = strconv.Atoi(command[2]) // none is 0
	report, err := h.Check(options)
	if err != nil {
		t.Fatal(err)
	}
	return report.Verdict
}

func TestFailuresSaveTheirHistories(t *testing.T) {
	t.Setenv("CONCGEN_SOAK", "2m") // only a limit
	for _, c := range []Container[int]{
		faulty(Container[int]{Capacity: 4}, dropping),
		faulty(Container[int]{LIFO: true}, duplicating),
		faulty(Container[int]{}, inventing),
		deque(func(e *Ends[int], _ *ring[int]) { e.Steal = e.Take }),
		batched(false, func(*Ends[int]) {}),
	} {
		wantSaved(t, attempt(c, "Linearizable", stuckAfter).failure, history.Failed)
	}
	forgetful := func(m *intMap, correct intMap) {
		m.Load = func(key int) (*int, bool) { return nil, false }
	}
	wantSaved(t, attemptKeyed(forgetful, KeyedLinearizable).failure, history.Failed)
	wantSaved(t, attemptKeyed(forgetful, KeyedLongRun).failure, history.Failed)
}

// Counting shows nothing wrong with a consumer that is told "empty" and then tries again.
func TestLongRunChecksEmptyResults(t *testing.T) {
	t.Setenv("CONCGEN_SOAK", "2m") // only a limit
	for _, lifo := range []bool{false, true} {
		c := plain(Container[int]{LIFO: lifo, SingleProducer: true, SingleConsumer: true}, func() Ends[int] {
			r, puts, lie := &ring[int]{lifo: lifo}, 0, make(chan struct{})
			return Ends[int]{
				// The producer waits for each lie, so none comes after it has finished.
				Put: func(v int) bool {
					if puts++; puts%1000 == 0 {
						lie <- struct{}{}
					}
					return r.put(v)
				},
				Take: func() (v int, ok bool) {
					select {
					case <-lie:
						return 0, false
					default:
						return r.take()
					}
				},
			}
		})
		v := attempt(c, "LongRun", stuckAfter)
		wantFailure(t, v, "= empty")
		wantSaved(t, v.failure, history.Failed)
	}
}

// A history that is saved must not fail for what the file leaves out.
func TestSavedHistoriesKeepTheirStart(t *testing.T) {
	type op = model.Operation
	save := func(rules *model.Rules, size int, setup []op, call op) string {
		r := &Trial{Subject: Subject{Rules: rules}, size: size}
		return r.save(append(setup, rules.RecordedStart...), []model.Event{{Op: call, Call: 1, Return: 2}})
	}
	put := func(kind string) []op {
		return []op{{Kind: kind, OK: true, Value: 4}, {Kind: kind, OK: true, Value: 5}}
	}
	wantSaved(t, save(&structure.StackRules, 2, put("push"), op{Kind: "push"}), history.Passed)
	wantSaved(t, save(&structure.ChannelRules, 0, put("trysend"), op{Kind: "tryreceive", OK: true, Result: 4}), history.Passed)
	wantSaved(t, save(&structure.MapRules, 0, []op{{Kind: "loadorstore", Key: 3, Value: 7, Result: 7}}, op{Kind: "compute", Key: 3, Value: 1, Expected: 7}), history.Passed)
	for result, want := range map[int]history.Verdict{model.InitialValue: history.Passed, 9: history.Failed} {
		wantSaved(t, save(&structure.MonitorRules, 0, nil, op{Kind: "do", OK: true, Value: 2, Result: result}), want)
		wantSaved(t, save(&structure.RegisterRules, 0, nil, op{Kind: "update", OK: true, Value: 2, Result: result}), want)
		wantSaved(t, save(&structure.ObjectRules, 0, nil, op{Kind: "apply", OK: true, Value: 2, Expected: 64, Result: result}), want)
	}
}

// Whatever a structure's tests can record, concgen check must be able to read.
func TestEveryRecordedCallCanBeRead(t *testing.T) {
	for _, d := range structure.All() {
		for _, move := range d.Moves() {
			move.OK, move.Key, move.Value, move.Expected, move.Result = true, 1, 1, 1, 1
			size := 0
			if d.Keys.Size != "" {
				size = 2
			}
			message := (&Trial{Subject: Subject{Rules: d.Rules}, size: size}).save(d.Rules.RecordedStart, []model.Event{{Op: move, Call: 1, Return: 2}})
			if message != "" && move.Kind != d.Rules.Scan {
				checkSaved(t, message)
			}
		}
	}
}
