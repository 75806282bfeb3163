package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// buildTools puts the tools that go.mod lists in dir.
func buildTools(dir string) error {
	_, err := timeCommand(".", nil, "go", "build", "-o", dir+string(filepath.Separator), "tool")
	return err
}

func timeCommand(dir string, environment []string, name string, arguments ...string) (milliseconds float64, err error) {
	command := exec.Command(name, arguments...)
	command.Dir, command.Env = dir, append(os.Environ(), environment...)
	start := time.Now()
	output, err := command.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", name, err, output)
	}
	return time.Since(start).Seconds() * 1000, err
}

// printTimes compares each command with the first.
func printTimes(unit string, commands [][]string, times []sample) {
	fmt.Printf("| | %s | time as a multiple of %s's |\n|---|---|---|\n", unit, commands[0][0])
	for i, command := range commands {
		printRow([]string{command[0], times[i].String(), fmt.Sprintf("%.2fx", times[i].median()/times[0].median())})
	}
}
