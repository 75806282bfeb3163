package modelcheck

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// A testToken is one schedule of a test. As text it is one of
//
//	v1_tLIMIT_SCHEDULE
//	v1_tLIMIT.STRATEGY.BOUND.SEED.RUNS
//
// where LIMIT is the steps after which a run ends. The second is for a schedule that is too long
// to spell out, and names the search whose last run it is.
type testToken struct {
	stepLimit int
	schedule  protocol.Schedule
	job       *protocol.Job
}

// tokenStrategies are numbered by their places, which never change.
var tokenStrategies = []protocol.Strategy{protocol.Exhaustive, protocol.Sampled, protocol.PartialOrder, protocol.RandomWalk, protocol.Complete}

func (t testToken) String() string {
	if j := t.job; j != nil {
		return fmt.Sprintf("v1_t%d.%d.%d.%d.%d", t.stepLimit, slices.Index(tokenStrategies, j.Strategy), j.Bound, j.Seed, j.Limit)
	}
	return strings.TrimSuffix(fmt.Sprintf("v1_t%d_%s", t.stepLimit, encodeSchedule(t.schedule)), "_")
}

var testTokenForm = regexp.MustCompile(`^v1_t([1-9]\d{3,8})(?:\.([0-4])\.(\d{1,4})\.(\d{1,20})\.([1-9]\d{0,8})|_(.*))?$`)

func parseTestToken(text string) (*testToken, error) {
	malformed := fmt.Errorf(`%.60q is not the replay token of a test; copy the whole of one from a report of "concgen test"`, text)
	parts := testTokenForm.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return nil, malformed
	}
	number := func(digits string) int {
		n, _ := strconv.Atoi(digits) // the form allows too few digits for an error
		return n
	}
	t := &testToken{stepLimit: number(parts[1])}
	var ok bool
	if t.schedule, ok = parseSchedule(parts[6]); !ok {
		return nil, malformed
	}
	if parts[2] != "" {
		seed, err := strconv.ParseUint(parts[4], 10, 64)
		if err != nil {
			return nil, malformed
		}
		t.job = &protocol.Job{Strategy: tokenStrategies[number(parts[2])], Bound: number(parts[3]), Seed: seed, Limit: number(parts[5])}
	}
	return t, nil
}
