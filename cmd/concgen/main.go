// Concgen generates concurrent data structures from specs, and checks them.
//
// Run "concgen help" for its commands.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/internal/suggest"
	"github.com/concgen/concgen/verify/vet"
)

// A status is the exit status of the process.
type status int

const (
	fine         status = 0
	finding      status = 1
	cannotRun    status = 2
	inconclusive status = 3
)

// A command is one word after "concgen".
type command struct {
	name      string
	arguments string
	summary   string
	details   string
	// define declares the command's flags, and returns its action.
	define func(flags *flag.FlagSet) action
}

type action func(arguments []string) (status, error)

// A usageError is a mistake on the command line.
type usageError string

func (e usageError) Error() string { return string(e) }

func commands() []command {
	return []command{initCommand, newCommand, listCommand, vetCommand, verifyCommand, testCommand, checkCommand, schemaCommand, versionCommand, helpCommand()}
}

func main() {
	if vet.IsToolCall(os.Args[1:]) {
		vet.Tool()
	}
	os.Exit(int(run(os.Args[1:])))
}

func run(arguments []string) status {
	if len(arguments) == 0 {
		printOverview(os.Stderr)
		return cannotRun
	}
	name := arguments[0]
	switch name {
	case "-h", "-help", "--help":
		name = "help"
	case "-version", "--version":
		name = "version"
	}
	c, err := findCommand(name)
	if err != nil {
		fmt.Fprintln(os.Stderr, "concgen:", err)
		return cannotRun
	}
	result, err := c.run(arguments[1:])
	if mistake, ok := errors.AsType[usageError](err); ok {
		err = fmt.Errorf("concgen %s: %w\nusage: %s", c.name, mistake, c.usage())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, withOneRebuild(err))
		return cannotRun
	}
	return result
}

// withOneRebuild words an error without repeating, for each spec, that concgen must be rebuilt.
func withOneRebuild(err error) string {
	rebuild, ok := errors.AsType[*golist.RebuildError](err)
	if !ok {
		return err.Error()
	}
	var kept []string
	said := false
	for line := range strings.SplitSeq(err.Error(), "\n") {
		says := strings.HasSuffix(line, rebuild.Error())
		if !says || !said {
			kept = append(kept, line)
		}
		said = said || says
	}
	return strings.Join(kept, "\n")
}

func findCommand(name string) (command, error) {
	var names []string
	for _, c := range commands() {
		if c.name == name {
			return c, nil
		}
		names = append(names, c.name)
	}
	return command{}, fmt.Errorf("unknown command %q; %s", name, suggest.Hint(name, names))
}

func (c command) usage() string { return strings.TrimSpace("concgen " + c.name + " " + c.arguments) }

// run accepts flags before, between and after the other arguments.
func (c command) run(arguments []string) (status, error) {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := c.define(flags)
	var positional, literal []string
	if i := slices.Index(arguments, "--"); i >= 0 {
		arguments, literal = arguments[:i], arguments[i+1:]
	}
	for {
		if err := flags.Parse(arguments); errors.Is(err, flag.ErrHelp) {
			c.printHelp(os.Stdout)
			return fine, nil
		} else if err != nil {
			return cannotRun, usageError(err.Error())
		}
		if flags.NArg() == 0 {
			return act(append(positional, literal...))
		}
		positional, arguments = append(positional, flags.Arg(0)), flags.Args()[1:]
	}
}

// atMost rejects arguments beyond the first n.
func atMost(n int, arguments []string) error {
	if len(arguments) > n {
		return usageError(fmt.Sprintf("unexpected argument %q", arguments[n]))
	}
	return nil
}

// requireSpec is for a command that takes --spec, and no other argument.
func requireSpec(path string, arguments []string) error {
	if path == "" && len(arguments) > 0 {
		return usageError(fmt.Sprintf("--spec is required; did you mean %q?", "--spec "+arguments[0]))
	} else if path == "" {
		return usageError("--spec is required")
	}
	return atMost(0, arguments)
}
