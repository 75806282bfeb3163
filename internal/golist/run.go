package golist

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// Run runs the go command in dir, or in the nearest folder above it that exists.
func Run(ctx context.Context, dir string, arguments ...string) ([]byte, error) {
	return runWithEnv(ctx, dir, nil, arguments)
}

// Output is like [Run] for a command that may fail, and returns what it has printed.
func Output(ctx context.Context, dir string, arguments ...string) string {
	output, _ := runWithEnv(ctx, dir, nil, arguments)
	return string(output)
}

// runWithEnv is like [Run], and adds env to the command's environment.
func runWithEnv(ctx context.Context, dir string, env, arguments []string) ([]byte, error) {
	command := exec.CommandContext(ctx, "go", arguments...)
	command.Dir, _ = filepath.Abs(dir)
	for !isDir(command.Dir) && command.Dir != filepath.Dir(command.Dir) {
		command.Dir = filepath.Dir(command.Dir)
	}
	command.Env = append(command.Environ(), env...)
	// Without a context that can end, an interrupt reaches the command only through our process group.
	if ctx.Done() != nil {
		cleanUp, err := Contain(command)
		if err != nil {
			return nil, err
		}
		defer cleanUp()
	}
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		where := cmp.Or(dir, ".")
		if len(env) > 0 {
			where += " with " + strings.Join(env, " ")
		}
		return output, fmt.Errorf("go %s failed in %s: %s", arguments[0], where, bytes.TrimSpace(exit.Stderr))
	} else if err != nil {
		return nil, fmt.Errorf("%w; concgen needs the go command to look up types", err)
	}
	return output, nil
}

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Contain prepares a go command from [exec.CommandContext] to be cancelled. Killed on its own, it
// would leave its compilers running and its work folder behind. Call cleanUp once it has ended.
func Contain(command *exec.Cmd) (cleanUp func(), err error) {
	temporary, err := os.MkdirTemp(os.Getenv("GOTMPDIR"), "concgen-go")
	if err != nil {
		return nil, err
	}
	absolute, err := filepath.Abs(temporary)
	if err != nil {
		return nil, errors.Join(err, os.Remove(temporary))
	}
	// The linker and the C compiler go by the system's variables.
	command.Env = append(command.Environ(), "GOTMPDIR="+absolute, "TMPDIR="+absolute, "TMP="+absolute)
	cancelWithChildren(command)
	return func() { removeWhenQuiet(absolute) }, nil
}

// removeWhenQuiet tries for a second, since a compiler may still create a file as it dies.
func removeWhenQuiet(dir string) {
	for range 50 {
		if os.RemoveAll(dir) == nil {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
}
