package compat

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

func TestExitStatuses(t *testing.T) {
	eachRelease(t, "statuses.txtar", func(t *testing.T, r release) {
		must(t, checkStatuses(t, r.archive(t, "statuses.txtar")))
	})
}

// The exit status of "concgen check" is its verdict.
func TestHistories(t *testing.T) {
	eachRelease(t, "histories.txtar", func(t *testing.T, r release) {
		must(t, checkStatuses(t, r.archive(t, "histories.txtar")))
	})
}

func TestChangedVerdictIsReported(t *testing.T) {
	t.Parallel()
	archive := txtar.Parse([]byte("0 check --model queue < h.txt\n-- h.txt --\nA q.deq()\nA q:x\n"))
	mustReport(t, checkStatuses(t, archive), "exited with 1, want 0")
}

// checkStatuses runs the lines of the archive's comment in order, among its files.
// Each is "STATUS ARGUMENTS", and may end with "< FILE".
func checkStatuses(t *testing.T, archive *txtar.Archive) error {
	t.Helper()
	dir := extract(t, archive)
	var failures []error
	for _, line := range entries(t, archive.Comment) {
		command, inputFile, hasInput := strings.Cut(line, " < ")
		words := strings.Fields(command)
		status, err := strconv.Atoi(words[0])
		must(t, err)
		var input []byte
		if hasInput {
			input, err = os.ReadFile(filepath.Join(dir, inputFile))
			must(t, err)
		}
		failures = append(failures, concgenWithInput(t, dir, input, words[1:]...).expect(status))
	}
	return errors.Join(failures...)
}
