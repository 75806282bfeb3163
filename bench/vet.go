package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// vetted are large, concurrent, and the same wherever this version of Go is.
var vetted = []string{"net/http/httputil", "net/rpc", "log/slog", "context", "os/exec"}

// compareLinters times each with empty caches. That takes minutes, so a fifth of the
// rounds are run.
func compareLinters(s *settings) error {
	dir, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := buildTools(dir); err != nil {
		return err
	}
	// Both run all their checks, but staticcheck is not to fail on what it finds.
	commands := [][]string{{"staticcheck", "-fail", ""}, {"concgen", "vet"}}
	times := make([]sample, len(commands))
	for round := range max(1, s.rounds/5) {
		for i, command := range commands {
			cache := filepath.Join(dir, fmt.Sprint("cache", round, i))
			cold := []string{"GOCACHE=" + cache, "STATICCHECK_CACHE=" + filepath.Join(cache, "staticcheck")}
			milliseconds, err := timeCommand(".", cold, filepath.Join(dir, command[0]), append(command[1:], vetted...)...)
			if err != nil {
				return err
			}
			times[i] = append(times[i], milliseconds/1000)
		}
	}
	fmt.Printf("\n### Vetting %s\n\n", strings.Join(vetted, ", "))
	printTimes("seconds", commands, times)
	return nil
}
