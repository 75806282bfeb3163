package annotation_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]annotation.Directive{
		"type stack progress=lock-free": {
			Verb: annotation.Type, Structure: "stack", Progress: contract.LockFree,
			Reclamation: contract.GC, Producers: contract.Multi, Consumers: contract.Multi,
		},
		"type queue consumers=single reclamation=epoch\tprogress=blocking": {
			Verb: annotation.Type, Structure: "queue", Progress: contract.Blocking,
			Reclamation: contract.Epoch, Producers: contract.Multi, Consumers: contract.Single,
		},
		"type map progress=blocking zero=ready": {
			Verb: annotation.Type, Structure: "map", Progress: contract.Blocking, ZeroReady: true,
			Reclamation: contract.GC, Producers: contract.Multi, Consumers: contract.Multi,
		},
		"type channel progress=blocking fairness=fifo": {
			Verb: annotation.Type, Structure: "channel", Progress: contract.Blocking, Fairness: contract.FIFO,
			Reclamation: contract.GC, Producers: contract.Multi, Consumers: contract.Multi,
		},
		"handle Jobs":                     {Verb: annotation.Handle, Name: "Jobs"},
		"op pop steps=2 unfixed=ok,empty": {Verb: annotation.Op, Name: "pop", Steps: 2, Unfixed: []structure.Outcome{structure.OK, structure.Empty}},
		"lp ok // a remark":               {Verb: annotation.LP, Outcome: structure.OK},
		"lp ok\t// a remark":              {Verb: annotation.LP, Outcome: structure.OK},
		"lp full if !swapped":             {Verb: annotation.LP, Outcome: structure.Full, Condition: annotation.NotSwapped},
		"lp empty tentative if n == nil":  {Verb: annotation.LP, Outcome: structure.Empty, Tentative: true, Condition: "n == nil"},
		"lp ok for=r.id if swapped":       {Verb: annotation.LP, Outcome: structure.OK, Token: "r.id", Condition: annotation.Swapped},
		"confirm empty if a == b":         {Verb: annotation.Confirm, Outcome: structure.Empty, Condition: "a == b"},
		"announce id + 1":                 {Verb: annotation.Announce, Token: "id + 1"},
		"tagged bits=63":                  {Verb: annotation.Tagged, Number: 63},
		"op clear overtakes=all":          {Verb: annotation.Op, Name: "clear", Overtakes: true},
		"ignore aba,relock as meant":      {Verb: annotation.Ignore, Checks: []string{"aba", "relock"}},
		"shrink 0":                        {Verb: annotation.Shrink},
		"guardedby mu":                    {Verb: annotation.GuardedBy, Name: "mu"},
		"protect":                         {Verb: annotation.Protect},
	} {
		got, err := annotation.Parse(annotation.Prefix + text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("Parse(%q): %v\n%s", text, err, diff)
		}
	}
}

func TestParseExplainsMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "unknown directive",
		"protcet":                     `did you mean "protect"?`,
		"type rope progress=blocking": "use stack, queue, deque, channel, set, map, ordered-map, pool, priority-queue, lock, rwlock, semaphore, barrier, monitor, register, counter, consensus, object, transaction, allocator, keyed-lock or singleflight",
		"type queue progress=blocking fairness=fifo": "fairness does not apply to a queue",
		"type queue progress=blocking zero=ready":    "zero does not apply to a queue; remove it, since it is only for a stack, set, map, ordered-map, priority-queue, lock, rwlock, counter, keyed-lock or singleflight",
		"type lock progress=blocking zero=yes":       "write zero=ready",
		"type stack":                                 "progress guarantee is missing",
		"type stack progress=lockfree":               `did you mean "lock-free"?`,
		"type stack progres=blocking":                `did you mean "progress"?`,
		"type stack progress":                        "has no value",
		"guardedby":                                  "the name of one mutex",
		"guardedby s.mu":                             "the name of one mutex",
		"handle a.B":                                 "the name of one type",
		"op steps=2":                                 "operation is missing",
		"op pop steps=0":                             "above 0",
		"op pop steps=1 steps=2":                     "given twice",
		"lp if swapped":                              "outcome is missing",
		"lp ok if":                                   "condition is missing",
		"lp ok if a ==":                              "does not parse",
		"lp ok when swapped":                         `unexpected "when"`,
		"lp ok tentative for=r":                      `unexpected "for=r"`,
		"lp ok for=":                                 "is missing",
		"confirm ok tentative":                       "the form is OUTCOME [if CONDITION]",
		"announce":                                   "is missing",
		"tagged":                                     "from 1 to 63",
		"tagged bits=64":                             "from 1 to 63",
		"shrink -1":                                  "one whole number",
		"op clear overtakes=some":                    "write overtakes=all",
		"ignore":                                     "a check and a reason",
		"exit now":                                   "takes no arguments",
		"op pop steps=9999999999999999999999":        "above 0",
	} {
		if _, err := annotation.Parse(annotation.Prefix + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) = %v, want an error with %q", text, err, want)
		}
	}
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string][]string{
		"lp ok if swapped":      nil,
		"lp ok if !swapped":     nil,
		"lp ok if swapped//why": nil,
		"lp ok if n > 0//why":   {"n > 0"},
		"lp ok for=r if n == 1": {"r", "n == 1"},
	} {
		d, err := annotation.Parse(annotation.Prefix + text)
		if diff := cmp.Diff(want, d.Expressions()); err != nil || diff != "" {
			t.Errorf("%q: %v\n%s", text, err, diff)
		}
	}
}
