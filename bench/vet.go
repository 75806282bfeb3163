package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// vetted are large, concurrent, and the same wherever this version of Go is.
var vetted = []string{"net/http/httputil", "net/rpc", "log/slog", "context", "os/exec"}

// compareLinters times each with empty caches, and then again with nothing changed. That takes
// minutes, so a fifth of the rounds are run.
func compareLinters(s *settings) error {
	dir, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := buildTools(dir); err != nil {
		return err
	}
	// Both run all their checks, and neither is to fail on what it finds.
	commands := [][]string{{"staticcheck", "-fail", ""}, {"concgen", "vet"}}
	first, second := make([]sample, len(commands)), make([]sample, len(commands))
	for round := range max(1, s.rounds/5) {
		for i, command := range commands {
			cache := filepath.Join(dir, fmt.Sprint("cache", round, i))
			caches := []string{"GOCACHE=" + cache, "STATICCHECK_CACHE=" + filepath.Join(cache, "staticcheck")}
			for _, times := range [][]sample{first, second} {
				milliseconds, err := timeCommand(".", caches, filepath.Join(dir, command[0]), append(command[1:], vetted...)...)
				if err != nil && !(command[0] == "concgen" && hasFindings(err)) {
					return err
				}
				times[i] = append(times[i], milliseconds/1000)
			}
		}
	}
	fmt.Printf("\n### Vetting %s\n\n", strings.Join(vetted, ", "))
	fmt.Print("| | first run, seconds | as a multiple of staticcheck's | second run, seconds | as a multiple of its first |\n|---|---|---|---|---|\n")
	for i, command := range commands {
		printRow([]string{
			command[0],
			first[i].String(), fmt.Sprintf("%.2fx", first[i].median()/first[0].median()),
			second[i].String(), fmt.Sprintf("%.2fx", second[i].median()/first[i].median()),
		})
	}
	return nil
}

func hasFindings(err error) bool {
	var exit *exec.ExitError
	return errors.As(err, &exit) && exit.ExitCode() == 1
}
