package history

import (
	"strings"
	"testing"
)

// checkCalls judges calls that one client makes in turn, each written as "call=result".
func checkCalls(calls ...string) (*Report, error) {
	var text string
	for _, c := range calls {
		call, result, _ := strings.Cut(c, "=")
		text += "A q." + call + "\nA q:" + result + "\n"
	}
	h, err := Read("history.txt", strings.NewReader(text), "priority-queue")
	if err != nil {
		return nil, err
	}
	return h.Check(Defaults())
}

func TestPriorityQueueGoesByValues(t *testing.T) {
	for calls, want := range map[string]Verdict{
		"push(10)=void push(9.5)=void push(-3)=void peek()=-3 pop()=-3 pop()=9.5 len()=1 pop()=10 pop()=null": Passed,
		"push(2)=void push(2)=void pop()=2 pop()=2":                                                           Passed,
		`push("b")=void push("a")=void pop()="a"`:                                                             Passed,
		"push(10)=void push(9)=void pop()=10":                                                                 Failed,
		"push(10)=void push(9)=void peek()=10":                                                                Failed,
		"push(9007199254740993)=void push(9007199254740992)=void pop()=9007199254740993":                      Failed,
		"push(1)=void pop()=0":                                                                                Failed,
	} {
		if report, err := checkCalls(strings.Fields(calls)...); err != nil || report.Verdict != want {
			t.Errorf("%s: got %+v (error: %v), want %s", calls, report, err, want)
		}
	}
	if _, err := checkCalls("push(1)=void", `push("a")=void`); err == nil || !strings.Contains(err.Error(), "history.txt:3: a has no place in the order") {
		t.Errorf("got %v for a number and a string", err)
	}
}
