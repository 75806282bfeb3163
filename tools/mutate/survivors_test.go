package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestParseSurvivors(t *testing.T) {
	listed, err := parseSurvivors("# comment\na\nb #2\n\tequivalent: so\n\tand so\n\nc\n\tout of bounds: far\n")
	if err != nil || len(listed) != 3 || listed.kind(&mutant{id: "b #2"}) != "equivalent" || listed.kind(&mutant{id: "x", copies: []string{"c"}}) != "out of bounds" {
		t.Errorf("got %q, %v", listed, err)
	}
	for text, want := range map[string]string{
		"a\n":                      "no reason follows",
		"a\n\tit is fine\n":        "line 2: a reason starts with",
		"a\n\tequivalent: so\na\n": "line 3: this mutant is listed twice",
	} {
		if _, err := parseSurvivors(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v; want %q", text, err, want)
		}
	}
}

func TestAudit(t *testing.T) {
	ended := func(id string, s status) result { return result{&mutant{id: id}, outcome{verifyLayer: {Status: s}}} }
	listed := survivors{"known": "equivalent: so", "rare": "out of bounds: far"}
	withKills := func(n int) []result {
		return append(slices.Repeat([]result{ended("m", killed)}, n), ended("known", missed))
	}
	for _, test := range []struct {
		results []result
		full    bool
		want    string
	}{
		{[]result{ended("m", killed), ended("n", unreached), ended("known", missed)}, false, "[]"},
		{[]result{ended("m", missed)}, false, "[survived, and is not listed: m]"},
		{[]result{ended("m", inconclusive)}, false, "[survived, and is not listed: m]"},
		{[]result{ended("m", faulted)}, false, "[survived, and is not listed: m]"},
		{[]result{ended("known", killed)}, false, "[listed as a survivor, but killed: known]"},
		{[]result{ended("rare", killed)}, false, "[listed as a survivor, but killed: rare]"},
		{[]result{{&mutant{id: "rare"}, outcome{testLayer: {Status: killed}}}}, false, "[]"},
		{withKills(19), true, "[]"},
		{withKills(18), true, "[under 95% of the mutants were killed]"},
	} {
		if got := fmt.Sprint(audit(test.results, listed, test.full)); got != test.want {
			t.Errorf("%v gave %s; want %s", test.results, got, test.want)
		}
	}
	if got := listed.stale([]*mutant{{id: "rare"}}); len(got) != 1 {
		t.Errorf("an entry for no mutant gave %q; want one complaint", got)
	}
}
