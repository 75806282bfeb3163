package modelcheck

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A replayToken is a scenario and one schedule of it. As text it is
//
//	v1_FLAGS_SETUP_GOROUTINES_TURNS_CHOICES_SPINS
//
// with empty parts left off the end. Users keep tokens, so the format and the
// letters in the descriptions may only be added to.
//
//	FLAGS       the capacity; z for a zero value; h for handles; s to soak; e to endure;
//	            p to begin with a panic; i to ignore points; aLEAD.STRIDE.BURST[.VICTIM];
//	            bBALLAST.UNLOADED
//	SETUP       operations: a letter, or j and a letter, or a method's name between hyphens; a key
//	            from A to F; and a count if above 1
//	GOROUTINES  the operations of each, separated by dots
//
// and then a schedule, as [encodeSchedule] writes it.
type replayToken struct {
	operations
	scenario     protocol.Scenario
	schedule     protocol.Schedule
	ignorePoints bool
}

var errForeignToken = errors.New("the replay token is for another structure, or other claims; use the spec that its report named")

// mostRepeats is the highest count that an operation can have.
const mostRepeats = 9999

func (o operations) encodeOps(ops []model.Operation) string {
	var text []byte
	for i := 0; i < len(ops); {
		op, count := ops[i], 0
		for ; i < len(ops) && ops[i].Kind == op.Kind && ops[i].Key == op.Key && count < mostRepeats; i++ {
			count++
		}
		text = append(text, o.byKind[op.Kind].Letter...)
		if o.hasKey(op.Kind) {
			text = append(text, byte('A'+op.Key-1))
		}
		if count > 1 {
			text = strconv.AppendInt(text, int64(count), 10)
		}
	}
	return string(text)
}

func (o operations) encodeScenario(scenario protocol.Scenario) string {
	return (&replayToken{operations: o, scenario: scenario}).String()
}

func (t *replayToken) String() string {
	flags := strconv.Itoa(t.scenario.Capacity)
	if t.scenario.Zero {
		flags += "z"
	}
	if t.scenario.Handles {
		flags += "h"
	}
	if t.scenario.Soak {
		flags += "s"
	}
	if t.scenario.Endures {
		flags += "e"
	}
	if t.scenario.Panics {
		flags += "p"
	}
	if t.ignorePoints {
		flags += "i"
	}
	if a := t.scenario.Adversary; a != nil {
		flags += fmt.Sprintf("a%d.%d.%d", a.Lead, a.Stride, a.Burst)
		if a.Victim > 0 {
			flags += fmt.Sprint(".", a.Victim)
		}
	}
	if t.scenario.Ballast > 0 {
		flags += fmt.Sprintf("b%d.%d", t.scenario.Ballast, t.scenario.Unloaded)
	}
	var threads []string
	for _, ops := range t.scenario.Threads {
		threads = append(threads, t.encodeOps(ops))
	}
	parts := []string{"v1", flags, t.encodeOps(t.scenario.Setup), strings.Join(threads, "."), encodeSchedule(t.schedule)}
	return strings.TrimRight(strings.Join(parts, "_"), "_")
}

var (
	tokenForm = regexp.MustCompile(`^v1_(\d{1,10})(z?h?s?e?p?)(i?)(?:a([1-9]\d?)\.([1-9]\d?)\.([1-9]\d?(?:\.[12])?))?(?:b([1-9]\d{0,3})\.(\d{1,4}))?_([^_.]*)_([^_]+)(?:_(.*))?$`)
	opsForm   = regexp.MustCompile(`^(?:(?:j?[a-z]|-[\pL\d+]+-)[A-F]?\d{0,4})*$`)
	opForm    = regexp.MustCompile(`(j?[a-z]|-[\pL\d+]+-)([A-F]?)(\d*)`)
)

func parseToken(text string, o operations) (*replayToken, error) {
	malformed := fmt.Errorf("%.60q is not a replay token; copy the whole of one from a report", text)
	parts := tokenForm.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return nil, malformed
	}
	sound, isForeign := true, false
	number := func(digits string) int {
		n, err := strconv.Atoi(digits)
		sound = sound && err == nil
		return n
	}
	ops := func(text string) (ops []model.Operation) {
		sound = sound && opsForm.MatchString(text) && len(text) < 1000
		for _, op := range opForm.FindAllStringSubmatch(text, -1) {
			own := o.movedBy(op[1])
			if name, isMethod := strings.CutPrefix(op[1], "-"); isMethod && own == nil {
				own = o.addMethod(strings.ReplaceAll(strings.TrimSuffix(name, "-"), "+", "_"))
			}
			if own == nil || own.hasKey != (op[2] != "") {
				isForeign, sound = true, sound && isKnownMove(op[1], op[2] != "")
				continue
			}
			one := model.Operation{Kind: own.Name}
			if op[2] != "" {
				one.Key = int(op[2][0]-'A') + 1
			}
			ops = append(ops, slices.Repeat([]model.Operation{one}, max(1, number("0"+op[3])))...)
		}
		return ops
	}

	t := &replayToken{operations: o, ignorePoints: parts[3] != ""}
	t.scenario = protocol.Scenario{Capacity: number(parts[1]), Handles: strings.Contains(parts[2], "h"), Soak: strings.Contains(parts[2], "s"), Setup: ops(parts[9])}
	t.scenario.Zero = strings.Contains(parts[2], "z")
	t.scenario.Endures = strings.Contains(parts[2], "e")
	t.scenario.Panics = strings.Contains(parts[2], "p")
	for thread := range strings.SplitSeq(parts[10], ".") {
		t.scenario.Threads = append(t.scenario.Threads, ops(thread))
		sound = sound && thread != ""
	}
	t.scenario.Ballast, t.scenario.Unloaded = number("0"+parts[7]), number("0"+parts[8])
	sound = sound && t.scenario.Unloaded <= t.scenario.Ballast
	if parts[4] != "" {
		burst, victim, _ := strings.Cut(parts[6], ".")
		t.scenario.Adversary = &protocol.Adversary{Lead: number(parts[4]), Stride: number(parts[5]), Burst: number(burst), Victim: number("0" + victim)}
		sound = sound && len(t.scenario.Threads) > max(1, t.scenario.Adversary.Victim)
	}
	var isSchedule bool
	t.schedule, isSchedule = parseSchedule(parts[11])
	sound = sound && isSchedule
	if !sound {
		return nil, malformed
	} else if isForeign {
		return nil, errForeignToken
	}
	t.scenario = o.numbered(t.scenario)
	return t, nil
}

// movedBy returns the operation of a move that a letter stands for, or nil.
func (o operations) movedBy(letter string) *operation {
	for _, op := range o.byKind {
		if op.Letter == letter {
			return op
		}
	}
	return nil
}

// isKnownMove reports whether any structure has one with that letter, and with a key or without.
func isKnownMove(letter string, hasKey bool) bool {
	return slices.ContainsFunc(structure.All(), func(d *structure.Description) bool {
		op := operationsOf(d).movedBy(letter)
		return op != nil && op.hasKey == hasKey
	})
}
