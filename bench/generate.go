package main

import (
	"fmt"
	"os"
	"path/filepath"
)

// sampleModule is a small application package, with an enumeration for stringer
// and a spec for concgen.
var sampleModule = map[string]string{
	"go.mod":         "module example.com/app\n\ngo 1.24\n",
	"model/model.go": "package model\n\nimport \"time\"\n\ntype Job struct {\n\tID  int\n\tDue time.Time\n}\n",
	"queue.yaml":     "name: JobQueue\nstructure: queue\nelement: \"*model.Job\"\nimports: [example.com/app/model]\nreclamation: hazard\nprogress: lock-free\n",
	"app.go": `package app

import (
	"fmt"

	"example.com/app/model"
)

type State int

const (
	Waiting State = iota
	Running
	Done
)

func Describe(job *model.Job, state State) string { return fmt.Sprint(job.ID, state) }
`,
}

// compareGenerators times whole runs of both programs, with a warm build cache.
func compareGenerators(s *settings) error {
	dir, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	app, bin := filepath.Join(dir, "app"), filepath.Join(dir, "bin")
	for name, content := range sampleModule {
		path := filepath.Join(app, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			return err
		}
	}
	if err := buildTools(bin); err != nil {
		return err
	}

	commands := [][]string{{"stringer", "-type", "State"}, {"concgen", "new", "--spec", "queue.yaml"}}
	times := make([]sample, len(commands))
	const warmUp = 2
	for round := range warmUp + 3*s.rounds {
		for i, command := range commands {
			milliseconds, err := timeCommand(app, nil, filepath.Join(bin, command[0]), command[1:]...)
			if err != nil {
				return err
			}
			if round >= warmUp {
				times[i] = append(times[i], milliseconds)
			}
		}
	}
	fmt.Print("\n### Generating\n\n")
	printTimes("milliseconds", commands, times)
	return nil
}
