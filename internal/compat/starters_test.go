package compat

import (
	"path"
	"strings"
	"testing"
)

func TestReleasedStarters(t *testing.T) {
	eachRelease(t, "starters.txtar", func(t *testing.T, r release) {
		dir := extract(t, r.archive(t, "starters.txtar"))
		must(t, keepsAll(entries(t, r.read(t, "starters-api.txt")), startersAPI(t, dir)))
	})
}

func TestTodaysStarters(t *testing.T) {
	eachRelease(t, "starters.txtar", func(t *testing.T, r release) {
		var structures []string
		for _, file := range r.archive(t, "starters.txtar").Files {
			structures = append(structures, strings.TrimSuffix(path.Base(file.Name), ".yaml"))
		}
		dir := initAll(t, structures)
		must(t, keepsAll(entries(t, r.read(t, "starters-api.txt")), startersAPI(t, dir)))
	})
}

func TestChangedStarterIsReported(t *testing.T) {
	t.Parallel()
	const starter = "-- starters/queue.yaml --\nname: Q\nstructure: queue\nelement: "
	before := startersAPI(t, extractText(t, starter+"int"))
	after := startersAPI(t, extractText(t, starter+"string"))
	mustReport(t, keepsAll(before, after), "starters: method (*Q) Enqueue(int)")
}

// initAll makes a module with the starters in one package, which is far quicker
// to generate than a package for each.
func initAll(t *testing.T, structures []string) string {
	t.Helper()
	dir := newModule(t)
	for _, structure := range structures {
		must(t, concgen(t, dir, "init", structure, "--spec", "starters/"+structure+".yaml").expect(0))
	}
	return dir
}

func startersAPI(t *testing.T, dir string) []string {
	t.Helper()
	must(t, concgen(t, dir, "new", "--spec", "starters").expect(0))
	return listAPI(t, dir, "./starters")
}
