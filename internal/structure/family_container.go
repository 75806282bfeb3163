package structure

import (
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/support/model"
)

// stepPut is for a state that lists the elements, the oldest first.
func stepPut(state model.State, op model.Operation, capacity int) (model.State, bool) {
	if capacity > 0 && len(state) >= capacity {
		return state, !op.OK
	}
	return append(state, op.Value), op.OK
}

func stepTakeOldest(state model.State, op model.Operation) (model.State, bool) {
	if len(state) == 0 {
		return state, !op.OK
	}
	return state[1:], op.OK && op.Result == state[0]
}

func stepTakeNewest(state model.State, op model.Operation) (model.State, bool) {
	if len(state) == 0 {
		return state, !op.OK
	}
	return state[:len(state)-1], op.OK && op.Result == state[len(state)-1]
}

var (
	// An unbounded put need not report success.
	putForms  = []Form{{Signature: "func(V) bool", Body: "c.OK = $M($values.Get(c.Value))"}, {Signature: "func(V)", Body: "$M($values.Get(c.Value))"}}
	takeForms = form("func() (V, bool)", "v, ok := $M()\nc.Result, c.OK = $values.Number(v), ok")

	containerSizes = Scenarios{Sizes: []int{1, 2, 3}}
	withHandles    = map[string]string{"Handle": "Handle"}
)

const byElement = "remove it, and give the type of the elements as element"

// elementKeys are those of a structure that needs an element, and takes some others.
func elementKeys(takes ...string) Keys {
	return Keys{Needs: []string{"element"}, Takes: takes, Advice: map[string]string{"key": byElement, "value": byElement}}
}

func (k Keys) advising(advice string, keys ...string) Keys {
	if k.Advice == nil {
		k.Advice = map[string]string{}
	}
	for _, key := range keys {
		k.Advice[key] = advice
	}
	return k
}

func containerSuite(rules string, v Variant) Suite {
	s := Suite{Rules: rules, Benchmark: "ContainerBenchmark"}
	for _, name := range []string{"Sequential", "Linearizable", "LongRun", "Collectable"} {
		s.add(true, name, "Container"+name)
	}
	s.add(v.Reuses || v.isBounded(), "SteadyState", "ContainerSteadyState")
	s.add(v.Shrinks, "Burst", "ContainerBurst")
	return s
}

// exampleElements says what an example puts in, and how it shows what comes out.
type exampleElements struct {
	// declaration comes before values are used. taken receives one, and shown is printed for it.
	declaration, taken, shown string
	values, output            []string
}

func elementsFor(v Variant) exampleElements {
	if v.Literals == nil || v.Size == 1 {
		return exampleElements{"var $v $V\n", "_", `"took an element"`, []string{"$v"}, []string{"took an element"}}
	}
	return exampleElements{"", "$v", "$v", v.Literals, slices.Clone(v.Printed)}
}

// putting returns a statement for each element, which stands in place of the @.
func (e exampleElements) putting(statement string) string {
	text := e.declaration
	for _, value := range e.values {
		text += strings.ReplaceAll(statement, "@", value) + "\n"
	}
	return text
}

func (e exampleElements) draining(take string) string {
	return "for " + e.taken + ", $ok := $S." + take + "(); $ok; " + e.taken + ", $ok = $S." + take + "() {\n$P(" + e.shown + ")\n}"
}

// fillAndDrain is the example of a container whose put gains a "Try" when it has a bound.
func fillAndDrain(v Variant, arguments, put, take string, reverses bool) Example {
	e, statement := elementsFor(v), "$S."+put+"(@)"
	if v.isBounded() {
		statement = "if !$S.Try" + put + "(@) {\n$P(\"full\")\n}"
	}
	if reverses {
		slices.Reverse(e.output)
	}
	return Example{"$S := $N(" + arguments + ")\n" + e.putting(statement) + e.draining(take), strings.Join(e.output, "\n")}
}
