package compat

import (
	"encoding/json"
	"fmt"
	"path"
	"path/filepath"
	"testing"
)

// A violation is what a token must keep showing. The type is this package's own, so
// that a renamed key in the output of --json is caught too.
type violation struct {
	Token   string `json:"token"`
	Kind    string `json:"kind"`
	Message string `json:"message"`
	Setup   string `json:"setup"`
}

// A replay is a violation in the code of one spec of faulty.txtar.
type replay struct {
	Spec string `json:"spec"`
	violation
}

func TestReplayTokens(t *testing.T) {
	eachRelease(t, "replays.json", func(t *testing.T, r release) {
		dir := extract(t, r.archive(t, "faulty.txtar"))
		for _, released := range r.replays(t) {
			t.Run(released.Spec, func(t *testing.T) {
				t.Parallel()
				must(t, checkReplay(t, dir, released))
			})
		}
	})
}

func TestChangedReplayIsReported(t *testing.T) {
	t.Parallel()
	dir := extract(t, firstRelease.archive(t, "faulty.txtar"))
	released := firstRelease.replays(t)[0]

	reworded := released
	reworded.Message = "another message"
	mustReport(t, checkReplay(t, dir, reworded), "another message")

	unreadable := released
	unreadable.Token = "v0_0__p.t"
	mustReport(t, checkReplay(t, dir, unreadable), "not a replay token")
}

func (r release) replays(t *testing.T) []replay {
	t.Helper()
	var replays []replay
	must(t, json.Unmarshal(r.read(t, "replays.json"), &replays))
	if len(replays) == 0 {
		t.Fatalf("%s has no tokens", r)
	}
	return replays
}

func checkReplay(t *testing.T, dir string, released replay) error {
	t.Helper()
	got, err := findViolation(t, dir, released.Spec, "--replay", released.Token)
	if err != nil {
		return err
	}
	// A later format may write the same schedule differently.
	got.Token = released.Token
	if got != released.violation {
		return fmt.Errorf("the replay shows\n\t%+v\nand was released as\n\t%+v", got, released.violation)
	}
	return nil
}

// findViolation runs in the spec's folder, so that no message has a path separator.
func findViolation(t *testing.T, dir, spec string, flags ...string) (violation, error) {
	t.Helper()
	arguments := append([]string{"verify", "--json", "--spec", path.Base(spec)}, flags...)
	run := concgen(t, filepath.Join(dir, path.Dir(spec)), arguments...)
	if err := run.expect(1); err != nil {
		return violation{}, err
	}
	var reports []struct {
		Violation violation `json:"violation"`
	}
	must(t, json.Unmarshal([]byte(run.stdout), &reports))
	if len(reports) != 1 {
		return violation{}, fmt.Errorf("%s has %d reports, want 1", spec, len(reports))
	}
	return reports[0].Violation, nil
}
